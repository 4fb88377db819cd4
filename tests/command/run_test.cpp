#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm::test;
using namespace std::string_literals;

namespace {

struct Example {
    std::string script;
    int status;
    std::string out;
    // Text that standard error must hold; none means that it must be empty.
    std::string err;
};

void check_all(const std::vector<Example>& examples) {
    const Shell shell;
    shell.write("pair.json", R"({"start": "Pair", "cst": {"Pair": [{"r": "Key"}, "=", {"r": "Number"}],
        "Key": "/\\p{L}+|😀/u", "Number": {"t": "/\\d+/", "ast": ["num", ["$", "/raw"]]}}})");
    for (const Example& example : examples) {
        CAPTURE(example.script);
        const Shell::Outcome outcome = shell.run("json=grammars/json.json\n" + example.script);
        CAPTURE(outcome.err);
        CHECK(outcome.status == example.status);
        CHECK(outcome.out == example.out);
        CHECK(
            (example.err.empty() ? outcome.err.empty() : outcome.err.find(example.err) != std::string::npos));
    }
}

} // namespace

TEST_CASE("run prints each kind of output") {
    check_all({
        {"printf a=1 | pegvm run pair.json --positions none", 0,
         R"({"type":"Pair","children":[{"type":"Key","raw":"a"},{"type":"Text","raw":"="},1]})"
         "\n"},
        {"printf 12 | pegvm run pair.json --start Number --output cst", 0,
         R"({"type":"Number","pos":0,"end":2,"raw":"12"})"
         "\n"},
        {"printf 😀=1 | pegvm run pair.json - --output tree --positions utf16", 0,
         "Pair 0..4\n  Key 0..2 \"😀\"\n  Text 2..3 \"=\"\n  Number 3..4 \"1\"\n"},
        {"printf a=1 | pegvm run pair.json --output none", 0, ""},
        {"printf 12ab | pegvm run pair.json --start Number --prefix", 0, "12\n"},
        {"echo '[1,{}]' | pegvm run $json --pretty", 0, "[\n  1,\n  {}\n]\n"},
        {"pegvm run grammars/calculator.json grammars/samples/calculator.txt", 0, "11.5\n"},
        {"echo 1 >a; echo x >b; echo 3 >c; pegvm run $json a b c", 1, "1\n3\n", "b:1:1: error"},
        {"pegvm --version | cut -c1-6", 0, "pegvm \n"},
        {"pegvm run --help | grep -c -e --max-depth -e Example", 0, "2\n"},
    });
}

TEST_CASE("run says where the input is wrong") {
    check_all({
        {R"(printf '[1,\n "漢" 2]' | pegvm run $json)", 1, "",
         "<stdin>:2:6: error: expected \",\" or \"]\", found \"2\"\n 2 |  \"漢\" 2]\n   |       ^\n"},
        {"printf a= | pegvm run pair.json --errors json", 1, "",
         R"({"file":"<stdin>","offset":2,"line":1,"column":3,"message":"expected Number, found end of input",)"
         R"("expected":["Number"]})"},
        {R"(printf '[\033[2J]' | pegvm run $json 2>&1 | grep -c $'\033')", 1, "0\n"},
        {"(printf '['; yes 1, | head -9999 | tr -d '\\n'; echo '?,1]') | pegvm run $json 2>&1 | wc -L", 0,
         "62\n"},
        {R"(printf 'a=1\r\n' | pegvm run pair.json)", 1, "", "carriage return"},
        {"script -qec 'pegvm run pair.json </dev/null' /dev/null | grep -c $'\\033\\\\[1;31m'", 0, "2\n"},
        {"NO_COLOR=1 script -qec 'pegvm run pair.json </dev/null' /dev/null | grep -c $'\\033'", 1, "0\n"},
    });
}

TEST_CASE("run reads files as people save them") {
    check_all({
        {R"(printf '\xef\xbb\xbf[1,\r\n2]' | pegvm run $json)", 0, "[1,2]\n"},
        {R"(for e in UTF-16 UTF-32; do echo '"é😀"' | iconv -f UTF-8 -t $e | pegvm run $json; done)", 0,
         "\"é😀\"\n\"é😀\"\n"},
        {R"(printf '\xfe\xff\0007' | pegvm run $json --encoding latin1)", 0, "7\n"},
        {R"(printf '"\x80"' | pegvm run $json --encoding windows-1252)", 0, "\"€\"\n"},
        {R"(printf '"caf\xe9"' | pegvm run $json)", 1, "",
         "byte \\xe9 at offset 4; name the file's encoding with --encoding"},
        {R"(printf '\xff\xfe1\0\0\xd8' | pegvm run $json)", 1, "",
         "1:2: error: the text here is not valid UTF-16LE"},
        {"iconv -f UTF-8 -t UTF-16 pair.json >wide.json; printf 5 | pegvm run wide.json --start Number", 0,
         "5\n"},
        {R"(printf '{"start":"S","cst":{"S":{"t":"\xe9","ast":1}}}' >old.json
            printf '\xe9' | pegvm run old.json --encoding latin1)",
         0, "1\n"},
        {"pegvm run $json </dev/null", 1, "", "found end of input"},
        {"pegvm run <(cat $json) <(echo 1)", 0, "1\n"},
    });
}

