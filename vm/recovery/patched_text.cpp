#include "vm/recovery/patched_text.hpp"

#include "vm/match/code.hpp"

#include <utility>

namespace pegvm::vm {

void PatchedText::reset(std::string_view input) {
    input_ = input;
    // Each patch adds at most one byte, and `is_full` bounds their number.
    tail_ = static_cast<std::uint32_t>(2 * input.size() + 4);
    buffer_.assign(tail_ + input.size(), static_cast<char>(patch_byte));
    input.copy(buffer_.data(), input.size());
    input.copy(buffer_.data() + tail_, input.size());
    filled_ = static_cast<std::uint32_t>(input.size());
    patches_.clear();
    leaps_ = false;
}

void PatchedText::untry() {
    if (std::exchange(leaps_, false))
        buffer_[latest_.place] = displaced_;
}

void PatchedText::try_patch(const Patch& patch) {
    untry();
    latest_ = patch;
    leaps_ = true;
    displaced_ = std::exchange(buffer_[patch.place], static_cast<char>(patch_byte));
}

void PatchedText::keep() {
    patches_.resize(static_cast<std::size_t>(first_kept_from(latest_.place) - patches_.begin()));
    patches_.push_back(latest_);
    displaced_ = static_cast<char>(patch_byte);
    filled_ = latest_.place + 1;
}

std::uint32_t PatchedText::extend(std::uint32_t offset) {
    untry();
    if (patches_.empty())
        return offset;
    const Patch& last = patches_.back();
    filled_ = last.place + 1 + (offset - last.end);
    input_.copy(buffer_.data() + last.place + 1, offset - last.end, last.end);
    return filled_;
}

const Patch* PatchedText::first_kept_from(std::uint32_t place) const {
    return std::partition_point(patches_.begin(), patches_.end(),
                                [&](const Patch& patch) { return patch.place < place; });
}

const Patch* PatchedText::patch_at(std::uint32_t position) const {
    if (leaps_ && position >= latest_.place)
        return position == latest_.place ? &latest_ : nullptr;
    if (static_cast<std::uint8_t>(buffer_[position]) != patch_byte)
        return nullptr;
    const Patch* found = first_kept_from(position);
    return found != patches_.end() && found->place == position ? found : nullptr;
}

std::size_t PatchedText::next_patch(std::size_t from) const {
    const Patch* kept = first_kept_from(static_cast<std::uint32_t>(from));
    const std::size_t next = kept != patches_.end() ? kept->place : SIZE_MAX;
    if (!leaps_)
        return next;
    return from <= latest_.place ? std::min<std::size_t>(next, latest_.place) : SIZE_MAX;
}

const Patch* PatchedText::last_patch() const {
    return leaps_ ? &latest_ : patches_.empty() ? nullptr : patches_.end() - 1;
}

std::uint32_t PatchedText::place_of(std::uint32_t position) const {
    if (!leaps_ || position <= latest_.place)
        return position;
    // Only a regex automaton that ran into the buffer's gap can stop inside the gap.
    return latest_.place + 1 + (std::max(position, after(latest_)) - after(latest_));
}

std::uint32_t PatchedText::offset_of(std::uint32_t place) const {
    const Patch* next = first_kept_from(place);
    const Patch* before = leaps_ && place > latest_.place ? &latest_
                          : next != patches_.begin()      ? next - 1
                                                          : nullptr;
    return before != nullptr ? before->end + (place - before->place - 1) : place;
}

} // namespace pegvm::vm
