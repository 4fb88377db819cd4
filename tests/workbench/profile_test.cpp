#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

TEST_CASE("profile shows the time in each rule's expressions") {
    const pegvm::test::Shell shell;
    shell.write("g.json", R"({"start": "S", "trivia": {"leading": " "}, "cst": {
        "S": {"l": {"r": "Item"}, "ast": ["push", ["$", "/children"], ["$", "/end"]]},
        "Item": {"t": "a", "ast": ["upper", ["$", "/raw"]]}}})");
    const std::string out = shell.run("printf 'a a a' | pegvm profile g.json | tr -s ' '").out;
    CHECK_THAT(out, Catch::Contains("Time in AST expressions: "));
    CHECK_THAT(out.substr(0, out.find("cost")), Catch::Contains(" 3 Item\n") && Catch::Contains(" 1 S\n"));
}
