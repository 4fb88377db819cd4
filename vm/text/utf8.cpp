// Validation follows Keiser and Lemire, "Validating UTF-8 in less than one instruction per byte": three
// nibble lookups classify each pair of neighbouring bytes, and a pair is wrong if all three agree on a fault.
#include "vm/text/utf8.hpp"

#include "vm/support/cpu.hpp"

#include <array>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(PEGVM_NEON)
#include <arm_neon.h>
#endif

namespace pegvm::vm {
namespace {

// The length of the well-formed sequence at `at`, or 0.
std::size_t sequence_length(const std::uint8_t* at, std::size_t available) {
    const std::uint8_t lead = at[0];
    if (lead < 0x80)
        return 1;
    const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead < 0xC2 || lead > 0xF4 || length > available)
        return 0;
    const std::uint8_t lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const std::uint8_t highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (at[1] < lowest || at[1] > highest)
        return 0;
    for (std::size_t i = 2; i < length; ++i)
        if (!is_continuation(at[i]))
            return 0;
    return length;
}

std::size_t find_invalid_from(std::string_view text, std::size_t offset) {
    while (offset < text.size()) {
        std::uint64_t word = 0;
        if (text.size() - offset >= sizeof word) {
            std::memcpy(&word, text.data() + offset, sizeof word);
            if ((word & 0x8080808080808080) == 0) {
                offset += sizeof word;
                continue;
            }
        }
        const std::size_t length = sequence_length(bytes_of(text) + offset, text.size() - offset);
        if (length == 0)
            return offset;
        offset += length;
    }
    return std::string_view::npos;
}

#if defined(__x86_64__) || defined(PEGVM_NEON)
// A fault is the pairs whose three nibbles all lie in its masks.
struct Fault {
    std::uint16_t first_high, first_low, second_high;
};
constexpr std::uint16_t any = 0xFFFF, ascii = 0x00FF, continuation = 0x0F00, lead = 0xF000;
constexpr std::array<Fault, 8> faults{{
    {lead, any, ascii | lead},         // cut short
    {ascii, any, continuation},        // no lead byte
    {1 << 0xC, 0x0003, continuation},  // two bytes, overlong
    {1 << 0xE, 1 << 0x0, 0x0300},      // three bytes, overlong
    {1 << 0xE, 1 << 0xD, 0x0C00},      // a surrogate
    {1 << 0xF, 0xFFE1, 0x0100},        // four bytes, overlong or too large
    {1 << 0xF, 0xFFF0, 0x0E00},        // too large
    {continuation, any, continuation}, // bit 7: right only as a third or fourth byte
}};

// For each value of the nibble, a bit for each fault that it allows. It is there twice, for both halves of
// AVX2.
template <std::uint16_t Fault::*Nibble>
constexpr std::array<std::uint8_t, 32> fault_table = [] {
    std::array<std::uint8_t, 32> bits{};
    for (std::size_t entry = 0; entry < bits.size(); ++entry)
        for (std::size_t fault = 0; fault < faults.size(); ++fault)
            bits[entry] |= static_cast<std::uint8_t>((faults[fault].*Nibble >> entry % 16 & 1) << fault);
    return bits;
}();
#endif

#if defined(__x86_64__)

template <std::uint16_t Fault::*Nibble>
[[gnu::target("avx2")]] __m256i faults_of(__m256i nibbles) {
    return _mm256_shuffle_epi8(
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(fault_table<Nibble>.data())),
        _mm256_and_si256(nibbles, _mm256_set1_epi8(15)));
}

// The text must have a whole vector. The last loads overlap, so that the length decides few branches.
[[gnu::target("avx2")]] bool has_only_ascii(std::string_view text) {
    __m256i bits = _mm256_setzero_si256();
    for (std::size_t round = 0; round < text.size(); round += 256) {
#pragma GCC unroll 8
        for (std::size_t offset = 0; offset < 256; offset += 32)
            bits |= _mm256_loadu_si256(
                reinterpret_cast<const __m256i*>(text.data() + std::min(round + offset, text.size() - 32)));
    }
    return _mm256_movemask_epi8(bits) == 0;
}

