#include "tests/expression/harness.hpp"
#include "tests/support/catch.hpp"

#include <random>

using namespace pegvm;
using compiler::Layout;
using test::TapeScript;
using Slot = Layout::Slot;

namespace {

constexpr auto raw = R"(["$", "/raw"])";

// A node over "a b" whose children are "a", a skipped one and "b".
std::string run_on_three(std::string_view ast, bool fixed, void (*adjust)(compiler::NodeType&) = nullptr) {
    TapeScript script;
    compiler::NodeType& type = script.type("S", ast);
    if (adjust != nullptr)
        adjust(type);
    Layout layout{.opening = Layout::Opening::frame, .may_hold_skipped = !fixed};
    script.open(0);
    script.leaf(script.type("A", raw), 0, 1);
    if (fixed)
        layout.slots = {{Slot::value, Slot::skipped, Slot::value}};
    else
        script.mark(script.actions.skip(), 2);
    script.leaf(script.type("B", raw), 2, 3);
    script.close(type, 3, layout);
    return script.run("a b");
}

// Wraps a leaf in `depth` nodes, each of which has a leaf "x" on one side of the one before.
void nest(TapeScript& script, std::string_view seed, std::string_view ast, std::size_t depth, bool leftward) {
    compiler::NodeType& item = script.type("Item", raw);
    const compiler::NodeType& type = script.type("List", ast);
    for (std::size_t level = 0; level < depth && !leftward; ++level)
        script.leaf(item, 0, 1);
    script.leaf(script.type("Seed", seed), 0, 0);
    for (std::size_t level = 0; level < depth; ++level) {
        if (leftward)
            script.leaf(item, 0, 1);
        script.close(type, 1, {.slots = {{Slot::value, Slot::value}}});
    }
}

} // namespace

TEST_CASE("indexes count skipped children and the array leaves them out") {
    const auto [ast, expected] = GENERATE(table<std::string, std::string>({
        {"", R"({"type":"S","pos":0,"end":3,"children":["a","b"]})"},
        {R"(["$", "/children"])", R"(["a","b"])"},
        {R"(["len", ["$", "/children"]])", "2"},
        {R"(["$", "/children/1"])", "null"},
        {R"(["$", "/children/2"])", R"("b")"},
        {R"(["$", "/children/3"])", R"(!there is nothing at "/children/3")"},
        {R"(["$", "/children/3", 7])", "7"},
        {R"(["$?", "/children/1"])", "true"},
        {R"(["$", "/raw"])", R"("a b")"},
        {R"(["map", [[2, 1, 0]], "i", ["$", [".", "/children/", ["$", "i"]]]])", R"(["b",null,"a"])"},
        {R"(["$", [".", "/", "raw"]])", R"("a b")"},
        {R"(["$?", [".", "/", "slots"]])", "false"},
        {R"(["reverse", ["$", ""]])", R"(["b","a"])"},
        {R"(["foldl", 0, []])", "0"},
        {R"(["foldl", 0, [[[1, 2], {"end": 2, "children": [3]}]]])",
         R"({"type":"S","pos":0,"end":2,"children":[{"type":"S","pos":0,"end":3,"children":[0,1,2]},3]})"},
    }));
    CAPTURE(ast);
    CHECK(run_on_three(ast, true) == expected);
    CHECK(run_on_three(ast, false) == expected);
}

TEST_CASE("a node type's flags shape what expressions see") {
    using Type = compiler::NodeType;
    const bool fixed = GENERATE(false, true);
    const auto mapped = [](Type& type) { type.fields = {{2, "last"}, {1, "gap"}, {9, "none"}, {0, "type"}}; };
    CHECK(run_on_three("", fixed, mapped) ==
          R"({"type":"a","pos":0,"end":3,"last":"b","gap":null,"none":null})");
    CHECK(run_on_three(R"(["$", "/last"])", fixed, mapped) == R"("b")");
    CHECK(run_on_three(R"(["$", "/children/1"])", fixed, [](Type& type) { type.compacts_children = true; }) ==
          R"("b")");
    CHECK(run_on_three(R"(["$", "/children"])", fixed,
                       [](Type& type) { type.keeps_skipped_children = true; }) == R"(["a",null,"b"])");
    CHECK(run_on_three(R"(["$", ""])", fixed, [](Type& type) { type.hides_children = true; }) ==
          R"({"type":"S","pos":0,"end":3})");
    CHECK(run_on_three("", fixed, [](Type& type) { type.skipped = true; }) == "null");
}

