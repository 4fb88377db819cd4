#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <cctype>

using namespace pegvm;
using namespace pegvm::test;

namespace {

// The body reads `a` and, from 0 on, `i`.
Program reducing(const std::string& seed, const std::string& body) {
    return compile_rules(
        R"("S": {"l": {"t": "k", "ast": ["$", "/pos"]}, "ast": ["reduce", ["$", "/children"], )" + seed +
        R"(, "a", "i", )" + body + "]}");
}

std::string with_names(std::string body) {
    for (const auto& [name, read] : {std::pair{"A", R"(["$", "a"])"}, {"I", R"(["$", "i"])"}})
        for (std::size_t at = 0; (at = body.find(name, at)) != std::string::npos;)
            if (std::islower(body[++at]) == 0)
                body.replace(at - 1, 1, read);
    return body;
}

} // namespace

TEST_CASE("building a collection step by step takes nearly linear steps and memory") {
    static constexpr std::size_t count = 20'000;
    const auto [seed, body, size] = GENERATE(table<std::string, std::string, std::size_t>({
        {"{}", R"(["o.set", ["o.set", A, I, 1], "last", I])", count + 1},
        {"{}", R"(["o.set", A, ["%", I, 5000], ["+", 1, ["[]", A, ["%", I, 5000]]]])", 5000},
        {R"({"n": 0})", R"(["o.set", A, I, 1, "n", ["+", ["$", "a/n"], ["len", A]]])", count + 1},
        {"{}", R"(["o.del", ["o.set", A, I, 1], ["-", I, 8000]])", 8000},
        {R"({"in": {}})", R"({"in": ["o.set", ["$", "a/in"], I, 1, "x", I]})", 1},
        {"{}", R"(["setIn", A, ["push", [], I, "x"], ["getIn", A, ["push", [], ["-", I, 1], "x"], 0]])",
         count},
        {"{}", R"(["setIn", A, ["push", [], ["%", I, 3], "in", I], I])", 3},
        {R"({"in": []})", R"(["setIn", A, ["push", [], "in", I], I])", 1},
        {R"({"in": []})", R"(["jp.add", A, "/in/-", I, "/n", I])", 2},
        {"[]", R"(["push", ["slice", A, 0, ["len", A]], I])", count},
        {"[]", R"(["push", ["slice", A, 0, -1], I, ["[]", A, ["-", ["len", A], 1]]])", count + 1},
        {"[]", R"(["push", ["slice", A, 1, 1e9], I, I])", count + 1},
        {"[]", R"(["concat", ["push", [], I, I], ["slice", A, 1, 1e9]])", count + 1},
        {"[]", R"(["concat", ["head", A, ["/", I, 2]], ["push", [], I], ["slice", A, ["/", I, 2], 1e9]])",
         count},
        {"[]", R"(["?", ["push", A, [null]], ["push", A, I], 0])", count},
        {R"("")", R"(["cat", ["substr", A, 0, -1], ["?", ["ends", A, "c"], "abc", "ac"]])", 2 * count},
        {R"("")", R"(["trim", ["cat", A, "x"]])", count},
    }));
    CAPTURE(body);
    Parser parser(reducing(seed, with_names(body)),
                  {.limits = {.max_steps = 100 * count, .max_memory = 2000 * count}});
    const std::string input = repeated("k", count);
    const ValueResult result = parser.parse_value(input);
    REQUIRE(result);
    CHECK(result.value.size() == size);
}

TEST_CASE("edits give the same values as they do on copies, and leave older values alone") {
    // Each step keeps some of its versions. `@` stands for the latest, either as it is or made afresh.
    const auto [seed, fresh, edit] = GENERATE(table<std::string, std::string, std::string>({
        {"[]", R"(["reverse", ["reverse", @]])",
         R"(["concat", ["slice", @, 0, ["%", ["*", I, 37], 150]], ["push", [], I, ["[]", @, 70], I], ["slice", @, ["+", ["%", ["*", I, 37], 150], ["%", I, 4]], 999]])"},
        {"[]", R"(["reverse", ["reverse", @]])",
         R"(["push", ["slice", @, ["%", I, 2], ["-", -1, ["%", I, 3]]], I, I, I, I])"},
        {R"("")", R"(["lower", @])",
         R"(["cat", ["%", I, 7], ["substr", @, ["%", I, 3], -2], "é😀", ["len", @], ["starts", @, "3"]])"},
        {"{}", R"(["fromEntries", ["entries", @]])",
         R"(["o.del", ["o.set", @, ["cat", "k", ["%", ["*", I, 7], 90]], I, "n", ["[]", @, "k7"]], ["cat", "k", ["%", ["*", I, 11], 130]]])"},
    }));
    const auto replaced = [](std::string text, const std::string& latest) {
        for (std::size_t at = 0; (at = text.find('@', at)) != std::string::npos;)
            text.replace(at, 1, latest);
        return text;
    };
    const std::string kept = R"(["?", ["%", I, 41], ["$", "a/kept"], ["push", ["$", "a/kept"], @]])",
                      latest = R"(["$", "a/latest"])";
    const auto run = [&, seed = seed, edit = edit](const std::string& operand) {
        const std::string body =
            R"({"latest": )" + replaced(edit, operand) + R"(, "kept": )" + replaced(kept, latest) + "}";
        return parse(reducing(R"({"kept": [], "latest": )" + seed + "}", with_names(body)),
                     repeated("k", 500));
    };
    const std::string expected = run(replaced(fresh, latest));
    REQUIRE(expected.size() > 2000);
    CHECK(run(latest) == expected);
}

TEST_CASE("every operator takes a collection that is still being built") {
    const auto [seed, body, fresh] = GENERATE(table<std::string, std::string, std::string>({
        {"[]", R"(["push", ["slice", A, 0, -1], I, I])", R"(["reverse", ["reverse", @]])"},
        {R"("")", R"(["cat", ["substr", A, 0, -1], "12345678"])", R"(["lower", @])"},
        {"{}", R"(["o.set", A, ["cat", "k", I], I])", R"(["fromEntries", ["entries", @]])"},
    }));
    const std::string built =
        R"(["reduce", ["$", "/children"], )" + seed + R"(, "a", "i", )" + with_names(body) + "]";
    const std::string copy = fresh.substr(0, fresh.find('@')) + built + fresh.substr(fresh.find('@') + 1);
    const auto value_of = [](std::string use, const std::string& operand) {
        for (std::size_t at = 0; (at = use.find('@', at)) != std::string::npos;)
            use.replace(at, 1, operand);
        return parse(compile_rules(R"("S": {"l": {"t": "k", "ast": ["$", "/pos"]}, "ast": )" + use + "}"),
                     repeated("k", 100));
    };
    for (const char* use :
         {R"(["str", {"in": @}])", R"(["==", {"in": @}, {"in": @}])", R"(["!", @])", R"(["num", @])",
          R"(["[]", @, 50])", R"(["sort", ["push", [], @, @]])", R"(["keys", @])",
          R"(["map", @, "x", ["$", "x"]])", R"(["$", @, 1])", R"(["foldl", 0, ["push", [], @]])",
          R"(["fromEntries", ["push", [], ["push", [], @, 1]]])", R"(["fromEntries", ["push", [], @]])",
          R"(["matches", @, "77"])", R"(["throw", @])", R"(["zip", @, @])"}) {
        CAPTURE(body, use);
        CHECK(value_of(use, built) == value_of(use, copy));
    }
}
