#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

TEST_CASE("a comment in a JSON grammar hides itself and no more") {
    using namespace pegvm::test;
    for (const std::string comment :
         {"/** x **/", "/***/", "/**/", "/*/ \" é */", "// \" /*\r", "//\r\n", "//\n"}) {
        CAPTURE(comment);
        std::string sum = R"("S": {"t": "x", "ast": ["+", )";
        sum.append(comment).append("1.5").append(comment).append(", /* y */ 2.5, 10.5]}");
        CHECK(parse(compile_rules(sum), "x") == "14.5");
    }
    CHECK(parse(compile_rules(R"("S": {"t": "x", "ast": "\"/* a */ \\"} // b)"
                              "\n"),
                "x") == R"("\"/* a */ \\")");
    CHECK(errors_of(R"({"start": "S", "cst": {"S": "x"}} // last)").empty());
    for (const auto& [grammar, error] : {std::pair{"/***/\"*/[1,2]", "1:14: invalid JSON"},
                                         {"// a\r[1/**/2]", "2:7: invalid JSON"},
                                         {"{ /* a", "1:3: invalid JSON: this comment is not closed"},
                                         {"{} /*/", "1:4: invalid JSON: this comment is not closed"}}) {
        CAPTURE(grammar, errors_of(grammar));
        CHECK(errors_of(grammar).find(error) != std::string::npos);
    }
}