TEST_CASE("usage reports what an expression reads") {
    TapeScript script;
    const auto usage = [&](std::string_view ast) { return compiler::usage_of(script.type("S", ast)); };
    CHECK(usage(R"(["$", "/children/2"])").forwards == 2U);
    CHECK_FALSE(usage(R"(["$", "/children/2/x"])").forwards);
    CHECK_FALSE(usage(R"(["$", "/children/2"])").start);
    CHECK(usage(R"({"a": ["$", "/children/4"], "b": ["$", "/children/1"]})").slots ==
          std::vector<std::uint32_t>{1, 4});
    CHECK(usage(R"(["$", ["str", 1]])").all_children);
    CHECK(usage(R"(["push", [[]], 1, 2])").makes_pair);
    CHECK(usage(R"(["fromEntries", ["$", "/children"]])").collects_pairs);
    CHECK(usage("").start);
}

TEST_CASE("pairs become an object without arrays in between") {
    TapeScript script;
    const Layout pair{.slots = {{Slot::value, Slot::unread, Slot::value}}, .yields_pair = true};
    const auto& straight = script.type("P", R"(["push", [[]], ["$", "/children/0"], ["$", "/children/2"]])");
    const auto& swapped = script.type("Q", R"(["push", [[]], ["$", "/children/2"], ["$", "/children/0"]])");
    CHECK_FALSE(script.actions.close(straight, pair));
    script.open(0);
    for (std::uint32_t at = 0; at < 6; at += 2) {
        script.leaf(script.type("K", raw), at, at + 1);
        script.leaf(script.type("V", R"(["num", ["$", "/raw"]])"), at + 1, at + 2);
        script.close(at == 2 ? swapped : straight, at + 2, pair);
    }
    script.close(script.type("O", R"(["fromEntries", ["$", "/children"]])"), 6,
                 {.opening = Layout::Opening::frame, .holds_pairs = true});
    CHECK(script.run("a1b2a3") == R"({"a":3,"2":"b"})");
    CHECK_THAT(vm::disassemble(script.code), Catch::Matchers::EndsWith("frame_object  ; O\n"));
}

TEST_CASE("positions are counted in the unit asked for") {
    TapeScript script;
    script.open(0);
    script.leaf(script.type("A"), 4, 6);
    script.close(script.type("S", R"(["push", ["$", "/children"], ["$", "/children/0/pos"]])"), 6);
    CHECK(script.run("😀é") == R"([{"type":"A","pos":4,"end":6,"raw":"é"},4])");
    CHECK(script.run("😀é", Positions::utf16) == R"([{"type":"A","pos":2,"end":3,"raw":"é"},2])");
    CHECK(script.run("😀é", Positions::none) == R"([{"type":"A","raw":"é"},4])");
}

TEST_CASE("nodes end at their last token") {
    TapeScript script;
    script.needs_placing = true;
    const auto& span = script.type("N", R"(["push", ["$", "/children"], ["$", "/pos"], ["$", "/end"]])");
    script.open(1);
    script.open(1);
    script.close(span, 1);
    script.mark(script.actions.token_end(), 1);
    script.mark(script.actions.token_end(), 2);
    script.open(4);
    script.close(span, 4);
    script.close(span, 4);
    CHECK(script.run(" a  ") == "[[1,1],[2,2],1,2]");
}

TEST_CASE("a reopened frame adopts what came before, and stored runs are spliced in") {
    TapeScript script;
    script.leaf(script.type("A", raw), 0, 1);
    script.mark(vm::stop_tag, 0);
    script.stored.swap(script.tape);
    const auto& list = script.type("L", R"(["$", "/children"])");
    script.open(0);
    for (int round = 0; round < 2; ++round) {
        script.mark(script.actions.reopen(), 0);
        script.mark(vm::splice_tag, 0);
        script.close(list, 1);
    }
    script.mark(script.actions.drop(), 1);
    CHECK(script.run("a") == R"([["a"],"a"])");
}

TEST_CASE("the first failure is kept, with its rule and offset") {
    const std::string ast = GENERATE(R"(["/", 1, 0])", R"(["num", ["$", "/raw"]])", R"(["*", 1e308, 10])");
    TapeScript script;
    script.open(0);
    script.leaf(script.type("Bad", ast), 1, 6);
    script.leaf(script.type("Worse", ast), 1, 6);
    script.close(script.type("S"), 6);
    REQUIRE_FALSE(script.evaluate(" 1e999"));
    CHECK(script.machine.failure().rule == "Bad");
    CHECK(script.machine.failure().offset == 1);
}

