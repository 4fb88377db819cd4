#include "vm/regex/backtracker.hpp"

namespace pegvm::vm {
namespace {

char32_t folded(const std::vector<CaseFold>& folds, char32_t code_point) {
    const auto found = std::partition_point(folds.begin(), folds.end(),
                                            [&](const CaseFold& fold) { return fold.from < code_point; });
    return found != folds.end() && found->from == code_point ? found->to : code_point;
}

} // namespace

const std::uint8_t* Backtracker::match(const Nfa& nfa, const std::uint8_t* begin, const std::uint8_t* at,
                                       const std::uint8_t* end, Alphabet alphabet, bool& saw_end,
                                       const std::uint8_t* limit) {
    nfa_ = &nfa;
    begin_ = begin;
    start_ = at;
    end_ = end;
    alphabet_ = alphabet;
    saw_end_ = &saw_end;
    stack_.clear();
    steps_.spend(nfa.register_count);
    registers_.assign(nfa.register_count, 0);
    const std::uint8_t* longest = nullptr;
    for (Path path{at, nfa.start, true};;) {
        steps_.spend(1);
        const NfaState& state = nfa.states[path.state];
        if (state.op == NfaOp::accept) {
            if (path.at < start_)
                throw InvalidProgram{"a regex match ends before its start"};
            if (limit == nullptr || path.at == limit)
                return path.at;
            if (path.at < limit && (longest == nullptr || path.at > longest))
                longest = path.at;
        }
        if (!execute(state, path) && !backtrack(path))
            return longest;
    }
}

inline bool Backtracker::execute(const NfaState& state, Path& path) {
    const Path before = path;
    path.state = state.next;
    switch (state.op) {
    case NfaOp::accept: return false;
    case NfaOp::consume:
        path.advanced = true;
        return nfa_->sets[state.operand].has(read(path.at, state.backward));
    case NfaOp::peek: {
        const std::uint8_t* at = path.at;
        return nfa_->sets[state.operand].has(read(at, state.backward)) != state.negated;
    }
    case NfaOp::at_start: return path.at == start_;
    case NfaOp::fork: push(EntryKind::alternative, {path.at, state.other, path.advanced}); break;
    case NfaOp::enter_loop: path.advanced = false; break;
    case NfaOp::leave_loop: return path.advanced;
    case NfaOp::consume_run: consume_run(nfa_->sets[state.operand], path); break;
    case NfaOp::look:
        push(EntryKind::look, before);
        path.state = state.other;
        break;
    case NfaOp::end_look: return end_look(path);
    case NfaOp::clear:
        steps_.spend(state.count);
        for (std::uint32_t i = 0; i < state.count; ++i)
            set_register(state.operand + i, 0);
        break;
    case NfaOp::save: set_register(state.operand, path.at - begin_ + 1); break;
    case NfaOp::backreference: return match_backreference(state, path);
    case NfaOp::begin_count: {
        // Required iterations beyond one for each byte left, plus two, must be empty and change nothing. They
        // are skipped.
        const std::uint64_t useful = (state.backward ? path.at - begin_ : end_ - path.at) + 2;
        set_register(state.operand, state.count > useful ? state.count - useful : 0);
        break;
    }
    case NfaOp::increment: set_register(state.operand, registers_[state.operand] + 1); break;
    case NfaOp::branch_below:
        if (registers_[state.operand] < state.count)
            path.state = state.other;
        break;
    }
    return true;
}

inline bool Backtracker::backtrack(Path& path) {
    for (; !stack_.empty(); stack_.pop_back()) {
        Entry& entry = stack_.back();
        path = entry.path;
        switch (entry.kind) {
        case EntryKind::alternative: stack_.pop_back(); return true;
        case EntryKind::run: {
            const std::uint8_t* const floor = begin_ + entry.value;
            read_backward(entry.path.at, floor, alphabet_);
            path.at = entry.path.at;
            if (path.at == floor)
                stack_.pop_back();
            else
                path.advanced = true;
            return true;
        }
        case EntryKind::look:
            if (const NfaState& look = nfa_->states[path.state]; look.negated) {
                path.state = look.next;
                stack_.pop_back();
                return true;
            }
            break;
        case EntryKind::undo: registers_[path.state] = entry.value; break;
        }
    }
    return false;
}

void Backtracker::consume_run(const CodePointSet& set, Path& path) {
    const std::uint8_t* const floor = path.at;
    for (const std::uint8_t* at = floor; at != end_ && set.has(alphabet_.read(at, end_));)
        path.at = at;
    *saw_end_ = *saw_end_ || path.at == end_;
    if (path.at == floor)
        return;
    steps_.spend(path.at - floor);
    push(EntryKind::run, path, floor - begin_);
    path.advanced = true;
}

// A lookaround is never re-entered, so its remaining alternatives are dropped. What it captured stays until
// backtracking undoes it.
bool Backtracker::end_look(Path& path) {
    Entry* inside = stack_.end();
    while (inside != stack_.begin() && inside[-1].kind != EntryKind::look)
        --inside;
    if (inside == stack_.begin())
        throw InvalidProgram{"a regex ends a lookaround that it did not begin"};
    steps_.spend(stack_.end() - inside);
    path = inside[-1].path;
    const Entry* const kept = std::remove_if(
        inside - 1, stack_.end(), [](const Entry& entry) { return entry.kind != EntryKind::undo; });
    stack_.resize(kept - stack_.begin());
    const NfaState& look = nfa_->states[path.state];
    path.state = look.next;
    return !look.negated;
}

bool Backtracker::match_backreference(const NfaState& state, Path& path) {
    const std::uint64_t from = registers_[state.operand];
    const std::uint64_t to = registers_[state.operand + 1];
    // A group that has captured nothing stands for the empty text.
    if (from == 0 || to <= from)
        return true;
    if (to - 1 > static_cast<std::uint64_t>(end_ - begin_))
        throw InvalidProgram{"a regex refers to text past the end"};
    const std::uint8_t* first = begin_ + (from - 1);
    const std::uint8_t* last = begin_ + (to - 1);
    while (first != last) {
        steps_.spend(1);
        const char32_t wanted =
            state.backward ? read_backward(last, first, alphabet_) : read_forward(first, last, alphabet_);
        const char32_t found = read(path.at, state.backward);
        if (wanted != found &&
            !(state.ignore_case && folded(nfa_->case_folds, wanted) == folded(nfa_->case_folds, found)))
            return false;
    }
    path.advanced = true;
    return true;
}

inline char32_t Backtracker::read(const std::uint8_t*& at, bool backward) const {
    *saw_end_ = *saw_end_ || (!backward && at == end_);
    return backward ? read_backward(at, begin_, alphabet_) : read_forward(at, end_, alphabet_);
}

inline void Backtracker::push(EntryKind kind, Path path, std::uint64_t value) {
    constexpr std::uint64_t value_mask = (std::uint64_t{1} << 56) - 1;
    stack_.push_back({path, value & value_mask, kind});
}

void Backtracker::set_register(std::uint32_t index, std::uint64_t value) {
    if (registers_[index] == value)
        return;
    // Nothing can be undone without an entry to go back to, so a plain counted loop needs no memory.
    if (!stack_.empty())
        push(EntryKind::undo, {.state = index}, registers_[index]);
    registers_[index] = value;
}

} // namespace pegvm::vm
