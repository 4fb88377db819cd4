#include "vm/stream/dead_ends.hpp"

#include "vm/lexer/lexer.hpp"

#include <algorithm>
#include <set>

namespace pegvm::vm {
namespace {

// Calls `visit` once on each address that it leads to, from the first on, until it gives false.
template <class Visit>
bool all_from(std::uint32_t first, const Visit& visit) {
    std::set<std::uint32_t> seen{first};
    std::vector<std::uint32_t> pending{first};
    const auto go = [&](std::uint32_t to) {
        if (seen.insert(to).second)
            pending.push_back(to);
    };
    while (!pending.empty()) {
        const std::uint32_t address = pending.back();
        pending.pop_back();
        if (!visit(address, go))
            return false;
    }
    return true;
}

bool may_begin(const Lexer& lexer, std::uint32_t kind, std::uint8_t byte) {
    const std::uint32_t width = lexer.classes.class_count;
    return byte >= 0x80 || !all_from(lexer.rows[width + lexer.classes.class_of(byte)],
                                     [&](std::uint32_t state, const auto& go) {
                                         for (std::uint32_t column = 1; column < width; ++column)
                                             go(lexer.rows[state + column]);
                                         return (lexer.rows[state] & Lexer::kind_mask) != kind + 1;
                                     });
}

} // namespace

DeadEnds::DeadEnds(const MatchCode& code) : code_(code) {
    std::map<std::uint32_t, std::vector<std::uint32_t>> callers;
    for (std::uint32_t address = 0; address < code.instructions.size(); ++address)
        if (code.instructions[address].op == Op::call)
            callers[code.instructions[address].target].push_back(address + 1);
    for (const auto& routine : callers) {
        all_from(routine.first, [&](std::uint32_t address, const auto& go) {
            const Op op = code.instructions[address].op;
            if (op == Op::ret || op == Op::memo_success)
                returns_[address].insert(returns_[address].end(), routine.second.begin(),
                                         routine.second.end());
            for_each_edge(code, address, [&](std::uint32_t to, bool is_branch) {
                if (op != Op::call || !is_branch)
                    go(to);
            });
            return true;
        });
    }
}

bool DeadEnds::fails_at_once(std::uint32_t address, std::uint8_t next_byte) {
    const auto [entry, is_new] = known_.try_emplace({address, next_byte});
    if (is_new)
        entry->second = search(address, next_byte);
    return entry->second;
}

// A remembered outcome, or the spaces that were skipped last, are what the code would find again.
bool DeadEnds::search(std::uint32_t first, std::uint8_t next_byte) const {
    return all_from(first, [&](std::uint32_t address, const auto& go) {
        const Instruction& instruction = code_.instructions[address];
        const Argument operand = info(instruction.op).argument;
        const bool takes = operand == Argument::byte ? instruction.argument == next_byte
                           : operand == Argument::set
                               ? code_.sets[instruction.argument].has(next_byte)
                               : operand == Argument::literal &&
                                     code_.literals[instruction.argument][0] == static_cast<char>(next_byte);
        switch (instruction.op) {
        case Op::byte:
        case Op::set:
        case Op::literal: go(instruction.target); return !takes;
        case Op::take_byte:
        case Op::take_set:
        case Op::span: go(address + 1); return !takes;
        case Op::test_byte:
        case Op::test_set: go(takes ? address + 1 : instruction.target); return true;
        case Op::dispatch: go(dispatch_targets(code_, address)[next_byte]); return true;
        case Op::call: go(instruction.target); return true;
        case Op::ret:
        case Op::memo_success:
            if (const auto sites = returns_.find(address); sites != returns_.end())
                std::ranges::for_each(sites->second, go);
            return true;
        case Op::token:
            go(instruction.target);
            return !may_begin(*code_.lexer, instruction.argument, next_byte);
        case Op::accept:
        case Op::advance:
        case Op::code_point:
        case Op::automaton:
        case Op::automaton_within:
        case Op::state:
        case Op::back_commit:
        case Op::except:
        case Op::seed:
        case Op::grow:
        case Op::grown: return false;
        default: for_each_edge(code_, address, [&](std::uint32_t to, bool) { go(to); }); return true;
        }
    });
}

} // namespace pegvm::vm
