#include "vm/match/bindings.hpp"

namespace pegvm::vm {
namespace {

// Records of one kind bind much the same texts, so a few are worth keeping from one match to the next.
constexpr std::size_t most_stack_bytes_kept = 16 << 10;

} // namespace

void Bindings::reset(std::size_t variables, bool keeps_stacks) {
    height_ = 0;
    values_.assign(variables, Stacks::empty);
    const std::size_t used = stacks.bytes_used();
    if (used == 0 || (used > most_stack_bytes_kept && !keeps_stacks))
        stacks.clear();
}

std::uint32_t Bindings::end_text(std::uint64_t handle) {
    if (handle >= height_ || trail_[handle].variable != text_start)
        throw InvalidProgram{"a text to bind has no start"};
    height_ -= handle + 1 == height_ ? 1 : 0;
    return trail_[handle].before;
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
    return fits ? key << 1 | 1 : pack(variables, stacks.pushed(Stacks::empty, ~context)) << 1;
}

Stacks::Id Bindings::pack(std::span<const std::uint32_t> variables, Stacks::Id onto) {
    for (const std::uint32_t variable : variables)
        onto = stacks.pushed(onto, std::uint64_t{variable} << 32 | values_[variable]);
    return onto;
}

void Bindings::unpack(Stacks::Id packed) {
    for (; packed != Stacks::empty; packed = stacks.below(packed)) {
        const std::uint64_t both = stacks.top_number(packed);
        set(static_cast<std::uint32_t>(both >> 32), static_cast<Stacks::Id>(both));
    }
}

void Bindings::restore(const Saved& saved) {
    std::ranges::copy(saved.values, values_.data());
    for (const Change& change : saved.trail)
        log(change);
}

} // namespace pegvm::vm
