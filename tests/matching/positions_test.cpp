#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

constexpr auto spaces = R"("trivia":{"leading":"/ */"})";
// A rule for a node that is always empty, and whose value is where it is.
const std::string here = R"(,"Here":{"p":[""],"ast":["$","/pos"]})";

} // namespace

TEST_CASE("an empty node lies after its sibling, or else at its parent's start") {
    const auto places = [](const std::string& inner, std::string_view input) {
        return parse(
            compile_rules(R"("S":{"p":["a",)" + inner + R"(,{"opt":"z"}],"ast":["$","/children/1"]})" + here,
                          spaces),
            input);
    };
    CHECK(places(R"({"r":"Here"})", "a  z") == "1");
    CHECK(places(R"({"t":"/b*/","ast":["$","/end"]})", "a  z") == "1");

    const std::string leading = R"({"p":[{"r":"Here"},{"opt":"b"}],"ast":["$","/children/0"]})";
    CHECK(places(leading, "a  b z") == "3");
    CHECK(places(leading, "a  z") == "1");
    CHECK(places(leading, "a  ") == "1");
}

TEST_CASE("the AST has the positions of the tree") {
    const Program program = compile_rules(R"("S":{"l":["=",{"r":"Sum"},"/;?/"]},
        "Sum":{"u":[[{"r":"Sum"},"+",{"l":"x"}],{"l":"x"}]})",
                                          spaces);
    Parser parser(program, {.engine = each_engine()});
    for (const std::string& input :
         {std::string(" = "), std::string("=  + x + "), repeated("= = + ; = x  ", 3000)}) {
        const std::string value = to_json(parser.parse_value(input).value);
        const TreeResult tree = parser.parse_tree(input);
        REQUIRE(tree);
        CHECK(value == tree_json(tree.root));
    }
}