// An offset before which all is valid, except perhaps a sequence that the offset cuts.
[[gnu::target("avx2")]] std::size_t skip_valid_blocks(std::string_view text) {
    __m256i previous = _mm256_setzero_si256();
    std::size_t offset = 0;
    for (; text.size() - offset >= 32; offset += 32) {
        const __m256i block = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text.data() + offset));
        if (_mm256_movemask_epi8(_mm256_or_si256(block, previous)) != 0) {
            const __m256i straddle = _mm256_permute2x128_si256(previous, block, 0x21);
            const __m256i back1 = _mm256_alignr_epi8(block, straddle, 15);
            const __m256i back2 = _mm256_alignr_epi8(block, straddle, 14);
            const __m256i back3 = _mm256_alignr_epi8(block, straddle, 13);
            const __m256i found = faults_of<&Fault::first_high>(_mm256_srli_epi16(back1, 4)) &
                                  faults_of<&Fault::first_low>(back1) &
                                  faults_of<&Fault::second_high>(_mm256_srli_epi16(block, 4));
            const __m256i third_or_fourth = (_mm256_subs_epu8(back2, _mm256_set1_epi8(0xE0 - 0x80)) |
                                             _mm256_subs_epu8(back3, _mm256_set1_epi8(0xF0 - 0x80))) &
                                            _mm256_set1_epi8(-0x80);
            const __m256i wrong = found ^ third_or_fourth;
            if (_mm256_testz_si256(wrong, wrong) == 0)
                return offset;
        }
        previous = block;
    }
    // The last block overlaps the one before, so that a short record need not be finished byte by byte.
    const auto* last = reinterpret_cast<const __m256i*>(text.data() + text.size());
    return offset > 0 && _mm256_movemask_epi8(_mm256_loadu_si256(last - 1)) == 0 ? text.size() : offset;
}
#elif defined(PEGVM_NEON)
template <std::uint16_t Fault::*Nibble>
uint8x16_t faults_of(uint8x16_t nibbles) {
    return vqtbl1q_u8(vld1q_u8(fault_table<Nibble>.data()), nibbles);
}

// Not zero where a byte cannot follow those before it.
[[gnu::always_inline]] inline uint8x16_t wrong_bytes(uint8x16_t previous, uint8x16_t block) {
    const uint8x16_t back1 = vextq_u8(previous, block, 15);
    const uint8x16_t found = faults_of<&Fault::first_high>(vshrq_n_u8(back1, 4)) &
                             faults_of<&Fault::first_low>(back1 & vdupq_n_u8(15)) &
                             faults_of<&Fault::second_high>(vshrq_n_u8(block, 4));
    const uint8x16_t third_or_fourth = vcgeq_u8(vextq_u8(previous, block, 14), vdupq_n_u8(0xE0)) |
                                       vcgeq_u8(vextq_u8(previous, block, 13), vdupq_n_u8(0xF0));
    return found ^ (third_or_fourth & vdupq_n_u8(0x80));
}

bool has_only_ascii(uint8x16_t bytes) {
    return vmaxvq_u8(bytes) < 0x80;
}

// As above. It takes two vectors at a time, since testing one is the costly step.
std::size_t skip_valid_blocks(std::string_view text) {
    uint8x16_t previous = vdupq_n_u8(0);
    std::size_t offset = 0;
    for (; text.size() - offset >= 32; offset += 32) {
        const uint8x16_t first = vld1q_u8(bytes_of(text) + offset);
        const uint8x16_t second = vld1q_u8(bytes_of(text) + offset + 16);
        if (!has_only_ascii(previous | first | second) &&
            vmaxvq_u8(wrong_bytes(previous, first) | wrong_bytes(first, second)) != 0)
            return offset;
        previous = second;
    }
    const std::uint8_t* const end = bytes_of(text) + text.size();
    return offset > 0 && has_only_ascii(vld1q_u8(end - 32) | vld1q_u8(end - 16)) ? text.size() : offset;
}
#endif

} // namespace

bool is_ascii(std::string_view text) {
#if defined(__x86_64__)
    if (text.size() >= 32 && cpu_has_avx2())
        return has_only_ascii(text);
#endif
    std::uint64_t bits = 0;
    for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
        std::memcpy(&word, text.data(), sizeof word);
        bits |= word;
    }
    for (const char byte : text)
        bits |= static_cast<std::uint8_t>(byte);
    return (bits & 0x8080808080808080) == 0;
}

std::size_t find_invalid_utf8(std::string_view text) {
    constexpr std::size_t longest_message = 1024;
    if (text.size() <= longest_message && is_ascii(text))
        return std::string_view::npos;
    std::size_t offset = 0;
#if defined(__x86_64__)
    if (cpu_has_avx2())
        offset = skip_valid_blocks(text);
#elif defined(PEGVM_NEON)
    offset = skip_valid_blocks(text);
#endif
    while (offset > 0 && is_continuation(bytes_of(text)[--offset])) {
    }
    return find_invalid_from(text, offset);
}

} // namespace pegvm::vm
