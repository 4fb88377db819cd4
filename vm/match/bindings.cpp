#include "vm/match/bindings.hpp"

#include "vm/match/access.hpp"

#include <bitset>

namespace pegvm::vm {
namespace {

// Records of one kind bind much the same texts, so a few are worth keeping from one match to the next.
constexpr std::size_t most_stack_bytes_kept = 16 << 10;

} // namespace

void Bindings::begin(std::size_t variables, PackedState state, bool keeps_ids) {
    height_ = 0;
    trail_.clear();
    values_.assign(variables, Stacks::empty);
    excerpt_ = {};
    stacks_ = state.stacks != nullptr ? state.stacks : &own_stacks_;
    const std::size_t used = stacks_->bytes_used();
    if (used == 0 || (used > most_stack_bytes_kept && !keeps_ids && state.stacks == nullptr))
        stacks_->clear();
    unpack(state.pack);
}

std::size_t Bindings::bind(std::uint32_t variable, bool pushes, std::string_view input, std::size_t start,
                           std::size_t length) {
    const Stacks::Id below = pushes ? values_[variable] : Stacks::empty;
    if (length <= Stacks::longest_short_text) {
        set(variable, stacks_->pushed(below, {input.data() + start, length}));
        return length;
    }
    const std::size_t used = stacks_->bytes_used();
    set(variable, stacks_->pushed(below, input, start, length, excerpt_));
    return stacks_->bytes_used() - used;
}

std::uint32_t Bindings::end_text(std::uint64_t handle) {
    const bool is_latest = handle + 1 == height_ && !trail_.empty();
    Change* const start =
        is_latest ? &trail_.back() : std::ranges::lower_bound(trail_, handle, {}, &Change::height);
    if (start == trail_.end() || start->height != handle || start->variable != text_start)
        throw InvalidProgram{"a text to bind has no start"};
    start->variable = text_ended;
    if (is_latest) {
        trail_.pop_back();
        --height_;
    }
    return start->before;
}

// The ids are usually so small that they fit side by side, which spares interning. The lowest bit tells
// which.
std::uint32_t Bindings::key_of(std::span<const std::uint32_t> variables, std::uint64_t context) {
    const std::size_t width = 31 / static_cast<std::uint32_t>(variables.size());
    std::uint32_t key = 0;
    bool fits = context == 0;
    for (const std::uint32_t variable : variables) {
        key = key << width | values_[variable];
        fits = fits && values_[variable] >> width == 0;
    }
    return fits ? key << 1 | 1 : pack(variables, stacks_->pushed(Stacks::empty, ~context)) << 1;
}

Stacks::Id Bindings::pack(std::span<const std::uint32_t> variables, Stacks::Id onto) {
    for (const std::uint32_t variable : variables)
        onto = stacks_->pushed(onto, PackedVariable{variable, values_[variable]}.number());
    return onto;
}

Stacks::Id Bindings::pack_all(std::span<const Stacks::Id> values) const {
    Stacks::Id all = Stacks::empty;
    for (std::uint32_t variable = 0; variable < values.size(); ++variable)
        if (values[variable] != Stacks::empty)
            all = stacks_->pushed(all, PackedVariable{variable, values[variable]}.number());
    return all;
}

void Bindings::unpack(Stacks::Id packed) {
    for (; packed != Stacks::empty; packed = stacks_->below(packed)) {
        const auto [variable, value] = PackedVariable::on_top_of(*stacks_, packed);
        if (variable >= values_.size())
            throw InvalidProgram{"its forms disagree on the variables"};
        set(variable, value);
    }
}

void Bindings::restore(const Saved& saved) {
    std::ranges::copy(saved.values, values_.data());
    trail_.clear();
    trail_.append(saved.trail.data(), saved.trail.size());
    height_ = saved.height;
}

// Between two of the heights, only the first change of each variable is ever undone to any effect.
void Bindings::let_go(std::uint32_t count, std::vector<std::uint32_t> heights) {
    visit_offsets(trail_, [count](std::uint32_t& start) { start -= count; });
    excerpt_ = {};
    std::ranges::sort(heights);
    std::bitset<most_variables> changed;
    auto next = heights.begin();
    std::size_t kept = 0;
    for (const Change change : trail_) {
        for (; next != heights.end() && *next <= change.height; ++next)
            changed.reset();
        if (change.variable == text_ended || (change.variable != text_start && changed[change.variable]))
            continue;
        if (change.variable != text_start)
            changed.set(change.variable);
        trail_[kept++] = change;
    }
    trail_.resize(kept);
}

void Bindings::move_with(StackCopier& copier) {
    for (Stacks::Id& value : values_)
        value = copier.copy(value);
    for (Change& change : trail_)
        if (change.variable < text_ended)
            change.before = copier.copy(change.before);
}

} // namespace pegvm::vm