TEST_CASE("run reports trouble with usage, files and output") {
    const std::string many = "(echo '['; yes 1, | head -200000; echo '1]') >many; ";
    check_all({
        {"pegvm", 2, "", "subcommand"},
        {"pegvm rnu", 2, "", R"(did you mean "run"?)"},
        {"pegvm run $json --prety", 2, "", R"(did you mean "--pretty"?)"},
        {"pegvm run $json --output xml", 2, "", "ast, cst, tree"},
        {"pegvm run $json --max-depth -1", 2, "", "--max-depth takes a whole number"},
        {"pegvm run $json --encoding klingon", 2, "", R"(unknown encoding "klingon")"},
        {"pegvm run $json --start Valeu", 2, "", R"(did you mean "Value"?)"},
        {"pegvm run nothing.json", 2, "", "cannot read nothing.json: No such file"},
        {"pegvm run .", 2, "", "Is a directory"},
        {"echo 1 >a; pegvm run $json . a", 2, "1\n", "cannot read .: Is a directory"},
        {"echo 1 | pegvm run $json >/dev/full", 2, "", "cannot write the output: No space left"},
        {many + "pegvm run $json many | head -c1; exit ${PIPESTATUS[0]}", 2, "["},
    });
}

TEST_CASE("run names the option of a limit that it reaches") {
    const std::string deep = "(yes [ | head -5000; yes ] | head -5000) | pegvm run $json ";
    check_all({
        {deep + "--max-depth 100", 3, "", "--max-depth"},
        {deep + "--max-steps 100", 3, "", "--max-steps"},
        {deep + "--max-memory 20K", 3, "", "--max-memory"},
        {deep + "--output none --max-depth 1M", 0, ""},
        {"truncate -s 5G huge; pegvm run $json huge", 3, "", "longer than 4000000000 bytes"},
    });
}

TEST_CASE("run streams records, in order on any number of threads") {
    const std::string numbers = "seq 300000 | sed '250000s/.*/x/' >numbers; ";
    check_all({
        {numbers + "pegvm run $json --lines --jobs 3 numbers numbers 2>errors | cmp - <(grep -hv x numbers "
                   "numbers)\n"
                   "grep -c numbers:250000:1: errors",
         0, "2\n"},
        {"for i in $(seq 40); do echo $i >f$i; done; pegvm run $json --jobs 4 $(seq -f f%g 40) | cmp - <(seq "
         "40)",
         0, ""},
        // The first file comes only once the last has been opened, so the other thread must not wait for it.
        {"mkfifo first last; echo 2 >a; echo 3 >b; timeout 20 bash -c 'echo 4 >last; echo 1 >first' &\n"
         "timeout 20 pegvm run $json --jobs 2 first a b last",
         0, "1\n2\n3\n4\n"},
        {"echo 1 >a; pegvm run $json --lines none a", 2, "1\n", "cannot read none"},
        {R"(printf '1\r\n"é"' | iconv -f UTF-8 -t UTF-16 | pegvm run $json --lines)", 0, "1\n\"é\"\n"},
        {R"(printf '\xff\xfe\0\xd8\n\0002\0' | pegvm run $json --each)", 1, "2\n", "<stdin>:1:1"},
        {R"(printf '{"a" 1}\n{?}' | pegvm run $json --lines --recover 2>/dev/null | cut -c1-9)", 0,
         "{\"a\":1}\n{\"type\":\"\n"},
        {R"(printf '1\n"\x81"\n' | pegvm run $json --lines --encoding shift_jis)", 1, "1\n",
         "2:2: error: the text here is not valid shift_jis"},
        {R"(printf '\xff\xfe1\0\n\0002' | pegvm run $json --each)", 1, "1\n", "not valid UTF-16LE"},
        {R"(printf '1\n2\n4\xff' | pegvm run $json --lines)", 1, "1\n2\n", "\\xff at offset 5"},
        {R"(printf '[1,\r2,\r?]\n' | pegvm run $json --lines)", 1, "", "<stdin>:1:8:"},
        {"echo '[1] [?]' | pegvm run $json --each", 1, "[1]\n", "1 | ...[?]"},
        {R"(printf '1\n[?,3]\n' | pegvm run grammars/json.parsuna --lines --recover --output events 2>/dev/null | grep -A1 '"error"' | grep -o '"offset":[^}]*"column":.')",
         0, "\"offset\":1,\"line\":1,\"column\":2\n\"offset\":1,\"line\":1,\"column\":2\n"},
        {"echo {} >ast.json; pegvm compile $json --ast ast.json -o ast.json; cat ast.json", 0, "{}\n",
         "-o names ast.json"},
        {"pegvm run $json --each --recover", 2, "", "cannot go with --each"},
        {"yes 1 | pegvm run $json --lines --jobs 2 | head -1", 0, "1\n"},
        // The answer must come while the pipe is still open.
        {"for mode in --lines --each; do coproc pegvm run grammars/csv.json --start Record $mode\n"
         "echo a >&${COPROC[1]}; read -t 20 -r row <&${COPROC[0]}; echo \"$row\"; kill $COPROC_PID; wait; "
         "done 2>/dev/null",
         0, "[\"a\"]\n[\"a\"]\n"},
        {"script -qec '(echo 1; sleep 1.5) | pegvm run grammars/json.json --lines /dev/stdin' /dev/null | "
         "grep -c ' MB/s'",
         0, "1\n"},
    });
}

