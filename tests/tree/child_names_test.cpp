#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// Each child of the root that is not trivia, as label=text.
std::string labelled_children(const Program& program, std::string_view input, ParseOptions options = {}) {
    Parser parser(program, options);
    const Node root = parser.parse_tree(input).root;
    REQUIRE(root);
    CHECK(root.label().empty());
    std::string shown;
    for (const Node child : root.children()) {
        CHECK(child.label_id() == name_id(child.label()));
        CHECK(child.type_id() == name_id(child.type()));
        CHECK((child.label().empty() || root.child(child.label()).label() == child.label()));
        if (!child.is_trivia())
            shown.append(shown.empty() ? "" : " ").append(child.label()).append("=").append(child.raw());
    }
    return shown;
}

} // namespace

TEST_CASE("a child of a sequence has its label, whichever slots are empty") {
    const Program program =
        compile_rules(R"("S": [{"opt": "a", "as": "first"}, {"not": "x"}, {"t": "b", "as": "second"}, "-",
                                                  {"opt": "c", "as": "third"}, {"r": "D", "as": "fourth"}, "."], "D": ["d"])",
                      R"("trivia": {"leading": "/ +/"})");
    const ParseOptions options{.trivia = GENERATE(false, true), .engine = each_engine()};
    CHECK(labelled_children(program, "a b - c d .", options) == "first=a second=b =- third=c fourth=d =.");
    CHECK(labelled_children(program, " b-d.", options) == "second=b =- fourth=d =.");
}

TEST_CASE("unions, operators and lists label their children") {
    const Program choice = compile_rules(
        R"("S": {"u": [{"t": "a", "as": "one"}, "b", {"p": ["c"], "as": "other"}], "description": "a letter"})");
    CHECK(labelled_children(choice, "a") == "one=a");
    CHECK(labelled_children(choice, "b") == "=b");
    CHECK(labelled_children(choice, "c") == "other=c");
    const Program sum = compile_rules(
        R"("S": {"operand": "/\\d/", "operators": [{"infix": "+", "children": {"0": "left", "2": "right"}}]})");
    CHECK(labelled_children(sum, "1+2+3") == "left=1+2 =+ right=3");
    const Program list = compile_rules(R"("S": {"l": "/\\d/", "sep": ",", "children": {"1": "next"}})");
    CHECK(labelled_children(list, "1,2,3") == "=1 =, next=2 =, =3");
}

TEST_CASE("labels that may stand anywhere are found in every notation that has them") {
    const auto of = [](std::string_view grammar, Syntax syntax) {
        return compile(grammar, {.syntax = syntax});
    };
    CHECK(labelled_children(of(R"(s = { #key = n ~ n ~ #rest = n* } n = { ASCII_DIGIT })", Syntax::pest),
                            "1234") == "key=1 =2 rest=3 rest=4");
    CHECK(labelled_children(of("s = key:N N rest:N*; N = '0'..'9';", Syntax::parsuna), "1234") ==
          "key=1 =2 rest=3 rest=4");
}

TEST_CASE("a child is found by its label before its type") {
    const Program program =
        compile_rules(R"("S": [{"r": "A"}, {"r": "B", "as": "A"}, {"r": "B"}], "A": "a", "B": "/[bc]/")");
    Parser parser(program);
    const Node root = parser.parse_tree("abc").root;
    CHECK(root.child("A").raw() == "b");
    CHECK(root.child(name_id("B")).raw() == "b");
    CHECK(!root.child("C"));
    CHECK(!root.child(""));
    CHECK(!root.child("A").child("A"));
}

TEST_CASE("an error keeps the label of what it stands for") {
    const Program program = compile_rules(
        R"("S": ["<", {"r": "N", "as": "left"}, ",", {"r": "N", "as": "right"}, ">"], "N": "/\\d/")");
    CHECK(labelled_children(program, "<?,2>", {.recover = true}) == "=< left=? =, right=2 =>");
}
