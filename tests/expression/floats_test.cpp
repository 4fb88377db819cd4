#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;

TEST_CASE("a number that was written as a float stays one, and a rounded one does not look exact") {
    const Program json = compile_file(test::source_path("grammars/json.json"));
    // Numbers that have room before them take another path.
    for (const std::string& padding : {std::string(), std::string(20, ' ')}) {
        CHECK(test::parse(json, padding + "[3.0,0.0,-0.0,0e0,1e3,-2.00,3,0,-0,1.5,1e-7]") ==
              "[3.0,0.0,-0.0,0.0,1000.0,-2.0,3,0,0,1.5,1e-7]");
        CHECK(test::parse(
                  json, padding + "[18446744073709551615,18446744073709551616,-9223372036854775809,1e21]") ==
              "[18446744073709551615,1.8446744073709552e+19,-9.223372036854776e+18,1e+21]");
    }
    CHECK(Parser(json).parse_value("0.0").value.kind() == Value::Kind::real);
}

TEST_CASE("arithmetic and text do not tell a whole float from an integer") {
    const Program program =
        test::compile_rules(R"("S": {"t": "/.+/", "ast": ["let", "x", ["num", ["$", "/raw"]],
        ["push", [[]], ["*", ["$", "x"], 2], ["str", ["$", "x"]], ["str", ["push", [[]], ["$", "x"]]], ["==", ["$", "x"], 3]]]})");
    CHECK(test::parse(program, "3.0") == R"([6,"3","[3]",true])");
}
