#include "vm/text/span.hpp"

#include <algorithm>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace pegvm::vm {
namespace {

#if defined(__x86_64__)
// Stops at the first non-member, or when fewer than 32 bytes are left.
[[gnu::target("avx2")]] const std::uint8_t* span_avx2(const SpanSet& set, const std::uint8_t* at,
                                                      const std::uint8_t* end) {
    const __m256i marks =
        _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.marks.data())));
    const __m256i bits = _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201ULL));
    const std::uint32_t flip = set.flip | set.flip << 16;
    for (; end - at >= 32; at += 32) {
        const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
        const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15));
        const __m256i marked =
            _mm256_and_si256(_mm256_shuffle_epi8(marks, bytes), _mm256_shuffle_epi8(bits, high));
        const int unmarked = _mm256_movemask_epi8(_mm256_cmpeq_epi8(marked, _mm256_setzero_si256()));
        if (const std::uint32_t stops = static_cast<std::uint32_t>(unmarked) ^ flip)
            return at + std::countr_zero(stops);
    }
    return at;
}
#endif

} // namespace

SpanSet::SpanSet(const ByteSet& bytes) {
    for (unsigned byte = 0; byte < 256; ++byte)
        members[byte] = bytes.has(byte) ? 1 : 0;
    constexpr ByteSet above_ascii = ByteSet::range(0x80, 0xFF);
    const bool marks_members = !bytes.intersects(above_ascii);
    vectorised = cpu_has_shuffle() && (marks_members || bytes.includes(above_ascii));
    flip = marks_members ? 0 : 0xFFFF;
    for (unsigned byte = 0; byte < 0x80; ++byte)
        if (bytes.has(byte) == marks_members)
            marks[byte % 16] |= static_cast<std::uint8_t>(1 << byte / 16);
    is_small = vectorised && marks_members &&
               std::ranges::all_of(marks, [](std::uint8_t highs) { return std::popcount(highs) <= 1; });
}

const std::uint8_t* span_long(const SpanSet& set, const std::uint8_t* at, const std::uint8_t* end) {
#if defined(__x86_64__)
    if (set.vectorised && end - at >= 32 && cpu_has_avx2()) {
        at = span_avx2(set, at, end);
        if (end - at >= 32)
            return at;
    }
#endif
#if defined(__x86_64__) || defined(PEGVM_NEON)
    if (set.vectorised)
        for (; end - at >= 16; at += 16)
            if (const auto stops = find_non_members(set, at))
                return at + std::countr_zero(stops) / bits_per_stop;
#endif
    while (at != end && set.has(*at))
        ++at;
    return at;
}

} // namespace pegvm::vm
