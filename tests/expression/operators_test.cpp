#include "tests/expression/harness.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

using namespace pegvm;
using test::run_on_leaf;

// JavaScript has one kind of number.
static boost::json::value as_in_javascript(boost::json::value value) {
    if (boost::json::array* items = value.if_array())
        std::ranges::transform(*items, items->begin(), as_in_javascript);
    if (boost::json::object* members = value.if_object())
        for (boost::json::key_value_pair& member : *members)
            member.value() = as_in_javascript(member.value());
    return value.is_number() ? boost::json::value(value.to_number<double>()) : value;
}

TEST_CASE("expressions agree with the JSON Expression package") {
    for (const boost::json::value& line : test::oracle_cases("expression_cases.mjs", 3000)) {
        const std::string_view expression = line.at("expression").as_string();
        const std::string_view input = line.at("input").as_string();
        const std::string result = run_on_leaf(expression, input);
        const boost::json::value* value = line.as_object().if_contains("value");
        const std::string expected(value != nullptr ? std::string_view(value->as_string()) : "a failure");
        CAPTURE(expression, input, result, expected);
        if (value == nullptr || result.starts_with('!'))
            CHECK(result.starts_with('!') == (value == nullptr));
        else if (line.at("loose").as_bool())
            CHECK_THAT(std::strtod(result.c_str(), nullptr),
                       Catch::Matchers::WithinULP(std::strtod(expected.c_str(), nullptr), 4));
        else // JavaScript writes an object's numeric keys first, and this comparison ignores order.
            CHECK(as_in_javascript(boost::json::parse(result)) ==
                  as_in_javascript(boost::json::parse(expected)));
    }
}

