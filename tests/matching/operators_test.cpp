#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// The value is the text of the outermost operator, or the number of its level if it has more to it.
std::string outermost(const std::string& levels, const std::string& input, const std::string& rules = "") {
    return parse(compile_rules(R"("S": {"operand": "/[a-z]/", "operators": [)" + levels + "]}" + rules),
                 input);
}

} // namespace

TEST_CASE("the longest operator wins across levels and fixities") {
    const std::string bits =
        R"({"prefix": "&", "ast": 1}, {"infix": "&", "ast": 2}, {"infix": "&&", "ast": 3})";
    CHECK(outermost(bits, "a&&b") == "3");
    CHECK(outermost(bits, "a&&&b") == "3");
    CHECK(outermost(bits, "a&b") == "2");
    const std::string bang =
        R"({"postfix": "!", "ast": 1}, {"infix": "=", "ast": 2}, {"infix": "!=", "ast": 3})";
    CHECK(outermost(bang, "a!=b") == "3");
    CHECK(outermost(bang, "a!!=b") == "3");
    CHECK(outermost(R"({"prefix": "-", "ast": 1}, {"prefix": "--", "ast": 2})", "---a") == "2");
    // A prefix is no rival of an infix.
    CHECK(outermost(R"({"prefix": {"t": ["-", "--"]}, "ast": 1}, {"infix": "-", "ast": 2})", "a--b") == "2");
    CHECK(
        outermost(R"({"prefix": "-"}, {"infix": "--", "assoc": "none"}, {"infix": "-", "ast": 3})", "a--b--c")
            .starts_with("4: expected"));
}

TEST_CASE("the longest operator wins within a list, also through rules and beside spaces") {
    const std::string sign = R"(, "ast": ["$", "/children/1/raw"]})";
    const std::string lists = R"({"infix": {"t": ["<", "<<="]})" + sign + R"(, {"infix": "<<")" + sign;
    for (const std::string text : {"<", "<<", "<<="})
        CHECK(outermost(lists, "a" + text + "b") == '"' + text + '"');
    CHECK(outermost(R"({"infix": {"u": ["<", "<="], "ast": ["$", "/children/0"]})" + sign, "a<=b") ==
          R"("<=")");
    const std::string spaced =
        R"({"prefix": "&", "ast": 1}, {"infix": ["/ */", {"r": "A"}, "/ */"], "ast": 2},
                                  {"infix": ["/ */", "&&", "/ */"], "ast": 3})";
    CHECK(outermost(spaced, "a &&b", R"(, "A": "&")") == "3");
    CHECK(outermost(spaced, "a & &b", R"(, "A": "&")") == "2");
    // A rival counts only where all of it matches.
    CHECK(
        outermost(
            R"({"postfix": ["[", {"r": "S"}, "]"], "ast": 1}, {"prefix": "["}, {"postfix": ["[[", {"r": "S"}, "]]"]})",
            "a[[b]") == "1");
}

TEST_CASE("a rule of operators keeps its order where it is no operator") {
    const Program program = compile_rules(R"(
        "S": {"p": [{"r": "Sign"}, "=", {"operand": "a", "operators": [{"infix": {"r": "Sign"}}]}], "ast": 1},
        "Sign": {"t": ["<", "<="]})");
    CHECK(parse(program, "<=a<=a") == "1");
}
