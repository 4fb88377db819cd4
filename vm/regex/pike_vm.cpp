#include "vm/regex/pike_vm.hpp"

#include <utility>

namespace pegvm::vm {

const std::uint8_t* PikeVm::match(const Nfa& nfa, const std::uint8_t* begin, const std::uint8_t* at,
                                  const std::uint8_t* end, Alphabet alphabet, StepBudget& steps,
                                  bool& saw_end, Pause* pause, const std::uint8_t* limit) {
    seeks_longest_ = limit != nullptr;
    const std::uint8_t* const last = seeks_longest_ ? std::min(limit, end) : end;
    if (at > last)
        return nullptr;
    const std::uint8_t *const start = at, *match = nullptr;
    if (pause != nullptr && pause->read > 0) {
        at += pause->read;
        match = pause->match_from(start);
    } else {
        threads_.assign(1, nfa.start);
    }
    Surroundings surroundings{.previous = character_before(at, begin, alphabet), .at_start = at == start};
    for (;;) {
        const std::uint8_t* const position = at;
        if (position == end && pause != nullptr) {
            saw_end = true;
            pause->note(start, at, match);
            return nullptr;
        }
        surroundings.next = read_forward(at, end, alphabet);
        const Step result = step(nfa, {threads_.data(), threads_.size()}, surroundings);
        steps.spend(result.states_visited);
        if (result.accepts)
            match = position;
        saw_end = saw_end || position == end;
        if (result.threads.empty() || position >= last)
            return match;
        threads_.clear();
        threads_.append(result.threads.data(), result.threads.size());
        surroundings = {.previous = surroundings.next, .at_start = false};
    }
}

PikeVm::Step PikeVm::step(const Nfa& nfa, std::span<const std::uint32_t> threads, Surroundings surroundings) {
    if (visits_.size() < nfa.states.size())
        visits_.assign(nfa.states.size(), {});
    ++step_number_;
    states_visited_ = 0;
    survivors_.clear();
    bool accepts = false;
    for (auto state = threads.begin(); state != threads.end() && (!accepts || seeks_longest_); ++state)
        accepts = follow(nfa, {*state, true}, surroundings) || accepts;
    return {{survivors_.data(), survivors_.size()}, accepts, states_visited_};
}

// Walks, best first, the paths that consume nothing. Tells whether one accepts.
bool PikeVm::follow(const Nfa& nfa, Path path, Surroundings surroundings) {
    const auto is_first = [&](std::uint64_t& visit) {
        return std::exchange(visit, step_number_) != step_number_;
    };
    pending_.clear();
    for (bool accepts = false;;) {
        const NfaState& state = nfa.states[path.state];
        bool alive = is_first(visits_[path.state].by_path[path.advanced ? 1 : 0]);
        ++states_visited_;
        if (alive) {
            switch (state.op) {
            case NfaOp::accept:
                if (!seeks_longest_)
                    return true;
                accepts = true;
                alive = false;
                break;
            case NfaOp::consume:
                if (nfa.sets[state.operand].has(surroundings.next) &&
                    is_first(visits_[state.next].as_survivor))
                    survivors_.push_back(state.next);
                alive = false;
                break;
            case NfaOp::peek: {
                const char32_t adjacent = state.backward ? surroundings.previous : surroundings.next;
                alive = nfa.sets[state.operand].has(adjacent) != state.negated;
                break;
            }
            case NfaOp::at_start: alive = surroundings.at_start; break;
            case NfaOp::fork: pending_.push_back({state.other, path.advanced}); break;
            case NfaOp::enter_loop: path.advanced = false; break;
            case NfaOp::leave_loop: alive = path.advanced; break;
            default: throw InvalidProgram{"a regex operation needs the backtracker"};
            }
        }
        if (alive) {
            path.state = state.next;
        } else if (pending_.empty()) {
            return accepts;
        } else {
            path = pending_.back();
            pending_.pop_back();
        }
    }
}

} // namespace pegvm::vm
