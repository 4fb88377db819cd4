#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

std::string with_line_ends(std::string_view text, std::string_view ending) {
    std::string changed;
    for (const char byte : text)
        changed += byte == '\n' ? ending : std::string_view(&byte, 1);
    return changed;
}

} // namespace

TEST_CASE("a grammar's lines may end in LF, CRLF or CR") {
    struct Written {
        Syntax syntax;
        std::string good;
        std::string bad;
    };
    const std::vector<Written> all{
        {Syntax::json, "// one\n{\"start\": \"S\", // two\n\"cst\": {\"S\": \"a\"}}\n", "// one\n{\n?}\n"},
        {Syntax::ohm, "// one\nG {\nS = \"a\" -- a // two\n| \"b\" -- b\n}\n",
         "// one\nG {\nS = \"a\nT = \"b\"\n}\n"},
        {Syntax::pest, "// one\ns = { \"a\" } /// two\nt = { s }\n", "// one\n\ns = { ? }\nt = { ? }\n"},
        {Syntax::peg, "# one\nS <- T # two\nT <- 'a'\n", "# one\n\nS <- )\nT <- )\n"},
        {Syntax::parsuna, "// one\nA = \"a\"; // two\ns = A;\n", "// one\n\nA = \"a;\nB = ?;\nC = \"c\";\n"}};
    const std::string ending = GENERATE("\r", "\r\n");
    for (const auto& [syntax, good, bad] : all) {
        CAPTURE(good, ending);
        CHECK(Parser(compile(with_line_ends(good, ending), {.syntax = syntax})).recognize("a"));
        const std::string errors = errors_of(bad, {.syntax = syntax});
        CHECK_THAT(errors, Catch::StartsWith("3:"));
        CHECK(errors_of(with_line_ends(bad, ending), {.syntax = syntax}) == errors);
    }
}

TEST_CASE("the lines of a corpus, an AST file and a waiver may end in CR") {
    const Shell shell;
    const std::string corpus = "// one\n:ast ast.json\n===\nA letter\n===\na\n---\n";
    shell.write("g.ohm", "G {\rS = \"a\"\r// check: ignore\rT = \"b\"\rU = \"c\"\r}\r");
    shell.write("ast.json", "// one\r{\"S\": 7}\r");
    shell.write("g.ohm.corpus", with_line_ends(corpus, "\r"));
    CHECK_THAT(shell.run("pegvm test g.ohm").out, Catch::Contains("g.ohm.corpus:4: failed"));
    CHECK(shell.run("pegvm test g.ohm --update && pegvm test g.ohm").status == 0);
    CHECK(shell.read("g.ohm.corpus") == with_line_ends(corpus + "7\n", "\r"));
    CHECK_THAT(shell.run("pegvm check g.ohm 2>&1").out,
               Catch::Contains("g.ohm:5:1") && !Catch::Contains("g.ohm:4:1"));
}
