// The command among other programs: its arguments, its pipes, and files that others touch.
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

namespace {

// Both streams.
std::string transcript(const std::string& script) {
    return pegvm::test::Shell().run("exec 2>&1\n" + script).out;
}

// Does `change` to a large input once the command has begun to print its value.
std::string changed_meanwhile(const std::string& change) {
    return transcript(R"(
        (echo '['; yes '"abcdefgh",' | head -50000; echo '1]') >big; echo 7 >small
        pegvm run json big small 2>errors | { head -c1 >/dev/null; )" +
                      change + R"(; tail -1; }
        echo "${PIPESTATUS[0]}"; cut -c1-25 errors)");
}

} // namespace

TEST_CASE("arguments reach the command as they were given") {
    CHECK(transcript(R"(
        for name in '[id]' '[a,b]' '[]' ++ :x run -x --pretty --; do echo "\"$name\"" >"./$name"; done
        pegvm run json '[id]' '[a,b]' '[]' ++ :x run -- -x --pretty -- | xargs)") ==
          "[id] [a,b] [] ++ :x run -x --pretty --\n");
    CHECK(
        transcript("echo 1 >a; pegvm run json --encoding= a; pegvm run json --encoding '' --start=Value a") ==
        "1\n1\n");
    CHECK(transcript(
              "cp grammars/json.json ./-g; echo 2 >./-a; pegvm compile -o'[x]' -- -g; pegvm compile json -o "
              "--\n"
              "pegvm run '[x]' -- -a; pegvm run -- -- -a; pegvm profile json -- -a | grep -c Throughput") ==
          "2\n2\n1\n");
    CHECK(transcript("pegvm check json ++") == "pegvm: error: unexpected argument \"++\"\n");
}

