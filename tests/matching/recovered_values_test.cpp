#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// "null" where only the tree can show what happened.
std::string recovered_value(const Program& program, const std::string& input) {
    Parser parser(program, {.recover = true, .positions = Positions::none});
    const ValueResult result = parser.parse_value(input);
    REQUIRE(!result);
    return to_json(result.value);
}

} // namespace

TEST_CASE("recovery hides no operator, operand or alternative that it made up") {
    const Program calculator = compile_file(source_path("grammars/calculator.json"));
    for (const char* input : {"6 3", "6 ? 3", "? 3", "6 *", "6 * ?", "2 (3)"})
        CHECK_THAT(recovered_value(calculator, input),
                   Catch::Matchers::Equals("null") || Catch::Contains("Error"));
    CHECK(recovered_value(calculator, "2 * (1 + 2") == "6");

    const Program query = compile_file(source_path("grammars/query.ohm"),
                                       {.ast = read_source(source_path("grammars/query.ast.json"))});
    for (const char* input : {"a = 1 and ? b = 2", "a = 1 b = 2", "a 1", "a [1]", "a"})
        CHECK_THAT(recovered_value(query, input),
                   Catch::Matchers::Equals("null") || Catch::Contains("Error"));

    const Program ranges = compile_rules(
        R"x("S": {"u": [{"p": ["(", "a", "b", ")"], "ast": "open"}, {"p": ["(", "a", "b", "]"], "ast": "shut"}]})x");
    CHECK(recovered_value(ranges, "(ab") == "null");
}

TEST_CASE("recovery supplies punctuation, and makes no key of an Error") {
    const Program json = compile_file(source_path("grammars/json.json"));
    CHECK(recovered_value(json, R"({"a" [1, 2, 3], "b": [4 5, 6)") == R"({"a":[1,2,3],"b":[4,5,6]})");
    CHECK(recovered_value(json, R"({"a": })") == R"({"a":{"type":"Error","raw":""}})");
    CHECK(recovered_value(json, "{a: 1}") == "null");
    CHECK(recovered_value(compile_rules(R"("S": {"p": ["<", "/[a-z]/", ">"],
        "ast": ["o.set", {}, ["$", "/children/1"], ["$", "/children/1"]]})"),
                          "<?>") == "null");
}

TEST_CASE("a broken item of a list with sep and sync is one error") {
    const auto [keys, input, errors] = GENERATE(table<std::string, std::string, std::size_t>({
        {R"("sep": ";", "sync": [";"])", "a=;b=2;c=3", 1},
        {R"("sep": ";", "sync": [";"])", "a=1;;c=3", 1},
        {R"("sep": ";", "sync": [";"])", "a=? ?;b=2;c=", 2},
        {R"("sep": ";", "sync": [";"])", "a;b;?;c=3", 3},
        {R"("sep": ",", "sync": ["\n"])", "a=?,\nb=2,\nc=3", 1},
    }));
    const Program program = compile_rules(R"("S": {"l": ["/[a-z]+/", "=", "/[0-9]+/"], )" + keys + "}",
                                          R"("trivia": {"leading": "/\\s*/"})");
    CAPTURE(input);
    CHECK(Parser(program, {.recover = true}).parse_tree(input).errors.size() == errors);
}