TEST_CASE("scan prints each match with its place") {
    check_all({
        {"printf 'é 12\\n3' | pegvm scan pair.json --start Number", 0,
         R"({"file":"<stdin>","pos":3,"end":5,"line":1,"column":3,"value":12})"
         "\n"
         R"({"file":"<stdin>","pos":6,"end":7,"line":2,"column":1,"value":3})"
         "\n"},
        {"echo none | pegvm scan pair.json", 1, ""},
    });
}

TEST_CASE("bytes: every command takes them as they are") {
    const std::string setup =
        R"(echo '{"start": "S", "input": "bytes", "cst": {"S": {"p": ["/[^;\\n]+/", ";"],
        "ast": ["$", "/raw"], "sample": "ÿ;"}}}' > b.json; echo 'G { s = "©" any }' > g.ohm; )";
    check_all({
        {setup + R"(printf '\377\376a;' | pegvm run b.json)", 0, "\"ÿþa;\"\n"},
        {setup + R"(printf '\357\273\277;' | pegvm run b.json --output tree)", 0,
         "S 0..4\n  Text 0..3 \"ï»¿\"\n  Text 3..4 \";\"\n"},
        {setup + R"(printf '\357\273\277;\n\357\273\277;\n' | pegvm run b.json --lines --jobs 2)", 0,
         "\"ï»¿;\"\n\"ï»¿;\"\n"},
        {setup + R"(printf '\377\376;\303;\251\251' | pegvm run b.json --each)", 1, "\"ÿþ;\"\n\"Ã;\"\n",
         "<stdin>:1:8: error: expected \";\", found end of input"},
        {setup + R"(printf '\303\251\377' | pegvm scan g.ohm --encoding bytes | cut -d, -f2-5)", 0,
         "\"pos\":1,\"end\":3,\"line\":1,\"column\":2\n"},
        {setup +
             R"(pegvm compile g.ohm --encoding bytes && printf '\251\377' | pegvm run g.pegc --output none)",
         0},
        {setup + R"(printf '\303\251;' | pegvm trace b.json --depth 1)", 0, "S 1:1 matched \"Ã©;\"\n"},
        {setup + R"(printf '\377\376;' | pegvm profile b.json > /dev/null)", 0},
        {setup + "pegvm check b.json --strict > /dev/null && pegvm generate b.json --samples", 0, "\"ÿ;\"\n"},
        {setup + "pegvm generate b.json --samples --output raw", 0, "\xFF;"},
        {setup + R"(printf '===\nt\n===\nÿ;\n---\n"ÿ;"\n' > c; pegvm test b.json c | tail -1)", 0,
         "1 passed, 0 failed\n"},
        {setup + R"(printf '===\nt\n===\n€;\n---\n' > c; pegvm test b.json c)", 2, "", "U+0000 to U+00FF"},
        {setup + "printf 'a;' | pegvm run b.json --encoding latin1", 2, "", "the grammar reads bytes"},
    });
}
