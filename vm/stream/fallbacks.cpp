#include "vm/stream/fallbacks.hpp"

namespace pegvm::vm {
namespace {

// Trials that cost less than this are made after each piece of input. After costlier ones, the next
// wait until a byte has come for every few steps that they took.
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

std::size_t Fallbacks::prune(std::string_view text, bool exact) {
    const std::span<const Backtrack> entries = matcher_.entries();
    std::size_t entry = matcher_.first_uncut();
    cut_.resize(entry);
    noted_ = std::min(noted_, entry);
    const auto position_of = [&](std::size_t index) {
        return matcher_.dropped() + matcher_.offset_of(entries[index].position);
    };
    const std::size_t length = matcher_.dropped() + text.size();
    if (entry == entries.size() || (!exact && entry == put_off_entry_ &&
                                    position_of(entry) == put_off_position_ && length < put_off_until_))
        return entry;

    intact_.reset();
    cost_ = 0;
    for (std::optional<DeadEntry> dead; entry < entries.size() && (dead = judge(text, entry)); ++entry) {
        if (entry == cut_.size() && dead->farthest < matcher_.log.farthest()) {
            matcher_.cut(entry);
            cut_.push_back(std::move(dead->record));
        }
    }
    put_off_entry_ = cut_.size();
    put_off_position_ = put_off_entry_ < entries.size() ? position_of(put_off_entry_) : 0;
    put_off_until_ = cost_ > cheap_trials ? length + cost_ / cost_per_byte : 0;
    return entry;
}

std::optional<Fallbacks::DeadEntry> Fallbacks::judge(std::string_view text, std::size_t entry) {
    const Runnable& code = driver_.code();
    const Backtrack& judged = matcher_.entries()[entry];
    const Instruction& fallback = fallback_of(code, judged);
    ++cost_;
    // A lookahead and a growing seed return to their entries when they succeed.
    if (code.instruction_at(judged.address) == fail_address || fallback.op == Op::grown)
        return std::nullopt;
    const std::size_t start = matcher_.offset_of(judged.position);
    if (fallback.op != Op::unclosed) {
        if (entry < first_deep_entry || start == text.size())
            return try_entry(text, entry);
        if (!dead_ends_)
            dead_ends_ = std::make_unique<DeadEnds>(code.code());
        if (!dead_ends_->fails_at_once(code.instruction_at(judged.address), *judged.position))
            return try_entry(text, entry);
        // No enclosure ends without consuming.
        return DeadEntry{start, {entry <= cut_.size() ? cut_[entry - 1].open : 0}};
    }
    // An enclosure is noted only if the farthest position is reached after it begins.
    const std::size_t farthest_before =
        std::max(static_cast<std::size_t>(judged.cells[-1].number), matcher_.dropped()) - matcher_.dropped();
    return DeadEntry{std::max(start, farthest_before),
                     {entry, {&code.code().enclosures[fallback.argument], matcher_.dropped() + start}}};
}

std::optional<Fallbacks::DeadEntry> Fallbacks::try_entry(std::string_view text, std::size_t entry) {
    if (!trial_)
        trial_ = std::make_unique<Driver>(driver_.job, memory_);
    if (!intact_) {
        trial_->begin_trials(driver_, text);
        cost_ += matcher_.stack_size() / cells_per_step;
    }
    const Matcher& trial = trial_->matcher;
    const std::int64_t spent_before = trial.steps.spent();
    std::optional<bool> has_matched;
    try {
        has_matched = trial_->try_entry(driver_, entry, intact_.value_or(0));
    } catch (const LimitExceeded& exceeded) {
        if (exceeded.limit == Limit::cancelled)
            throw;
    }
    cost_ += static_cast<std::size_t>(std::max<std::int64_t>(trial.steps.spent() - spent_before, 0));
    if (!has_matched)
        return std::nullopt;
    const bool has_ended = *has_matched;
    if (trial.is_suspended() || (has_ended && (driver_.job.options.prefix || trial.offset() == text.size())))
        return std::nullopt;
    const std::size_t rejected_at = has_ended ? 0 : trial.entries().size();
    intact_ = rejected_at;
    if (entry - rejected_at > most_entries_passed)
        return std::nullopt;
    return DeadEntry{std::max(trial.log.farthest(), has_ended ? trial.offset() : 0),
                     {rejected_at < cut_.size() ? cut_[rejected_at].open : 0}};
}

std::optional<Mismatch::Open> Fallbacks::open_enclosure() const {
    const std::size_t entry = matcher_.entries().size();
    if (entry >= cut_.size() || cut_[entry].open == 0)
        return std::nullopt;
    Mismatch::Open open = cut_[cut_[entry].open].opening;
    open.position -= std::min(open.position, matcher_.dropped());
    return open;
}

void Fallbacks::note_openers(std::string_view text, std::size_t count, const Locate& locate) {
    const Alphabet alphabet = matcher_.code().alphabet;
    for (; noted_ < cut_.size(); ++noted_) {
        Mismatch::Open& opening = cut_[noted_].opening;
        if (opening.enclosure == nullptr)
            continue;
        const std::size_t start = opening.position - std::min(opening.position, matcher_.dropped());
        const std::size_t opener =
            find_opener(*opening.enclosure, text.substr(0, matcher_.log.farthest()), alphabet, start);
        if (opener >= count)
            return;
        opening.note =
            std::make_shared<const Error::Note>(still_open(*opening.enclosure, locate(opener), opener));
    }
}

} // namespace pegvm::vm