TEST_CASE("expressions give what the package has no word on") {
    const auto [ast, input, expected] = GENERATE(table<std::string, std::string, std::string>({
        // Code points.
        {R"(["len", ["$", "/raw"]])", "a😀é", "3"},
        {R"(["[]", ["$", "/raw"], 1])", "a😀é", R"("😀")"},
        {R"(["substr", ["$", "/raw"], 1, -1])", "😀aé", R"("a")"},
        {R"(["substr", ["$", "/raw"], 1, -1])", "a", R"("")"},
        {R"(["substr", ["$", "/raw"], 2, -2])", "a😀bé!", R"("b")"},
        {R"(["substr", ["$", "/raw"], -2, 99])", "a😀é", R"("😀é")"},
        {R"(["sort", [["\uFFFD", "😀", "z"]]])", "", "[\"z\",\"😀\",\"\uFFFD\"]"},
        // Exact integers.
        {R"(["num", ["$", "/raw"]])", "18446744073709551615", "18446744073709551615"},
        {R"(["num", ["$", "/raw"]])", "18446744073709551616", "1.8446744073709552e+19"},
        {R"(["num", ["$", "/raw"]])", "-9223372036854775808", "-9223372036854775808"},
        {R"(["num", ["$", "/raw"]])", "0xFFFFFFFFFFFFFFFF", "18446744073709551615"},
        {R"(["num", ["$", "/raw"]])", "0x100000000000008001", "2.951479051793529e+20"},
        {R"(["num", ["$", "/raw"]])", "-0", "0"},
        {R"(["+", 9223372036854775807, 2])", "", "9223372036854775809"},
        {R"(["*", 4294967297, 4294967295])", "", "18446744073709551615"},
        {R"(["*", 18446744073709551615, 18446744073709551615])", "", "3.402823669209385e+38"},
        {R"(["/", -9223372036854775808, -1])", "", "9223372036854775808"},
        {R"(["%", 9007199254740993, 10])", "", "3"},
        {R"(["**", 3, 39])", "", "4052555153018976267"},
        {R"(["==", 9007199254740993, 9007199254740992.0])", "", "false"},
        {R"(["&", 18446744073709551615, 255])", "", "255"},
        {R"(["-", -9223372036854775808, 1])", "", "-9.223372036854776e+18"},
        // Corners that random cases seldom reach.
        {R"(["type", null])", "", R"("null")"},
        {R"(["type", ["[]", [[]], 0]])", "", R"("undefined")"},
        {R"(["time?", "10:00:00+01:"])", "", "false"},
        {R"(["==", {"a": 1}, {"b": 1}])", "", "false"},
        // Additions.
        {R"(["unescape", ["$", "/raw"]])", R"(a\n\/\u00e9\uD83D\uDE00\\)", R"("a\n/é😀\\")"},
        {R"(["unescape", ["str", ["$", "/raw"]]])", R"(\uD83Dx\uDE00\uD83D\u0041)",
         "\"\uFFFDx\uFFFD\uFFFDA\""},
        {R"(["unescape", ["$", "/raw"]])", R"(a\q)", R"(!"unescape" found \q, which is not a JSON escape)"},
        {R"(["unescape", ["$", "/raw"]])", R"(\u12)",
         R"(!"unescape" found \u12, which is not a JSON escape)"},
        {R"(["replace", ["$", "/raw"], "aa", "$&"])", "aaaaa", R"("$&$&a")"},
        {R"(["replace", ["$", "/raw"], "", "-"])", "a😀", R"("-a-😀-")"},
        {R"(["trim", ["$", "/raw"]])", "\u00A0 a b\r\n", R"("a b")"},
        {R"(["trim", ["$", "/raw"], " é"])", "é \u00A0a b\tè é", "\"\u00A0a b\\tè\""},
        {R"(["trim", ["$", "/raw"], "ab"])", "abba", R"("")"},
        {R"(["cat", ["lower", ["$", "/raw"]], ["upper", ["$", "/raw"]]])", "@AzÉ[", R"("@azÉ[@AZÉ[")"},
        {R"(["concat", {"children": [[1]]}, []])", "", "[1]"},
        {R"({"a": 1, "b": {"c": ["+", 1, 1]}, "a": 3})", "", R"({"a":3,"b":{"c":2}})"},
        {R"({"a": ["[]", [], 0]})", "", R"({"a":null})"},
        {R"(["map", [[{}]], "o", ["push", [], ["o.set", ["$", "o"], "k", 1], ["$", "o"]]])", "",
         R"([[{"k":1},{}]])"},
        {R"(["map", [[1]], "x", ["push", ["map", [[2]], "x", ["$", "x"]], ["$", "x"]]])", "", "[[2,1]]"},
        // Failures.
        {R"(["throw", ["cat", "bad ", ["$", "/raw"]]])", "x", "!bad x"},
        {R"(["map", "x", "i", 1])", "", R"(!"map" needs an array, but got "x")"},
        {R"(["sqrt", -1])", "", "!the number NaN is not finite, so JSON cannot hold it"},
        {R"(["<", ["num", "1e999"], 0])", "", "false"},
        // Load errors.
        {R"(["nmu", 1])", "", R"(!unknown operator "nmu"; did you mean "num"?)"},
        {R"(["substr", 1])", "", R"(!"substr" takes 3 operands, but has 1)"},
        {R"(["o.set", {}, "a", 1, "b"])", "",
         R"(!"o.set" takes one operand and then pairs of operands, but has 4)"},
        {R"(["map", [], 1, 1])", "", "!a variable's name must be a literal string, not a number"},
        {R"(["map", [[]], "", 1])", "", "!a variable's name cannot be empty"},
        {R"(["+", 1])", "", R"(!"+" takes at least 2 operands, but has 1)"},
        {R"(["$", "/raw", 1, 2])", "", R"(!"$" takes 1 or 2 operands, but has 3)"},
        {R"([[1e999]])", "", "!this number is too large"},
    }));
    CAPTURE(ast, input);
    CHECK(run_on_leaf(ast, input) == expected);
}

TEST_CASE("an expression's problems are reported together, each at its place") {
    test::TapeScript script;
    const std::string ast = R"(["foo", ["len", 1, 2], [1, 2], ["matches", "a", "("], ["$", "raw"]])";
    script.type("T", ast);
    const std::vector<compiler::Problem>& errors = script.problems.errors;
    REQUIRE(errors.size() == 4);
    CHECK(errors[0].location.offset == ast.find(R"("foo")"));
    CHECK(errors[1].location.offset == ast.find(R"(["len")"));
    CHECK(errors[2].location.offset == ast.find("1, 2], [\"m"));
    CHECK(errors[3].location.offset == ast.find(R"("(")"));
    REQUIRE(script.problems.warnings.size() == 1);
    CHECK_THAT(script.problems.warnings[0].message, Catch::Matchers::EndsWith(R"(as in "/raw")"));
}
