// A forged precompiled file can pass the verifiers, and still break a rule that shows only while its code
// runs.
#include "tests/expression/harness.hpp"
#include "tests/support/catch.hpp"
#include "vm/regex/automaton.hpp"
#include "vm/tree/builder.hpp"

namespace pegvm::test {
namespace {

// Each step is an action of the tree's builder, and the position of its mark.
void build_tree(const std::vector<std::pair<vm::TreeOp, std::uint32_t>>& steps) {
    vm::TreeCode code{.kinds = {{}}, .labels = {{0, false}}};
    std::vector<vm::Mark> tape;
    for (const auto& [op, position] : steps) {
        tape.push_back({static_cast<std::uint32_t>(code.actions.size()), position});
        code.actions.push_back(
            {.op = op, .opens = op == vm::TreeOp::open ? std::uint8_t{1} : std::uint8_t{0}});
    }
    tape.push_back({vm::stop_tag, 0});
    vm::verify(code);
    vm::MemoryBudget memory;
    vm::TreeBuilder builder(memory);
    builder.begin(code, "abc", {}).read(tape.data(), nullptr);
}

} // namespace

TEST_CASE("the tree's builder refuses marks that make no tree") {
    using enum vm::TreeOp;
    CHECK_NOTHROW(build_tree({{open, 0}, {leaf, 0}, {leaf, 2}, {wrap, 2}, {close, 2}}));
    CHECK_THROWS_WITH(build_tree({{close, 1}}), Catch::Contains("a node ends that was not begun"));
    CHECK_THROWS_WITH(build_tree({{open, 2}, {close, 1}}), Catch::Contains("a node ends before it starts"));
    CHECK_THROWS_WITH(build_tree({{leaf, 2}, {leaf, 1}}), Catch::Contains("a node ends before it starts"));
    CHECK_THROWS_WITH(build_tree({{leaf, 0}, {leaf, 1}, {open, 1}, {wrap, 1}}),
                      Catch::Contains("a node lacks its first child"));
}

TEST_CASE("the AST machine refuses marks that make no node") {
    using Layout = TapeScript::Layout;
    TapeScript childless;
    childless.close(childless.type("T", R"(["+", ["$", "/children/0"], 1])"), 0,
                    {Layout::Opening::none, std::vector{Layout::Slot::value}});
    CHECK_THROWS_WITH(childless.run(""), Catch::Contains("a node lacks its children"));

    TapeScript backwards;
    compiler::NodeType& terminal = backwards.type("T", R"(["len", ["$", "/raw"]])");
    terminal.terminal = true;
    backwards.open(2);
    backwards.close(terminal, 1);
    CHECK_THROWS_WITH(backwards.run("abc"), Catch::Contains("a node ends before it starts"));
}

TEST_CASE("a regex engine refuses what only another engine can do") {
    vm::MemoryBudget memory;
    vm::StepBudget steps;
    vm::RegexRunner runner(memory, steps);
    const std::uint8_t* const text = vm::bytes_of("ab");
    CHECK_THROWS_WITH(runner.match_within({.engine = vm::RegexEngine::dfa}, text, text, text + 2, text + 1),
                      Catch::Contains("a DFA is asked for its longest match"));

    vm::Automaton automaton{.engine = vm::RegexEngine::backtracker,
                            .nfa = {.states = {{.op = vm::NfaOp::consume, .backward = true, .next = 1},
                                               {.op = vm::NfaOp::accept}},
                                    .sets = {vm::CodePointSet::of('a')}}};
    CHECK_THROWS_WITH(runner.match(automaton, text, text + 1, text + 2),
                      Catch::Contains("a regex match ends before its start"));

    automaton.engine = vm::RegexEngine::pike_vm;
    automaton.nfa.states[0] = {.op = vm::NfaOp::clear, .next = 1};
    CHECK_THROWS_WITH(runner.match(automaton, text, text, text + 2),
                      Catch::Contains("a regex operation needs the backtracker"));
}

} // namespace pegvm::test
