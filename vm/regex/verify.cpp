#include "vm/regex/automaton.hpp"

namespace pegvm::vm {
namespace {

void require(bool condition, const char* reason) {
    if (!condition)
        throw InvalidProgram{reason};
}

void verify_dfa(const Dfa& dfa) {
    const CharacterClasses& classes = dfa.classes;
    verify(classes);
    const auto check_state = [&](std::size_t state) {
        require(state + classes.class_count <= dfa.transitions.size(), "a regex state is out of range");
    };
    require(dfa.starts.size() == 1 || dfa.starts.size() == classes.class_count,
            "a regex lacks a start state");
    for (const std::uint16_t start : dfa.starts)
        check_state(start);
    for (const Dfa::Transition& transition : dfa.transitions) {
        check_state(transition.target);
        require(transition.span <= dfa.spans.size(), "a regex span is out of range");
    }
}

void verify_nfa(const Nfa& nfa, bool backtracks) {
    const auto check_state = [&](std::uint32_t state) {
        require(state < nfa.states.size(), "a regex state is out of range");
    };
    check_state(nfa.start);
    require(
        std::is_sorted(nfa.case_folds.begin(), nfa.case_folds.end(),
                       [](const CaseFold& left, const CaseFold& right) { return left.from < right.from; }),
        "a regex's case folding is out of order");
    for (const NfaState& state : nfa.states) {
        const auto check_registers = [&](std::uint64_t count) {
            require(state.operand + count <= nfa.register_count, "a regex register is out of range");
        };
        check_state(state.next);
        check_state(state.other);
        require(state.op <= (backtracks ? NfaOp::branch_below : NfaOp::leave_loop),
                "a regex operation is unknown to its engine");
        switch (state.op) {
        case NfaOp::consume:
        case NfaOp::peek:
        case NfaOp::consume_run:
            require(state.operand < nfa.sets.size(), "a regex set is out of range");
            break;
        case NfaOp::clear: check_registers(state.count); break;
        case NfaOp::backreference: check_registers(2); break;
        case NfaOp::save:
        case NfaOp::begin_count:
        case NfaOp::increment:
        case NfaOp::branch_below: check_registers(1); break;
        default: break;
        }
    }
}

} // namespace

void verify(const CharacterClasses& classes) {
    require(!classes.runs.empty(), "a regex classes covers only ASCII");
    const auto check_class = [&](std::uint8_t character_class) {
        require(character_class < classes.class_count, "a regex character class is out of range");
    };
    for (const std::uint8_t character_class : classes.ascii)
        check_class(character_class);
    char32_t previous = 0;
    for (const CharacterClasses::Run& run : classes.runs) {
        check_class(run.character_class);
        require(run.first > previous, "a regex classes is out of order");
        previous = run.first;
    }
}

void verify(const Automaton& automaton) {
    require(automaton.engine <= RegexEngine::backtracker, "a regex engine is unknown");
    if (automaton.engine == RegexEngine::dfa)
        verify_dfa(automaton.dfa);
    else
        verify_nfa(automaton.nfa, automaton.engine == RegexEngine::backtracker);
}

} // namespace pegvm::vm
