// Local names, integers and characters, paths of keys, places of errors, and the text of bytes.
#include "tests/expression/harness.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

void check_results(std::initializer_list<std::pair<std::string, std::string>> cases) {
    for (const auto& [ast, expected] : cases) {
        CAPTURE(ast);
        CHECK(run_on_leaf(ast) == expected);
    }
}

std::string nesting(const std::string& entries) {
    return R"(["nest", [[)" + entries + "]]]";
}

} // namespace

TEST_CASE("let names values for what follows them") {
    check_results({
        {R"(["push", [], 0, ["let", "a", 2, "b", ["+", ["$", "a"], 1], ["*", ["$", "a"], ["$", "b"]]], 7])",
         "[0,6,7]"},
        {R"(["let", "a", 1, ["push", [], ["let", "a", ["+", ["$", "a"], 1], ["$", "a"]], ["$", "a"]]])",
         "[2,1]"},
        {R"(["let", "a", {"k": 5}, ["map", [["a/k"]], "p", ["$", ["$", "p"]]]])", "[5]"},
        {R"(["let", "a", ["[]", [], 0], ["$?", "a"]])", "false"},
        {R"({"k": ["let", "a", 1, ["[]", [], 0]]})", R"({"k":null})"},
        {R"(["push", [], ["let", "a", 1, 2], ["$", "a"]])", R"(!there is nothing at "a")"},
        {R"(["let", "a", 1, "b", 2])",
         R"(!"let" takes pairs of a name and a value, and then a body, but has 4)"},
        {R"(["let", "a/b", 1, 2])", "!a variable's name cannot have a slash"},
    });
}

