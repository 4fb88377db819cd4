#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

TEST_CASE("except excludes any text that its regex can match whole") {
    const auto [exclusion, excluded, allowed] = GENERATE(table<std::string, std::string, std::string>({
        {R"("/in|int/")", "int", "into"},
        {R"("/in|int/")", "in", "i"},
        {R"("/(?:in|int)s?/i")", "ints", "inst"},
        {R"("/a+?/")", "aaa", "aab"},
        {R"("/a*(ab)?/")", "aab", "aabb"},
        {R"("/a[^]*/")", "ab", "ba"},
        {R"("/(in|int)(?!;;)/")", "int", "it"},
        {R"("/(a|ab)\\1?/")", "abab", "aba"},
        {R"({"token": {"u": ["/in|int/", "if"]}})", "int", "ifs"},
        {R"(["i", "/n|nt/"])", "int", "nt"},
        {R"({"r": "Keyword"})", "int", "ints"},
    }));
    const std::string trivia = GENERATE("", R"("trivia": {"leading": "/ */"})");
    const Program program =
        compile_rules(R"("Keyword": "/in|int/", "S": {"p": [{"match": "/[a-z]+/", "except": )" + exclusion +
                          R"(}, "/ *;/"], "ast": 1})",
                      trivia);
    CAPTURE(exclusion, trivia);
    CHECK(parse(program, excluded + ";") != "1");
    CHECK(parse(program, excluded + "  ;") != "1");
    CHECK(parse(program, allowed + " ;") == "1");
}

TEST_CASE("the regex of an except still sees what follows the text") {
    const Program program = compile_rules(
        R"("S": {"p": [{"match": "/[a-z]+/", "except": "/(?:in|int)(?=!)/"}, "/[!?]/"], "ast": 1})");
    CHECK(parse(program, "int!") != "1");
    CHECK(parse(program, "int?") == "1");
}

TEST_CASE("an exclusion reads no further than the text that it tests") {
    const Program program =
        compile_rules(R"("S": {"l": {"match": "/[a-z]+/", "except": "/a[^]*x/"}, "sep": " "})");
    const std::string input = repeated("abc ", 20'000) + "x";
    Parser parser(program, {.limits = {.max_steps = 30 * input.size()}});
    CHECK(parser.recognize(input));
    CHECK_FALSE(parser.recognize("abc abx"));
}

TEST_CASE("except tests each alternative where trivia has been moved out of a binding or a scope") {
    const std::string exclusion = GENERATE(as<std::string>(), R"({"t": ["in", "int"]})", R"("/in|int/")",
                                           R"({"r": "Keyword"})", R"({"r": "BoundKeyword"})");
    const std::string name = R"({"match": "/[a-z]+/", "except": )" + exclusion + "}";
    const std::string use =
        GENERATE_COPY(as<std::string>(), name, R"({"bind": "y", "to": )" + name + "}",
                      R"([{"bind": "y", "to": ""}, )" + name + "]", R"({"token": )" + name + "}");
    // The comment is trivia only while "y" is bound.
    const Program program = compile_rules(
        R"("Keyword": {"u": ["in", "int"]},
           "BoundKeyword": {"u": [{"bind": "y", "to": "in"}, {"bind": "y", "to": "int"}]},
           "Name": )" +
            use + R"(, "S": {"p": [{"r": "Name"}, "/#?;/"], "ast": 1})",
        R"("trivia": {"leading": {"l": {"u": [" ", [{"bound": "y"}, "#"]]}}, "trailing": "/\t*/"})");
    const std::string end = GENERATE(as<std::string>(), ";", "\t ;", " #;");
    CAPTURE(use, end);
    CHECK(parse(program, "in" + end) != "1");
    CHECK(parse(program, "int" + end) != "1");
    CHECK(parse(program, "into" + end) == "1");
}
