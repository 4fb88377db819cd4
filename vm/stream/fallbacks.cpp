#include "vm/stream/fallbacks.hpp"

namespace pegvm::vm {
namespace {

// Trials that cost less than this are made after each piece of input. Dearer ones wait for a share of that.
constexpr std::size_t cheap_trials = 4096;
constexpr std::size_t cost_per_byte = 4;
// How many cells are copied in the time of a step.
constexpr std::size_t cells_per_step = 8;
// In a list that recurses on the right, each entry's trial returns through all before it, which is quadratic.
// So deep entries are first judged by their code, and a trial that passes too many counts for nothing.
constexpr std::size_t first_deep_entry = 64;
constexpr std::size_t most_entries_passed = 1024;

} // namespace

const Instruction& fallback_of(const Runnable& code, const Backtrack& entry) {
    const std::vector<Instruction>& all = code.code().instructions;
    const Instruction* next = &all[code.instruction_at(entry.address)];
    while (next->op == Op::restore_state || next->op == Op::jump)
        next = next->op == Op::jump ? &all[next->target] : next + 1;
    return *next;
}

std::size_t Fallbacks::prune(Matcher& matcher, const Runnable& code, std::string_view text, bool exact) {
    const std::span<const Backtrack> entries = matcher.entries();
    std::size_t entry = matcher.count_given_up();
    given_up_.resize(entry);
    noted_ = std::min(noted_, entry);
    const auto position_of = [&](std::size_t index) {
        return matcher.dropped() + static_cast<std::size_t>(entries[index].position - matcher.bounds.begin);
    };
    const std::size_t length = matcher.dropped() + text.size();
    if (entry == entries.size() || (!exact && entry == put_off_entry_ &&
                                    position_of(entry) == put_off_position_ && length < put_off_until_))
        return entry;

    has_begun_ = false;
    cost_ = 0;
    for (std::optional<Doom> doom; entry < entries.size() && (doom = judge(matcher, code, text, entry));
         ++entry) {
        if (entry == given_up_.size() && doom->farthest < matcher.farthest()) {
            matcher.give_up(entry);
            given_up_.push_back(std::move(doom->record));
        }
    }
    put_off_entry_ = given_up_.size();
    put_off_position_ = put_off_entry_ < entries.size() ? position_of(put_off_entry_) : 0;
    put_off_until_ = cost_ > cheap_trials ? length + cost_ / cost_per_byte : 0;
    return entry;
}

std::optional<Fallbacks::Doom> Fallbacks::judge(const Matcher& matcher, const Runnable& code,
                                                std::string_view text, std::size_t entry) {
    const Backtrack& judged = matcher.entries()[entry];
    const Instruction& fallback = fallback_of(code, judged);
    ++cost_;
    // A lookahead and a growing seed return to their entries when they succeed.
    if (code.instruction_at(judged.address) == fail_address || fallback.op == Op::grown)
        return std::nullopt;
    const auto start = static_cast<std::size_t>(judged.position - matcher.bounds.begin);
    if (fallback.op != Op::unclosed) {
        if (entry < first_deep_entry || start == text.size())
            return try_entry(matcher, code, text, entry);
        if (!dead_ends_)
            dead_ends_ = std::make_unique<DeadEnds>(code.code());
        if (!dead_ends_->fails_at_once(code.instruction_at(judged.address), *judged.position))
            return try_entry(matcher, code, text, entry);
        // No enclosure ends without consuming.
        return Doom{start, {entry <= given_up_.size() ? given_up_[entry - 1].open : 0}};
    }
    // An enclosure is noted only if the farthest position is reached after it begins.
    const std::size_t farthest_before =
        std::max(static_cast<std::size_t>(judged.cells[-1].number), matcher.dropped()) - matcher.dropped();
    return Doom{std::max(start, farthest_before),
                {entry, {&code.code().enclosures[fallback.argument], matcher.dropped() + start}}};
}

std::optional<Fallbacks::Doom> Fallbacks::try_entry(const Matcher& matcher, const Runnable& code,
                                                    std::string_view text, std::size_t entry) {
    if (!trial_) {
        trial_ = std::make_unique<Trial>(memory_, stacks_);
        session_.watch(trial_->steps);
    }
    Matcher& trial = trial_->matcher;
    const std::uint64_t granted = Allowance({}, text.size()).hasty_steps();
    trial_->steps.grant(granted);
    if (!std::exchange(has_begun_, true)) {
        trial.begin(code.code(), text, 0, session_.options().limits.max_depth, nullptr);
        trial.extend(text, false);
        trial_->intact = 0;
        cost_ += matcher.state_size() / cells_per_step;
    }
    trial.registers.steps = trial_->steps.left;
    trial.fail_into(matcher, entry, trial_->intact);
    const std::size_t start = trial.offset();
    bool has_ended = false;
    try {
        has_ended = code.run(trial);
    } catch (const LimitExceeded& exceeded) {
        if (exceeded.limit == Limit::cancelled)
            throw;
        cost_ += granted;
        return std::nullopt;
    }
    const std::int64_t spent =
        static_cast<std::int64_t>(granted) - trial.registers.steps - trial_->steps.reserve;
    // The rewinding to where it was rejected reads nothing.
    const auto rewound = static_cast<std::int64_t>(start) - static_cast<std::int64_t>(trial.offset());
    cost_ += static_cast<std::size_t>(std::max<std::int64_t>(spent - rewound, 0));
    if (trial.is_suspended() || (has_ended && (session_.options().prefix || trial.offset() == text.size())))
        return std::nullopt;
    const std::size_t rejected_at = has_ended ? 0 : trial.entries().size();
    trial_->intact = rejected_at;
    if (entry - rejected_at > most_entries_passed)
        return std::nullopt;
    return Doom{std::max(trial.farthest(), has_ended ? trial.offset() : 0),
                {rejected_at < given_up_.size() ? given_up_[rejected_at].open : 0}};
}

std::optional<Mismatch::Open> Fallbacks::open_at(std::size_t entry, std::size_t dropped) const {
    if (entry >= given_up_.size() || given_up_[entry].open == 0)
        return std::nullopt;
    Mismatch::Open open = given_up_[given_up_[entry].open].opening;
    open.position -= std::min(open.position, dropped);
    return open;
}

void Fallbacks::note_openers(const Matcher& matcher, std::string_view text, std::size_t count,
                             const Locate& locate) {
    const Alphabet alphabet = session_.alphabet();
    for (; noted_ < given_up_.size(); ++noted_) {
        Mismatch::Open& opening = given_up_[noted_].opening;
        if (opening.enclosure == nullptr)
            continue;
        const std::size_t start = opening.position - std::min(opening.position, matcher.dropped());
        const std::size_t opener =
            find_opener(*opening.enclosure, text.substr(0, matcher.farthest()), alphabet, start);
        if (opener >= count)
            return;
        opening.note =
            std::make_shared<const Error::Note>(still_open(*opening.enclosure, locate(opener), opener));
    }
}

} // namespace pegvm::vm