TEST_CASE("growing a value by recursion takes linear memory, and none when warm") {
    const auto [seed, ast, leftward] = GENERATE(table<std::string, std::string, bool>({
        {"[]", R"(["push", ["$", "/children/0"], ["$", "/children/1"]])", true},
        {"[]", R"(["concat", ["$", "/children/0"], ["push", [], ["$", "/children/1"]]])", true},
        {"[]", R"(["concat", ["push", [], ["$", "/children/0"]], ["$", "/children/1"]])", false},
        {"[]", R"(["jp.add", ["$", "/children/1"], "/0", ["$", "/children/0"]])", false},
        {R"("")", R"(["cat", ["$", "/children/0"], ["$", "/children/1"]])", true},
        {R"("")", R"(["cat", ["$", "/children/0"], ["$", "/children/1"]])", false},
    }));
    constexpr std::size_t depth = 20'000;
    TapeScript script;
    script.memory.set_limit(400 * depth);
    script.steps.left = 10 * depth;
    nest(script, seed, ast, depth, leftward);
    const Value value = script.evaluate("x").value_or(Value());
    CHECK(value.size() == depth);
    const std::string text = to_json(value);
    CHECK(static_cast<std::size_t>(std::ranges::count(text, 'x')) == depth);
    const std::size_t warm = script.memory.used();
    script.evaluate("x");
    CHECK(script.memory.used() == warm);
}

TEST_CASE("growing a value in place leaves its older forms alone") {
    TapeScript script;
    nest(script, "[]", R"(["push", ["$", "/children/0"], 0])", 20, true);
    script.close(
        script.type("S",
                    R"(["map", [[1, 2]], "x", ["head", ["push", ["$", "/children/0"], ["$", "x"]], -2]])"),
        1, {.slots = {{Slot::value}}});
    CHECK(script.run("x") == "[[0,1],[0,2]]");
}

TEST_CASE("deep values need no recursion, and exponential ones end in a limit") {
    const auto [use, expected] = GENERATE(table<std::string, std::string>({
        {R"(["==", ["$", "/children/0"], ["$", "/children/0"]])", "true"},
        {R"(["len", ["str", ["$", "/children/0"]]])", "200001"},
        {R"(["num", ["$", "/children/0"]])", "7"},
        {R"(["$", "/children/0"])", std::string(100'000, '[') + "7" + std::string(100'000, ']')},
    }));
    TapeScript deep;
    nest(deep, "7", R"(["push", [], ["$", "/children/0"]])", 100'000, true);
    deep.close(deep.type("S", use), 1, {.slots = {{Slot::value}}});
    CHECK((deep.run("x") == expected));

    TapeScript doubling;
    doubling.steps.left = 100'000;
    nest(doubling, "7", R"(["push", [], ["$", "/children/0"], ["$", "/children/0"]])", 100, true);
    doubling.close(doubling.type("S", use), 1, {.slots = {{Slot::value}}});
    CHECK_THROWS_AS(doubling.evaluate("x"), vm::LimitExceeded);
}

TEST_CASE("damaged code is refused or stays in bounds on any tape") {
    TapeScript script;
    script.open(0);
    script.mark(script.actions.reopen(), 0);
    script.leaf(script.type("A"), 0, 1);
    script.leaf(script.type("B", R"(["unescape", ["substr", ["$", "/raw"], 1, -1]])"), 0, 2);
    script.close(
        script.type("C", R"(["reduce", ["filter", ["$", ""], "x", ["||", ["$", "x"], 1]], "", "a", "x",
        ["?", ["$?", ["str", ["$", "a"]]], {"k": ["$", "/children/0"]}, ["cat", ["$", "a"], ["$", "/raw"]]]])"),
        3);
    script.close(script.type("D"), 3);
    REQUIRE(script.evaluate("aéb"));

    std::mt19937 random(1);
    const auto below = [&](std::size_t limit) { return static_cast<std::uint32_t>(random() % limit); };
    int refused = 0;
    int finished = 0;
    for (int round = 0; round < 5000; ++round) {
        vm::AstCode code = script.code;
        vm::AstInstruction& damaged = code.instructions[below(code.instructions.size())];
        if (round % 3 == 0)
            damaged.op = static_cast<vm::AstOp>(below(std::size(vm::ast_op_infos) + 1));
        else
            (round % 3 == 1 ? damaged.a : damaged.b) = below(round % 2 == 0 ? 4 : 100);
        try {
            vm::verify(code);
            std::vector<vm::Mark> tape;
            while (tape.size() < 8) {
                const std::uint32_t tag = script.tape[below(script.tape.size())].tag;
                for (int marks = code.is_leaf_entry(tag) ? 2 : code.is_entry(tag) ? 1 : 0; marks > 0; --marks)
                    tape.push_back({tag, below(2) + static_cast<std::uint32_t>(tape.size() / 3)});
            }
            tape.push_back({vm::stop_tag, 0});
            code.needs_placing = random() % 2 == 0;
            script.machine.begin(code, "aéb", Positions::utf16).read(tape.data(), nullptr);
            script.machine.finish();
            ++finished;
        } catch (const vm::InvalidProgram&) {
            ++refused;
        }
    }
    CHECK(refused > 100);
    CHECK(finished > 100);
}
