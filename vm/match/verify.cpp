#include "vm/lexer/lexer.hpp"
#include "vm/match/code.hpp"
#include "vm/regex/automaton.hpp"
#include "vm/support/budget.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace pegvm::vm {
namespace {

void require(bool condition, const char* reason) {
    if (!condition)
        throw InvalidProgram{reason};
}

std::size_t argument_bound(const MatchCode& code, Argument argument) {
    switch (argument) {
    case Argument::none: return 1;
    case Argument::byte: return 256;
    case Argument::number:
    case Argument::back: return std::size_t{1} << 31;
    case Argument::set: return code.sets.size();
    case Argument::literal: return code.literals.size();
    case Argument::code_points: return code.code_point_sets.size();
    case Argument::automaton: return code.automata.size();
    case Argument::token: return code.lexer ? Lexer::kind_mask : 0;
    case Argument::memo: return code.memo_groups.size();
    case Argument::growth: return code.growths.size();
    case Argument::site: return code.sites.size();
    case Argument::waypoint: return code.waypoint_count;
    case Argument::enclosure: return code.enclosures.size();
    case Argument::access: return code.accesses.size();
    case Argument::state: return code.variables.empty() ? 0 : 1;
    case Argument::expectation: return code.expectations.size();
    }
    return 0;
}

void verify_operands(const MatchCode& code, const TagCheck& is_known_tag) {
    const std::vector<Instruction>& all = code.instructions;
    require(all.size() > start_address && all[fail_address].op == Op::fail &&
                all[reject_address].op == Op::reject,
            "the code does not begin as a program does");
    for (std::size_t address = 0; address < all.size(); ++address) {
        const Instruction& instruction = all[address];
        require(static_cast<std::size_t>(instruction.op) < op_infos.size(), "an unknown instruction");
        const OpInfo& op = info(instruction.op);
        require(instruction.argument < argument_bound(code, op.argument), "an argument is out of range");
        require(op.target != Target::address || instruction.target < all.size(), "a jump leaves the code");
        require(op.flow == Flow::stops || address + 1 < all.size(), "the code runs off its end");
        if (op.target == Target::tag || op.target == Target::leaf_tag)
            require(is_known_tag(instruction.target, op.target == Target::leaf_tag), "an unknown tag");
        require(instruction.op != Op::reach_in_state || !code.variables.empty(), "an unknown variable");
        require(instruction.op != Op::mark_state || code.is_locating, "an unknown tag");
        if (instruction.op == Op::dispatch)
            for (std::size_t arm = address + 1; arm <= address + instruction.argument; ++arm)
                require(arm < all.size() && all[arm].op == Op::arm, "a dispatch lacks an arm");
    }
    require(code.waypoint_count <= most_waypoints, "there are too many waypoints");
    for (const std::string& literal : code.literals)
        require(!literal.empty(), "an empty literal");
    for (const Delimiters& pair : code.delimiters)
        require(!pair.open.empty() && !pair.close.empty(), "an empty delimiter");
    for (const auto& automaton : code.automata)
        verify(*automaton);
    if (code.lexer)
        verify(*code.lexer);
}

void verify_variables(const MatchCode& code) {
    const auto check = [&](std::uint32_t variable) {
        require(variable < code.variables.size(), "an unknown variable");
    };
    const auto check_access = [&](const Access& access) {
        check(access.variable);
        require(access.action <= Access::Action::count && access.format <= NumberFormat::little_endian,
                "an unknown use of a variable");
    };
    require(code.variables.size() <= most_variables, "there are too many variables");
    require(code.variables.empty() || code.memo_uses.size() == code.memo_groups.size(),
            "a memoised routine lacks its variables");
    std::ranges::for_each(code.accesses, check_access);
    for (const Expectation& expectation : code.expectations)
        if (expectation.access)
            check_access(*expectation.access);
    const auto check_all = [&](const std::vector<std::uint32_t>& variables) {
        require(variables.size() <= most_variables, "there are too many variables");
        std::ranges::for_each(variables, check);
    };
    for (const StateUse& use : code.memo_uses) {
        check_all(use.reads);
        check_all(use.writes);
    }
    for (const Growth& growth : code.growths)
        check_all(growth.writes);
}

// The shapes that a routine's part of the stacks takes, interned so that equal shapes have equal ids.
class Shapes {
public:
    // The code before the first call has no return address below it.
    static constexpr std::uint32_t outermost = 0;

    std::uint32_t routine_entry() { return push(outermost, '.'); }

    std::uint32_t apply(std::uint32_t shape, std::string_view effect) {
        if (effect.empty())
            return shape;
        const std::size_t arrow = effect.find('>');
        // An end position is read from under the backtrack entries of the alternatives that test it.
        if (effect == "E>E") {
            std::uint32_t under = shape;
            while (links_[under].item == 'C')
                under = links_[under].below;
            require(links_[under].item == 'E', "an instruction finds the wrong thing on the stack");
            return shape;
        }
        for (std::size_t i = arrow; i-- > 0; shape = links_[shape].below)
            require(links_[shape].item == effect[i], "an instruction finds the wrong thing on the stack");
        for (const char item : effect.substr(arrow + 1))
            shape = push(shape, item);
        return shape;
    }

private:
    struct Link {
        std::uint32_t below;
        char item;
    };

    std::uint32_t push(std::uint32_t below, char item) {
        const auto [found, added] = ids_.try_emplace({below, item}, links_.size());
        if (added)
            links_.push_back({below, item});
        return found->second;
    }

