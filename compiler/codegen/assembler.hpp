#pragma once

#include "vm/match/code.hpp"

#include <map>

namespace pegvm::compiler {

// A place in the code, which may be jumped to before it is known.
struct Address {
    std::uint32_t label;
};

// Collects instructions, and stores equal operands only once in the pools.
class Assembler {
public:
    static constexpr Address fail{0};
    static constexpr Address reject{1};

    Assembler();

    Address new_address();
    void place(Address address);
    // Names the next instruction for the disassembler.
    void name(std::string name);
    // Emits a `choice`, and records the rule that it belongs to if `owner` is not null.
    void choice(Address failure, const std::string* owner);

    void emit(vm::Op op, std::uint32_t argument = 0, std::uint32_t operand = 0);
    void emit(vm::Op op, std::uint32_t argument, Address target) { emit(op, argument, target.label); }
    void emit(vm::Op op, Address target) { emit(op, 0, target); }

    std::uint32_t set(const vm::ByteSet& set) { return intern(set_ids_, code_.sets, set); }
    std::uint32_t literal(const std::string& text) { return intern(literal_ids_, code_.literals, text); }
    std::uint32_t code_points(const vm::CodePointSet& set) {
        return intern(code_point_ids_, code_.code_point_sets, set);
    }
    std::uint32_t automaton(const std::shared_ptr<const vm::Automaton>& automaton) {
        return intern(automaton_ids_, code_.automata, automaton);
    }
    std::uint32_t access(const vm::Access& access) { return intern(access_ids_, code_.accesses, access); }
    void use_lexer(const std::shared_ptr<const vm::Lexer>& lexer) { code_.lexer = lexer; }
    std::uint32_t memo(std::uint32_t group, const vm::StateUse& use) {
        code_.memo_uses.push_back(use);
        return append(code_.memo_groups, group);
    }
    std::uint32_t growth(const vm::Growth& growth) { return append(code_.growths, growth); }

    vm::MatchCode finish();

private:
    template <class T>
    static std::uint32_t append(std::vector<T>& pool, const T& item) {
        pool.push_back(item);
        return static_cast<std::uint32_t>(pool.size() - 1);
    }
    template <class T>
    static std::uint32_t intern(std::map<T, std::uint32_t>& ids, std::vector<T>& pool, const T& item) {
        const auto known = ids.find(item);
        return known != ids.end() ? known->second : ids[item] = append(pool, item);
    }

    vm::MatchCode code_;
    std::vector<std::uint32_t> addresses_;
    std::map<vm::ByteSet, std::uint32_t> set_ids_;
    std::map<std::string, std::uint32_t> literal_ids_;
    std::map<vm::Access, std::uint32_t> access_ids_;
    std::map<vm::CodePointSet, std::uint32_t> code_point_ids_;
    std::map<std::shared_ptr<const vm::Automaton>, std::uint32_t> automaton_ids_;
};

} // namespace pegvm::compiler
