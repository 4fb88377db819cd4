#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm;
using namespace pegvm::test;

TEST_CASE("matches gives the status that recognize does") {
    Parser parser(compile_file(source_path("grammars/json.json")),
                  {.limits = {.max_depth = 50}, .engine = each_engine()});
    for (const std::string& input : {std::string("[1]"), std::string("[1"), std::string("\"\xFF\""),
                                     std::string(), std::string("\xEF\xBB\xBF[]"), repeated("[", 500)})
        CHECK(parser.matches(input) == parser.recognize(input).status);
    CHECK(parser.matches("[1]") == Status::matched);
    CHECK(parser.matches("[1") == Status::rejected);
    CHECK(parser.matches(repeated("[", 500)) == Status::limit_reached);
}

TEST_CASE("without explain, wrong input has a status and no error") {
    const Program program = compile_rules(R"("S": {"t": "/\\d/", "ast": ["/", 1, ["num", ["$", "/raw"]]]})");
    Parser parser(program, {.engine = each_engine(), .explain = false});
    CHECK(parser.parse_value("1").value.as_int64() == 1);
    for (const char* wrong : {"x", "\xFF", "0"}) {
        const ValueResult result = parser.parse_value(wrong);
        CHECK(result.status == Status::rejected);
        CHECK(result.errors.empty());
    }
    CHECK(parser.parse_tree("x").errors.empty());
    CHECK(Parser(program, {.recover = true, .explain = false}).recognize("x").errors.size() == 1);
}

TEST_CASE("an input that a grammar recovers from by itself does not match") {
    Parser parser(compile("S <- ('a' / 'b' %recover(skip))* \n skip <- 'c'", {.syntax = Syntax::peg}));
    CHECK(parser.matches("aa") == Status::matched);
    CHECK(parser.matches("abca") == Status::rejected);
}

TEST_CASE("a span ends in the right place at every distance from the end of the input") {
    const std::string set = GENERATE("[^;]", "[a-z0-9_]", "[ a]", "[^\\\\x00-\\\\x1f;]");
    Parser parser(compile_rules(R"("S": ["/-*/", {"t": "/)" + set + R"(*/"}, "/;*/"])"),
                  {.engine = each_engine()});
    for (std::size_t before = 0; before < 40; before += 13)
        for (std::size_t length = 0; length < 70; ++length)
            for (std::size_t after = 0; after < 35; after += 1 + after) {
                const std::string input =
                    repeated("-", before) + repeated("a", length) + repeated(";", after);
                REQUIRE(parser.parse_tree(input).root.children()[1].raw().size() == length);
            }
}

TEST_CASE("checking a large file finds a fault wherever it lies") {
    const Shell shell;
    const std::string items = repeated("\"é😀\", 12.5, ", 120'000);
    shell.write("right.json", "\xEF\xBB\xBF[" + items + "1]");
    shell.write("short.json", "[" + items + "1");
    shell.write("long.json", "[1]" + items);
    shell.write("bytes.json", "[" + items + "\"\xC3\"]");
    shell.write("deep.json", repeated("[", 1'100'000));
    const auto check = [&](const std::string& name) {
        return shell.run("pegvm run grammars/json.json --output none " + name + ".json");
    };
    CHECK(check("right").status == 0);
    CHECK(check("short").err.starts_with("short.json:1:1440003: error: expected"));
    CHECK(check("long").err.starts_with("long.json:1:4: error: expected"));
    CHECK(check("bytes").err.starts_with("bytes.json:1:1440003: error:"));
    CHECK(check("deep").status != 0);
}