    std::vector<Link> links_{{outermost, '\0'}};
    std::map<std::pair<std::uint32_t, char>, std::uint32_t> ids_;
};

void verify_stacks(const MatchCode& code) {
    constexpr std::uint32_t unvisited = UINT32_MAX;
    Shapes shapes;
    std::vector<std::uint32_t> shape_at(code.instructions.size(), unvisited);
    std::vector<std::uint32_t> pending{start_address};
    shape_at[start_address] = Shapes::outermost;
    while (!pending.empty()) {
        const std::uint32_t address = pending.back();
        pending.pop_back();
        const Op op = code.instructions[address].op;
        require(op != Op::arm, "a jump into a dispatch");
        const std::string_view effect = info(op).effect;
        const std::size_t slash = effect.find('/');
        const std::uint32_t onward = shapes.apply(shape_at[address], effect.substr(0, slash));
        for_each_edge(code, address, [&](std::uint32_t to, bool is_branch) {
            std::uint32_t shape = onward;
            if (is_branch && op == Op::call)
                shape = shapes.routine_entry();
            else if (is_branch && slash != std::string_view::npos)
                shape = shapes.apply(shape_at[address], effect.substr(slash + 1));
            // Failing needs nothing of the stacks.
            if (code.instructions[to].op == Op::fail || to == reject_address)
                return;
            if (shape_at[to] == unvisited) {
                shape_at[to] = shape;
                pending.push_back(to);
            }
            require(shape_at[to] == shape, "two paths meet with different stacks");
        });
    }
}

// Whether taking the edge consumes input or counts a step.
bool makes_headway(Op op, bool is_branch) {
    switch (op) {
    case Op::byte:
    case Op::set:
    case Op::literal:
    case Op::code_point:
    case Op::advance:
    case Op::token:
    case Op::automaton:
    case Op::progress:
    case Op::hook:
    case Op::back_commit: return !is_branch;
    case Op::take_byte:
    case Op::take_set:
    case Op::choice:
    case Op::count_down:
    case Op::grow: return is_branch;
    case Op::call:
    case Op::except: return true;
    default: return false;
    }
}

// Without the edges that make headway, the code must have no cycle.
void verify_loops(const MatchCode& code) {
    const auto size = static_cast<std::uint32_t>(code.instructions.size());
    const auto for_each_idle_edge = [&](std::uint32_t address, auto&& visit) {
        for_each_edge(code, address, [&](std::uint32_t to, bool is_branch) {
            if (!makes_headway(code.instructions[address].op, is_branch))
                visit(to);
        });
    };
    std::vector<std::uint32_t> incoming(size), ordered;
    for (std::uint32_t address = 0; address < size; ++address)
        for_each_idle_edge(address, [&](std::uint32_t to) { ++incoming[to]; });
    for (std::uint32_t address = 0; address < size; ++address)
        if (incoming[address] == 0)
            ordered.push_back(address);
    for (std::size_t done = 0; done < ordered.size(); ++done)
        for_each_idle_edge(ordered[done], [&](std::uint32_t to) {
            if (--incoming[to] == 0)
                ordered.push_back(to);
        });
    require(ordered.size() == size, "a loop neither consumes input nor counts a step");
}

// A lower bound on the bytes between the routine's start and the position, after an edge.
std::uint64_t consumed_after(const MatchCode& code, const Instruction& instruction, bool is_branch,
                             std::uint64_t before) {
    // A stream may let go of the text at any instruction that reads, so only what that one consumed is sure.
    if (code.is_locating && info(instruction.op).argument != Argument::back &&
        instruction.op != Op::mark_state)
        before = 0;
    switch (instruction.op) {
    case Op::byte:
    case Op::set:
    case Op::code_point:
    case Op::advance: return before + (is_branch ? 0 : 1);
    case Op::literal: return before + (is_branch ? 0 : code.literals[instruction.argument].size());
    case Op::take_byte:
    case Op::take_set: return before + (is_branch ? 1 : 0);
    case Op::choice: return before - (is_branch ? instruction.argument : 0);
    case Op::call: return is_branch ? 0 : before;
    case Op::back_commit:
    case Op::except:
    case Op::grow: return 0;
    default: return before;
    }
}

// An instruction that acts some bytes before the position must follow instructions that consumed them.
void verify_looking_back(const MatchCode& code) {
    std::vector<std::uint64_t> consumed(code.instructions.size(), UINT64_MAX);
    std::set<std::uint32_t> pending{start_address};
    consumed[start_address] = 0;
    while (!pending.empty()) {
        const std::uint32_t address = pending.extract(pending.begin()).value();
        const Instruction& instruction = code.instructions[address];
        require(info(instruction.op).argument != Argument::back || instruction.argument <= consumed[address],
                "an instruction looks back past what was consumed");
        for_each_edge(code, address, [&](std::uint32_t to, bool is_branch) {
            const std::uint64_t after = consumed_after(code, instruction, is_branch, consumed[address]);
            if (after < consumed[to]) {
                consumed[to] = after;
                pending.insert(to);
            }
        });
    }
}

} // namespace

void verify(const MatchCode& code, const TagCheck& is_known_tag) {
    verify_operands(code, is_known_tag);
    verify_variables(code);
    verify_stacks(code);
    verify_loops(code);
    verify_looking_back(code);
}

} // namespace pegvm::vm