TEST_CASE("a selected match is printed while the pipe is still open") {
    CHECK(transcript(R"(
        mkfifo in out; pegvm run json --select Items/Value <in >out & exec 3>in 4<out
        printf '[{"a": 1}, 2' >&3; read -r first <&4; echo "$first"
        printf '0]' >&3; exec 3>&-; cat <&4; wait $!; echo $?)") == "{\"a\":1}\n20\n0\n");
}

TEST_CASE("a selection goes with shapes, encodings and precompiling, and not with records") {
    CHECK(transcript(R"(
        pegvm compile json --select Member --keep Member,Number -o members.pegc
        printf '{"é": 1}' | iconv -t utf-16 | pegvm run members.pegc --output tree
        echo 1 | pegvm run members.pegc --lines; echo $?)") ==
          "Member 1..8\n  Number 7..8 \"1\"\n"
          "pegvm: error: --select takes its matches from one document, so it cannot go with --lines or "
          "--each\n2\n");
}

TEST_CASE("a long input is checked as a stream, with the errors of a whole one") {
    CHECK(transcript(R"(
        (echo '['; yes '"abcdefgh",' | head -200000; echo '1}') >long
        pegvm run json long 2>whole; pegvm run json --output none long 2>&1 | cmp - whole; wc -l <whole
        head -c 2000000 /dev/zero | tr '\0' '[' >deep; tr '[' ']' <deep | cat deep - >both
        pegvm run json --output none --max-depth 3M both; echo $?)") == "6\n0\n");
}

TEST_CASE("a shipped grammar is found by its name") {
    CHECK(transcript("mkdir json; echo '[1]' | pegvm run json; echo 6*7 | pegvm run calculator.json") ==
          "[1]\n42\n");
    CHECK(transcript("echo 1 >a; for g in json.parsuna 'json --syntax parsuna'; do pegvm run $g a | grep -c "
                     "NUMBER; done") == "1\n1\n");
    CHECK(transcript(R"(echo '{"start":"S","cst":{"S":{"t":"","ast":5}}}' >json; pegvm run json)") == "5\n");
    CHECK(
        transcript(
            "for c in check test dump types generate compile; do pegvm $c lua &>/dev/null || echo $c; done; "
            "ls *.pegc") == "lua.pegc\n");
    const std::string near_miss = transcript("pegvm run jsno; echo $?");
    CHECK(near_miss.find("json, json.parsuna, lua") != std::string::npos);
    CHECK(near_miss.ends_with("did you mean \"json\"?\n2\n"));
    CHECK(transcript("pegvm run ./json") == "pegvm: error: cannot read ./json: No such file or directory\n");
}

TEST_CASE("non-blocking pipes are waited for") {
    const std::string prelude = R"(
        unblocked() { python3 -ISc 'import os, sys
for each in range(3): os.set_blocking(each, False)
os.execvp("pegvm", sys.argv[1:])' pegvm "$@"; }
        late() { sleep 0.3; "$@"; }
        )";
    CHECK(transcript(prelude + R"(
        for mode in '' --lines --each; do late echo 1 | unblocked run json $mode 2>&1 | cat & done; wait)") ==
          "1\n1\n1\n");
    CHECK(transcript(prelude + R"(
        seq 50000 >good; yes x | head -3000 >bad
        unblocked run json --lines good 2>&1 | late cmp - good &
        unblocked compile lua -o /dev/stdout 2>&1 | late cmp - <(pegvm compile lua -o -) &
        unblocked run json --lines bad 2>&1 | late grep -c error:; wait)") == "3000\n");
}

TEST_CASE("standard input that is a file is read to its end") {
    CHECK(transcript(
              "for n in 1 99999; do (yes ' ' | head -$n; echo 1) >a; { pegvm run json; wc -c; } <a; done") ==
          "1\n0\n1\n0\n");
}

TEST_CASE("an input that changes while it is in use is an error, and the others go on") {
    const std::string overwrite = "printf X | dd of=big bs=1 seek=500005 conv=notrunc status=none";
    const std::string refused = "7\n2\npegvm: error: big changed\n";
    CHECK(changed_meanwhile(": >big") == refused);
    CHECK(changed_meanwhile("truncate -s -2 big") == refused);
    CHECK(changed_meanwhile(overwrite) == refused);
    CHECK(changed_meanwhile(overwrite + "; echo >>big") == refused);
    CHECK(changed_meanwhile("touch -r big stamp; " + overwrite + "; touch -r stamp big") == refused);
    CHECK(changed_meanwhile("echo more >>big") == "7\n0\n");
    CHECK(changed_meanwhile("cp small new; mv new big") == "7\n0\n");
}

TEST_CASE("compile writes where -o leads") {
    const std::string prelude =
        "pegvm compile calculator -o good; to() { pegvm compile calculator -o \"$1\"; }\n";
    CHECK(transcript(prelude + "mkdir d; ln -s ../last d/link; ln -s d/link first; to first; cmp last good; "
                               "readlink first d/link") == "d/link\n../last\n");
    CHECK(transcript(prelude + "name=$(printf %0255d 0); to $name; to $name; cmp $name good").empty());
    CHECK(transcript(prelude +
                     "echo >old; chmod 640 old; chown 12:34 old 2>/dev/null; was=$(stat -c %u:%g:%a old)\n"
                     "to old; cmp old good; diff <(echo $was) <(stat -c %u:%g:%a old)")
              .empty());
    CHECK(transcript(prelude + "{ echo a; to /dev/stdout; echo b; } >out; to /dev/fd/3 3>>out\n"
                               "cmp out <(echo a; cat good; echo b; cat good)")
              .empty());
    // A coverage build could not write its profile under the limit on file sizes, and would say so.
    CHECK(
        transcript(prelude +
                   "ln -s loop loop; to loop; (ulimit -f 1; LLVM_PROFILE_FILE=/dev/null to good) 2>&1 | cat\n"
                   "ls -A | grep tmp") ==
        "pegvm: error: cannot write loop: Too many levels of symbolic links\npegvm: error: cannot write "
        "good: File too large\n");
}

TEST_CASE("the command passes over one byte-order mark") {
    CHECK(transcript(R"(
        echo '{"start":"S","cst":{"S":{"t":"/[^]+/","ast":["len",["$","/raw"]]}}}' >length.json
        for encoding in UTF-8 UTF-16LE UTF-32BE GB18030; do
            for marks in '\xef\xbb\xbf' '\xef\xbb\xbf\xef\xbb\xbf'; do
                printf "${marks}a" | iconv -f UTF-8 -t $encoding >in
                for mode in '' --each; do pegvm run length.json in --encoding $encoding $mode; done
            done | xargs
        done | uniq)") == "1 1 2 2\n");
    CHECK(transcript(R"(printf '\xef\xbb\xbf1' | pegvm trace json >/dev/null; echo $?
                        printf '\xef\xbb\xbf\xef\xbb\xbf1' | pegvm trace json &>/dev/null; echo $?)") ==
          "0\n1\n");
    // The second line comes in a piece of its own.
    CHECK(transcript(R"((printf '\xef\xbb\xbf1\n'; sleep 0.1; printf '\xef\xbb\xbf?\n') |
                        pegvm run json --lines --errors json 2>&1 | grep -o '"offset":[0-9]*')") ==
          "\"offset\":5\n");
}
