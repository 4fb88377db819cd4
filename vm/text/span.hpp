#pragma once

#include "vm/support/byte_set.hpp"
#include "vm/support/cpu.hpp"

#include <array>
#include <bit>
#include <cstdint>

#if defined(__x86_64__)
#include <emmintrin.h>
#elif defined(PEGVM_NEON)
#include <arm_neon.h>
#endif

namespace pegvm::vm {

// A set of bytes laid out for matching: one load tests a byte, and two shuffles test sixteen.
struct alignas(16) SpanSet {
    SpanSet() = default;
    explicit SpanSet(const ByteSet& bytes);

    bool has(std::uint8_t byte) const { return members[byte] != 0; }

    // Bit H of entry L marks the ASCII byte 0xHL. A shuffle yields no mark for the other bytes, so the
    // marked bytes are the members or the non-members, whichever are all ASCII.
    std::array<std::uint8_t, 16> marks{};
    // Turns a mask of unmarked bytes into a mask of non-members.
    std::uint32_t flip = 0;
    // False without SSSE3 or NEON, and for a set that has some bytes above ASCII and lacks others.
    bool vectorised = false;
    // Vectorised, and of a few ASCII bytes such as spaces or digits. Its runs often repeat their length.
    bool is_small = false;
    std::array<std::uint8_t, 256> members{};
};

// The first byte at or after `at` that is not in the set, or `end`. Suits long runs.
const std::uint8_t* span_long(const SpanSet& set, const std::uint8_t* at, const std::uint8_t* end);

#if defined(__x86_64__)
constexpr int bits_per_stop = 1;

// A bit for each of the 16 bytes at `at` that is not in a vectorised set.
[[gnu::always_inline]] inline std::uint32_t find_non_members(const SpanSet& set, const std::uint8_t* at) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    const __m128i high = _mm_and_si128(_mm_srli_epi16(bytes, 4), _mm_set1_epi8(15));
    __m128i marks = _mm_load_si128(reinterpret_cast<const __m128i*>(set.marks.data()));
    __m128i bits = _mm_set_epi64x(0, static_cast<long long>(0x8040201008040201ULL));
    // The intrinsic would not inline into callers built for plain x86-64. Volatile keeps the shuffles
    // behind the test of `vectorised`.
    asm volatile("pshufb %1, %0" : "+x"(marks) : "x"(bytes));
    asm volatile("pshufb %1, %0" : "+x"(bits) : "x"(high));
    const __m128i unmarked = _mm_cmpeq_epi8(_mm_and_si128(marks, bits), _mm_setzero_si128());
    return static_cast<std::uint32_t>(_mm_movemask_epi8(unmarked)) ^ set.flip;
}
#elif defined(PEGVM_NEON)
constexpr int bits_per_stop = 4;

// The same, with four bits for each: NEON cannot gather a bit from each byte, but it can narrow them to
// nibbles.
[[gnu::always_inline]] inline std::uint64_t find_non_members(const SpanSet& set, const std::uint8_t* at) {
    const uint8x16_t bytes = vld1q_u8(at);
    const uint8x16_t marks = vqtbl1q_u8(vld1q_u8(set.marks.data()), vandq_u8(bytes, vdupq_n_u8(15)));
    const uint8x16_t bits =
        vqtbl1q_u8(vcombine_u8(vcreate_u8(0x8040201008040201), vdup_n_u8(0)), vshrq_n_u8(bytes, 4));
    const uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(vtstq_u8(marks, bits)), 4);
    const std::uint64_t marked = vget_lane_u64(vreinterpret_u64_u8(nibbles), 0);
    return set.flip != 0 ? marked : ~marked;
}
#endif

// Gives `length`, and keeps it as the next guess. When the guess is right, a predicted branch lets the
// processor go on with it, and not wait for the length to be worked out.
[[gnu::always_inline]] inline std::size_t through_guess(std::size_t length, std::uint8_t& guess) {
    std::size_t guessed = guess;
    // Without this barrier the compiler would use `length`, knowing that the two are equal.
    asm volatile("" : "+r"(guessed));
    if (length == guess) [[likely]]
        return guessed;
    guess = static_cast<std::uint8_t>(length);
    return length;
}

// The same result as `span_long`, inline for the short runs that make up most input. `guess` is a byte that
// the caller keeps for this place in its code.
[[gnu::always_inline]] inline const std::uint8_t* span(const SpanSet& set, const std::uint8_t* at,
                                                       const std::uint8_t* end,
                                                       [[maybe_unused]] std::uint8_t* guess = nullptr) {
#if defined(__x86_64__) || defined(PEGVM_NEON)
    if (end - at >= 34) [[likely]] {
        if (!set.has(at[0]))
            return at;
        if (!set.has(at[1]))
            return at + 1;
        if (bits_per_stop == 1 && guess != nullptr && set.is_small) {
            if (const auto stops = find_non_members(set, at + 2) | find_non_members(set, at + 18) << 16)
                return at + 2 + through_guess(std::countr_zero(stops), *guess);
            at += 34;
        } else if (set.vectorised) [[likely]] {
            if (const auto stops = find_non_members(set, at + 2))
                return at + 2 + std::countr_zero(stops) / bits_per_stop;
            if (const auto stops = find_non_members(set, at + 18))
                return at + 18 + std::countr_zero(stops) / bits_per_stop;
            at += 34;
        }
    }
#endif
    return at != end && set.has(*at) ? span_long(set, at + 1, end) : at;
}

} // namespace pegvm::vm