TEST_CASE("a value that let doubles at each level ends in the step limit") {
    const Program program = compile_rules(R"("S": {"p": ["a", {"opt": {"r": "S"}}],
        "ast": ["let", "x", ["$", "/children/1"], ["push", [], ["$", "x"], ["$", "x"]]]})");
    const std::string input = repeated("a", 80);
    CHECK(Parser(program, {.limits = {.max_steps = 100'000}}).parse_value(input).status ==
          Status::limit_reached);
}

TEST_CASE("int and char are exact, or fail") {
    check_results({
        {R"(["int", "+fF", 16])", "255"},
        {R"(["int", "-z", 36])", "-35"},
        {R"(["int", "18446744073709551615", 10])", "18446744073709551615"},
        {R"(["int", "-8000000000000000", 16])", "-9223372036854775808"},
        {R"(["int", "-8000000000000001", 16])", R"(!the integer "-8000000000000001" does not fit 64 bits)"},
        {R"(["int", "10000000000000000", 16])", R"(!the integer "10000000000000000" does not fit 64 bits)"},
        {R"(["int", "12", 2])", R"(!"int" needs digits in radix 2, but got "12")"},
        {R"(["int", "-", 10])", R"(!"int" needs digits in radix 10, but got "-")"},
        {R"(["int", "1", 37])",
         R"(!"int" needs a radix from 2 to 36, "big-endian" or "little-endian", but got 37)"},
        {R"(["int", "\u0001\u00ff", "big-endian"])", "511"},
        {R"(["int", "\u0001\u00ff", "little-endian"])", "65281"},
        {R"(["int", "\u0000ÿÿÿÿÿÿÿÿ", "big-endian"])", "18446744073709551615"},
        {R"(["int", "ÿÿÿÿÿÿÿÿ\u0000", "little-endian"])", "18446744073709551615"},
        {R"(["int", "123456789", "big-endian"])", R"(!the integer "123456789" does not fit 64 bits)"},
        {R"(["int", "123456789", "little-endian"])", R"(!the integer "123456789" does not fit 64 bits)"},
        {R"(["int", "", "big-endian"])", R"(!"int" needs at least one byte, but got "")"},
        {R"(["int", "€", "big-endian"])",
         R"(!"int" needs bytes, which are characters up to U+00FF, but got "€")"},
        {R"(["cat", ["char", 65], ["char", 233.0], ["char", 128512]])", R"("Aé😀")"},
        {R"(["char", 55296])", R"(!"char" needs a code point that is not a surrogate, but got 55296)"},
        {R"(["char", 1114112])", R"(!"char" needs a code point that is not a surrogate, but got 1114112)"},
        {R"(["char", "A"])", R"(!"char" needs a code point that is not a surrogate, but got "A")"},
    });
}

TEST_CASE("getIn and setIn follow a path of keys") {
    check_results({
        {R"(["getIn", [{"a": [1, {"b": 2}]}], [["a", -1, "b"]]])", "2"},
        {R"(["getIn", {"a": 1}, "a"])", "1"},
        {R"(["getIn", 5, []])", "5"},
        {R"({"k": ["getIn", {"a": 1}, [["a", "b"]]]})", R"({"k":null})"},
        {R"(["getIn", [[1]], -2, "none"])", R"("none")"},
        {R"(["getIn", {"a": null}, "a", "none"])", "null"},
        {R"(["getIn", {}, [[true]]])", R"(!"getIn" needs a string or a number as a key, but got true)"},
        {R"(["setIn", {"z": 0}, [["a", "b"]], 1])", R"({"z":0,"a":{"b":1}})"},
        {R"(["setIn", [{"a": [1, {}]}], [["a", -1, "b"]], 2])", R"({"a":[1,{"b":2}]})"},
        {R"(["setIn", [[1]], 1, 2])", "[1,2]"},
        {R"(["let", "o", {"a": {"b": 1}}, ["push", [], ["setIn", ["$", "o"], [["a", "b"]], 2], ["$", "o"]]])",
         R"([{"a":{"b":2}},{"a":{"b":1}}])"},
        {R"(["setIn", [[1]], 2, 2])", R"(!"setIn" needs an index within the array, but got 2)"},
        {R"(["setIn", {"a": 1}, [["a", "b"]], 2])",
         R"(!"setIn" needs an array or an object to hold "b", but got 1)"},
    });
}

TEST_CASE("nest defines each key once") {
    check_results({
        {nesting(""), "{}"},
        {nesting(
             R"({"key": ["a", "b"], "value": 1}, {"key": "c", "value": null}, {"key": ["a", 2], "value": 2})"),
         R"({"a":{"b":1,"2":2},"c":null})"},
        {nesting(R"({"section": ["a", "b"]}, {"section": "a"}, {"key": "k", "value": 1})"),
         R"({"a":{"b":{},"k":1}})"},
        {nesting(R"({"item": "a"}, {"item": "a"}, {"section": ["a", "b"]}, {"item": "a"})"),
         R"({"a":[{},{"b":{}},{}]})"},
        {nesting(R"({"key": "a", "value": {}}, {"key": ["a", "b"], "value": 1})"),
         R"(!"a" is already defined as a value)"},
        {nesting(R"({"key": ["a", "b"], "value": 1}, {"section": "a"})"),
         R"(!"a" is already defined by the keys within it)"},
        {nesting(R"({"section": ["a", "b"]}, {"section": ["a", "b"]})"),
         R"(!"a"."b" is already defined as a section)"},
        {nesting(R"({"section": ["a", "b"]}, {"item": "a"})"),
         R"(!"a" is already defined by the sections within it)"},
        {nesting(R"({"item": "a"}, {"section": "a"})"), R"(!"a" is already defined as a list of sections)"},
        {nesting(R"({"section": []})"), R"(!"nest" needs at least one key in a path, but got an array of 0)"},
        {nesting(R"({"key": "a"})"),
         R"(!"nest" needs entries with "key" and "value", or "section", or "item", but got an object)"},
    });
}

TEST_CASE("nest is linear in the number of keys, however wide or deep") {
    static constexpr std::size_t count = 50'000;
    Parser parser(compile_file(source_path("grammars/toml.json")), {.limits = {.max_steps = 200 * count}});
    std::string wide;
    for (std::size_t index = 0; index < count; ++index)
        wide += "t" + std::to_string(index % 50) + ".k" + std::to_string(index / 50) + "=1\n";
    CHECK(parser.parse_value(wide).value["t49"].size() == count / 50);
    const std::string repeat = wide + "t7.k3=2";
    CHECK(parser.parse_value(repeat).errors.at(0).offset == wide.size());
    const std::string deep = repeated("a.", count) + "a=1";
    CHECK(to_json(parser.parse_value(deep).value).size() == 6 * (count + 1) + 1);
}

TEST_CASE("throw is placed at a child, a node or a position") {
    const auto [place, expected] = GENERATE(table<std::string, std::string>({
        {R"("/word")", "3: no"},
        {R"("/children/3")", "5: no"},
        {R"("/children/4")", "7: no"},
        {R"(["$", "/children/4/1"])", "8: no"},
        {R"(["$", "/children/4/2/pos"])", "9: no"},
        {R"("/children/1")", "0: no"},
        {"99", "0: the AST expression of S failed: no (at 99, which is outside the input)"},
        {R"("/raw")",
         "0: the AST expression of S failed: \"throw\" needs a position, a node or the path of a "
         "child as its place, but got \"/raw\""},
    }));
    const Program program =
        compile_rules(R"("S": {"p": ["€", {"opt": "?"}, {"t": "ab", "ast": 1, "as": "word"},
        {"u": ["x", {"p": ["c", "d"], "ast": 2}], "ast": ["$", "/children/0"]},
        {"l": "e", "ast": ["$", "/children"]}], "ast": ["throw", "no", )" +
                      place + "]}");
    CAPTURE(place);
    CHECK(parse(program, "€abcdeee") == expected);
    const ValueResult result = Parser(program, {.positions = Positions::utf16}).parse_value("€abcdeee");
    CHECK(result.errors.at(0).offset == std::stoul(expected));
}

TEST_CASE("throw finds an item of a list, past trivia") {
    const Program program = compile_rules(R"("S": {"l": {"t": "/\\d/", "ast": 0}, "sep": ",",
        "ast": ["throw", "no", "/children/2"]})",
                                          R"("trivia": {"leading": "/ */"})");
    CHECK(parse(program, "1, 2 ,  3, 4") == "8: no");
}

TEST_CASE("the text of bytes is UTF-8 in every kind of value") {
    const auto [ast, expected] = GENERATE(table<std::string, std::string>({
        {R"(["$", "/raw"])", R"("Ã©Ã¿")"},
        {R"(["$", ""])", R"({"type":"S","raw":"Ã©Ã¿"})"},
        {R"(["substr", ["$", "/raw"], 1, -1])", R"("©Ã")"},
        {R"(["unescape", ["$", "/raw"]])", R"("Ã©Ã¿")"},
        {R"(["$", ["cat", "/", "raw"]])", R"("Ã©Ã¿")"},
        {R"(["int", ["$", "/raw"], "big-endian"])", "3282682815"},
    }));
    CAPTURE(ast);
    CHECK(parse(compile_rules(R"("S": {"t": "/[^]*/", "ast": )" + ast + "}", R"("input": "bytes")"),
                "\xC3\xA9\xC3\xBF") == expected);
}
