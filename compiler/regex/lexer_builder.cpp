// The subset construction without priorities: a token is its language, so `'a'* "ab"` matches aaab.
#include "compiler/regex/lexer_builder.hpp"

#include "compiler/regex/character_classes.hpp"
#include "compiler/regex/nfa_builder.hpp"

#include <map>
#include <utility>

namespace pegvm::compiler::regex {
namespace {

using vm::Lexer;
using vm::NfaOp;
using StateSet = std::vector<std::uint32_t>;

constexpr std::size_t most_states = 200'000;
constexpr std::size_t most_spans = 255;

class LexerBuilder {
public:
    LexerBuilder(const std::vector<Term>& tokens, std::size_t work_allowed)
        : wins_(tokens.size()), most_work_(work_allowed) {
        std::map<CodePointSet, std::uint32_t> set_ids;
        for (std::uint32_t kind = 0; kind < tokens.size(); ++kind) {
            const vm::Nfa nfa = build_linear_nfa(tokens[kind]);
            const auto base = static_cast<std::uint32_t>(states_.size());
            starts_.push_back(base + nfa.start);
            for (vm::NfaState state : nfa.states) {
                state.next += base;
                state.other += base;
                if (state.op == NfaOp::accept) {
                    state.operand = kind;
                } else if (state.op == NfaOp::consume) {
                    const auto [entry, added] = set_ids.try_emplace(nfa.sets[state.operand], sets_.size());
                    if (added)
                        sets_.push_back(entry->first);
                    state.operand = entry->second;
                }
                states_.push_back(state);
            }
            if (states_.size() > most_work_ / 10)
                break;
        }
        visited_in_.resize(states_.size());
    }

    std::optional<BuiltLexer> build() {
        std::optional<Partition> partition = partition_characters(sets_, most_work_);
        if (!partition || starts_.size() < wins_.size())
            return std::nullopt;
        lexer_.classes = std::move(partition->classes);
        width_ = lexer_.classes.class_count;
        for (const CodePointSet& set : sets_) {
            std::vector<std::uint32_t>& classes = classes_of_.emplace_back();
            for (std::uint32_t column = 1; column < width_; ++column)
                if (set.has(partition->examples[column]))
                    classes.push_back(column);
        }
        // The start state has a row of its own even if the same subset occurs again, since the start accepts
        // no token.
        const StateSet start = closure(starts_);
        state_of({});
        subsets_.push_back(&start);
        for (std::size_t row = 0; row < subsets_.size(); ++row) {
            add_row(*subsets_[row], row == 1);
            if (work_ > most_work_ || subsets_.size() > most_states)
                return std::nullopt;
        }
        return BuiltLexer{std::make_shared<const Lexer>(std::move(lexer_)), std::move(wins_)};
    }

private:
    // The states that consume or accept, among those that the given ones lead to without consuming.
    StateSet closure(StateSet pending) {
        StateSet found;
        ++closures_;
        while (!pending.empty()) {
            const std::uint32_t index = pending.back();
            pending.pop_back();
            if (std::exchange(visited_in_[index], closures_) == closures_)
                continue;
            ++work_;
            const vm::NfaState& state = states_[index];
            if (state.op == NfaOp::consume || state.op == NfaOp::accept)
                found.push_back(index);
            else
                pending.push_back(state.next);
            if (state.op == NfaOp::fork)
                pending.push_back(state.other);
        }
        std::ranges::sort(found);
        return found;
    }

    std::uint32_t state_of(StateSet subset) {
        const auto [entry, added] = rows_.try_emplace(std::move(subset), subsets_.size() * width_);
        if (added)
            subsets_.push_back(&entry->first);
        return entry->second;
    }

    void add_row(const StateSet& subset, bool is_start) {
        const auto self = static_cast<std::uint32_t>(lexer_.rows.size());
        std::vector<StateSet> targets(width_);
        std::uint32_t accepted = 0;
        for (const std::uint32_t index : subset) {
            const vm::NfaState& state = states_[index];
            if (state.op == NfaOp::consume)
                for (const std::uint32_t column : classes_of_[state.operand])
                    targets[column].push_back(state.next);
            else if (accepted == 0 && !is_start)
                wins_[(accepted = state.operand + 1) - 1] = true;
        }
        lexer_.rows.push_back(accepted);
        for (std::uint32_t column = 1; column < width_; ++column)
            lexer_.rows.push_back(targets[column].empty() ? 0
                                                          : state_of(closure(std::move(targets[column]))));
        work_ += width_;

        const ByteSet loop = spannable_bytes(
            lexer_.classes, [&](std::uint8_t column) { return lexer_.rows[self + column] == self; });
        if (self != 0 && !loop.empty() && lexer_.spans.size() < most_spans) {
            lexer_.spans.emplace_back(loop);
            lexer_.rows[self] |= static_cast<std::uint32_t>(lexer_.spans.size()) << Lexer::span_shift;
        }
    }

    // The tokens' NFAs, one after another, with the kind as the operand of each `accept`.
    std::vector<vm::NfaState> states_;
    StateSet starts_;
    std::vector<CodePointSet> sets_;
    std::vector<std::vector<std::uint32_t>> classes_of_;
    std::vector<std::size_t> visited_in_;
    std::size_t closures_ = 0;

    Lexer lexer_;
    std::uint32_t width_ = 0;
    std::map<StateSet, std::uint32_t> rows_;
    std::vector<const StateSet*> subsets_;
    std::vector<bool> wins_;
    std::size_t most_work_;
    std::size_t work_ = 0;
};

} // namespace

std::optional<BuiltLexer> build_lexer(const std::vector<Term>& tokens, std::size_t work_allowed) {
    return LexerBuilder(tokens, work_allowed).build();
}

bool ends_lexing(const Lexer& lexer, std::string_view text, std::uint32_t kind) {
    std::uint32_t state = lexer.classes.class_count;
    for (const std::uint8_t *at = vm::bytes_of(text), *end = at + text.size(); at != end;)
        state = lexer.rows[state + lexer.classes.class_of(vm::decode_utf8(at, end))];
    const auto row = lexer.rows.begin() + state;
    return *row == kind + 1 && std::all_of(row + 1, row + lexer.classes.class_count,
                                           [](std::uint32_t target) { return target == 0; });
}

} // namespace pegvm::compiler::regex
