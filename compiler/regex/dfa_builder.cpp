#include "compiler/regex/dfa_builder.hpp"

#include "compiler/regex/character_classes.hpp"
#include "vm/regex/pike_vm.hpp"

#include <map>
#include <set>

namespace pegvm::compiler::regex {
namespace {

using vm::ByteSet;
using vm::Dfa;
using vm::Nfa;

constexpr std::size_t max_states = 4096;
constexpr std::size_t max_transitions = std::size_t{UINT16_MAX} + 1;
constexpr std::size_t max_spans = 32;
// Counted in set lookups and visits to NFA states.
constexpr std::size_t max_work = 1'000'000;

// A DFA state is all that the Pike VM remembers between two characters.
struct Subset {
    std::vector<std::uint32_t> threads;
    // The previous character. One character represents all those that no lookbehind tells apart.
    char32_t previous;
    bool at_start;
    friend auto operator<=>(const Subset&, const Subset&) = default;
};

class DfaBuilder {
public:
    explicit DfaBuilder(const Nfa& nfa) : nfa_(nfa) {}

    std::optional<Dfa> build() && {
        std::optional<Partition> partition = partition_characters(nfa_.sets, max_work);
        if (!partition)
            return std::nullopt;
        dfa_.classes = std::move(partition->classes);
        examples_ = std::move(partition->examples);
        const bool looks_behind = group_classes_from_behind();
        const bool tests_start =
            std::any_of(nfa_.states.begin(), nfa_.states.end(),
                        [](const vm::NfaState& state) { return state.op == vm::NfaOp::at_start; });
        state_of({{}, vm::text_edge, false});
        for (std::size_t column = 0; column < (looks_behind ? examples_.size() : 1); ++column)
            dfa_.starts.push_back(state_of({{nfa_.start}, seen_from_behind_[column], tests_start}));
        for (std::size_t row = 0; row < subsets_.size(); ++row) {
            add_row(*subsets_[row]);
            if (subsets_.size() > max_states || subsets_.size() * examples_.size() > max_transitions ||
                work_ > max_work)
                return std::nullopt;
            add_span(row * examples_.size());
        }
        return std::move(dfa_);
    }

private:
    // Returns whether the previous character ever matters.
    bool group_classes_from_behind() {
        std::set<std::uint32_t> tested;
        for (const vm::NfaState& state : nfa_.states)
            if (state.op == vm::NfaOp::peek && state.backward)
                tested.insert(state.operand);
        std::map<std::vector<bool>, char32_t> groups;
        for (const char32_t example : examples_) {
            std::vector<bool> memberships;
            memberships.reserve(tested.size());
            for (const std::uint32_t set : tested)
                memberships.push_back(nfa_.sets[set].has(example));
            seen_from_behind_.push_back(groups.try_emplace(memberships, example).first->second);
        }
        return groups.size() > 1;
    }

    // The result overflows only for a DFA that is too large, and is about to be abandoned.
    std::uint16_t state_of(Subset subset) {
        const auto state = static_cast<std::uint16_t>(subsets_.size() * examples_.size());
        const auto [entry, added] = states_.try_emplace(std::move(subset), state);
        if (added)
            subsets_.push_back(&entry->first);
        return entry->second;
    }

    void add_row(const Subset& from) {
        for (std::size_t column = 0; column < examples_.size() && work_ <= max_work; ++column) {
            const vm::PikeVm::Step step =
                pike_vm_.step(nfa_, from.threads, {from.previous, examples_[column], from.at_start});
            work_ += step.states_visited;
            Dfa::Transition transition{.accepts = step.accepts};
            if (!step.threads.empty())
                transition.target =
                    state_of({{step.threads.begin(), step.threads.end()}, seen_from_behind_[column], false});
            dfa_.transitions.push_back(transition);
        }
    }

    // Lets a state skip over the bytes that lead back to it.
    void add_span(std::size_t state) {
        if (state == 0 || dfa_.spans.size() == max_spans)
            return;
        const std::span<Dfa::Transition> row(dfa_.transitions.data() + state, examples_.size());
        // Skipping loses the matches that end on the way, unless a longer one is sure to replace them.
        const bool always_accepts =
            std::all_of(row.begin(), row.end(), [](const Dfa::Transition& each) { return each.accepts; });
        const auto skips = [&](std::uint8_t column) {
            return row[column].target == state && (always_accepts || !row[column].accepts);
        };
        const ByteSet bytes = spannable_bytes(dfa_.classes, skips);
        if (bytes.empty())
            return;
        dfa_.spans.emplace_back(bytes);
        for (Dfa::Transition& transition : row)
            if (transition.target == state)
                transition.span = static_cast<std::uint8_t>(dfa_.spans.size());
    }

    const Nfa& nfa_;
    Dfa dfa_;
    vm::MemoryBudget memory_;
    vm::PikeVm pike_vm_{memory_};
    // For each class, one of its characters, and the one that stands for it in a subset.
    std::vector<char32_t> examples_;
    std::vector<char32_t> seen_from_behind_;
    std::map<Subset, std::uint16_t> states_;
    std::vector<const Subset*> subsets_;
    std::size_t work_ = 0;
};

} // namespace

std::optional<Dfa> build_dfa(const Nfa& nfa) {
    return DfaBuilder(nfa).build();
}

} // namespace pegvm::compiler::regex
