#pragma once

#include "vm/support/buffer.hpp"

#include <string_view>

namespace pegvm::vm {

// A stretch of the input, perhaps empty, that stands for whatever a site of the grammar matches.
struct Patch {
    // The patch's offset in the patched text, where it takes one byte.
    std::uint32_t place;
    // The range of the input that the patch covers.
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t site;
};

// The input with patches in it. A patch is a byte that valid UTF-8 never has, so nothing but a `hook` matches
// it, and since it takes up room, loops and memoisation need no special case.
//
// Trying a patch must not move the rest of the input. The buffer therefore holds the patched text so far,
// then a gap, then the untouched input, and the latest patch leaps the gap. A *place* is an offset into the
// patched text, an *offset* one into the input, and a *position* one into the buffer.
class PatchedText {
public:
    // The buffer is three times the input, and its positions have 32 bits.
    static constexpr std::size_t longest_input = 1'000'000'000;

    explicit PatchedText(MemoryBudget& memory) : buffer_(memory), patches_(memory) {}

    void reset(std::string_view input);

    // Makes the patch the latest, hiding any at or after its place, until the next call or `extend`.
    void try_patch(const Patch& patch);
    // Keeps the patch that is being tried, and drops those that it hides.
    void keep();
    // Moves the input up to the offset into the patched text, across the gap, and returns the offset's place.
    std::uint32_t extend(std::uint32_t offset);

    // Moves all the rest of the input across the gap.
    void complete() { extend(static_cast<std::uint32_t>(input_.size())); }

    // The text that the matcher is to run on.
    std::string_view text() const { return {buffer_.data(), leaps_ ? buffer_.size() : filled_}; }
    // The patch at the position, or null, and the position after it.
    const Patch* patch_at(std::uint32_t position) const;
    std::uint32_t after(const Patch& patch) const {
        return leaps_ && &patch == &latest_ ? tail_ + patch.end : patch.place + 1;
    }
    // The first position from this one on that holds a patch, or SIZE_MAX.
    std::size_t next_patch(std::size_t from) const;
    const Patch* last_patch() const;
    bool is_full() const { return patches_.size() > input_.size(); }

    std::uint32_t place_of(std::uint32_t position) const;
    std::uint32_t offset_of(std::uint32_t place) const;

private:
    void untry();
    const Patch* first_kept_from(std::uint32_t place) const;

    std::string_view input_;
    Buffer<char> buffer_;
    // Where the untouched input starts, and where the patched text so far ends.
    std::uint32_t tail_ = 0;
    std::uint32_t filled_ = 0;
    Buffer<Patch> patches_;
    Patch latest_{};
    bool leaps_ = false;
    char displaced_ = 0;
};

} // namespace pegvm::vm
