#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm::test;

namespace {

// Following the advice is to replace `slip` with `mended`. The grammar is then clean, and takes the input.
struct Advice {
    std::string grammar;
    std::string warning;
    std::string slip;
    std::string mended;
    std::string input;
};

void follow_all(const std::vector<Advice>& all) {
    const Shell shell;
    for (const Advice& advice : all) {
        const bool is_ohm = advice.grammar.starts_with('G');
        const std::string name = is_ohm ? "g.ohm" : "g.json";
        std::string text = is_ohm ? advice.grammar : R"({"start": "S", "cst": {)" + advice.grammar + "}}";
        CAPTURE(text);
        shell.write(name, text);
        CHECK_THAT(shell.run("pegvm check " + name + " 2>&1").out, Catch::Contains(advice.warning));
        shell.write(name, text.replace(text.find(advice.slip), advice.slip.size(), advice.mended));
        shell.write("input", advice.input);
        const Shell::Outcome outcome =
            shell.run("g=" + name + "; pegvm check --strict $g && pegvm run $g input");
        CAPTURE(outcome.err);
        CHECK(outcome.status == 0);
    }
}

} // namespace

TEST_CASE("following the advice of check mends terminals") {
    follow_all({
        {R"("S": ["/if\b/", " "])", R"(write "\\b")", R"(\b)", R"(\\b)", "if "},
        {R"("S": "a\b")", R"(for a backspace "\u0008")", R"(\b)", R"(\u0008)", "a\b"},
        {R"("S": {"t": "a", "ast": ["matches", "a", "a\b"]})", "is a backspace", R"(\b)", R"(\\b)", "a"},
        {R"("S": ["/café\\b/", " "])", R"(write (?![\\p{L}\\p{N}_]) in)", R"(\\b)", R"((?![\\p{L}\\p{N}_]))",
         "café "},
        {R"("S": "/\\b[а-я]+/")", R"(write (?<![\\p{L}\\p{N}_]) in)", R"(\\b)", R"((?<![\\p{L}\\p{N}_]))",
         "да"},
        {R"("S": "/(a+)b\\1/")", "end its line with // check: ignore", R"(1/")", "1/\" // check: ignore\n",
         "aba"},
        {R"("S": ["a", "/\\r?\\n/"]}, "trivia": {"leading": "/\\s*/")", "take that text out of the trivia",
         R"(\\s)", " ", "a \n"},
        {R"("S": ["a", {"t": ["#if", "b"]}]}, "trivia": {"leading": {"l": {"u": [" ", ["#", "/.*/"]]}})",
         "the trivia always takes", R"("#",)", R"("/#(?!if)/",)", "a #if"},
        {R"(G { S = "a" eol  eol = "\n" })", R"(override the rule "space")", "}", R"(space := " " })",
         "a \n"},
        {R"("S": {"match": "/[a-z]+/", "except": ["in", "int"]})", R"(write {"u": [...]})",
         R"(["in", "int"])", R"({"u": ["in", "int"]})", "inint"},
    });
}

TEST_CASE("following the advice of check mends paths, keys and alternatives") {
    follow_all({
        {R"("S": {"p": ["a"], "children": {"0": "name"}, "ast": ["$", "/nmae"]})", R"(did you mean "name"?)",
         "nmae", "name", "a"},
        {R"("S": {"t": "a", "ast": ["$", "/text", 0]})", R"(one of "type", "pos", "end", "raw")", "text",
         "raw", "a"},
        {R"("S": {"t": "a", "ast": ["$", "/raw/0"]})", R"(end the path before "/0")", "/0", "", "a"},
        {R"("S": {"p": ["a"], "ast": ["$", "/children/0/rwa"]})", R"(did you mean "raw"?)", "rwa", "raw",
         "a"},
        {R"("S": {"l": "a", "ast": ["$", "/children/first"]})", R"(as in "/children/0")", "first", "0", "a"},
        {R"("S": {"l": "a", "ast": ["map", ["$", "/children"], "item", ["$", "itme/raw"]]})",
         R"(did you mean "item"?)", "itme", "item", "a"},
        {R"("S": {"p": ["a", {"t": "b"}], "ast": ["$", "/children/1"]}}, "dialect": "jit-parser", "ast": {)",
         "use the index 0", "/1", "/0", "ab"},
        {R"("S": {"l": "a", "separator": ","})", R"(did you mean "sep"?)", "separator", "sep", "a,a"},
        {R"("S": {"l": "a", "min": 1, "mni": 2})", "remove it", R"(, "mni": 2)", "", "a"},
        {R"("S": {"u": ["a", "a"]})", "remove one of them", R"("a", )", "", "a"},
        {R"("S": {"u": ["/a*/", "/b*/"]})", "make that one consume something", "a*", "a+", "b"},
        {R"("S": {"u": ["/[a-z]+/", "if"]})", "let no letter or digit follow", R"("/[a-z]+/", "if")",
         R"("/if\\b/", "/[a-z]+/")", "iffy"},
    });
}

TEST_CASE("check takes what only looks like those slips") {
    const Shell shell;
    shell.write("g.json", R"x({"start": "S", "trivia": {"leading": "/ */"}, "cst": {
        "S": ["/[^\b]\\\\b/", "/\\S+\\b/", "/ask\\b/i", {"token": ["a", " "]}, {"match": "/./", "except": ["/a/", "b"]},
              {"operand": "a", "operators": [{"infix": {"r": "Sign"}}]}],
        "Sign": {"t": ["<", "<="]}}})x");
    const Shell::Outcome outcome = shell.run("pegvm check --strict g.json");
    CAPTURE(outcome.err);
    CHECK(outcome.status == 0);
}
