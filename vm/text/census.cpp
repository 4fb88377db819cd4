#include "vm/text/census.hpp"

#include "vm/support/cpu.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace pegvm::vm {
namespace {

using Lanes = std::int8_t __attribute__((vector_size(32)));

// A comparison gives -1 in each lane where it holds. The lanes are added up before they can overflow.
[[gnu::always_inline]] inline Census census_of_blocks(std::string_view text) {
    constexpr std::size_t most_rounds = 127;
    Census census;
    while (!text.empty()) {
        Lanes feeds{}, returns{}, continuations{}, leads{};
        for (std::size_t round = 0; round < most_rounds && !text.empty(); ++round) {
            Lanes bytes{};
            if (text.size() >= sizeof bytes) [[likely]]
                std::memcpy(&bytes, text.data(), sizeof bytes);
            else
                std::memcpy(&bytes, text.data(), text.size());
            text.remove_prefix(std::min(text.size(), sizeof bytes));
            feeds -= bytes == '\n';
            returns -= bytes == '\r';
            continuations -= bytes < static_cast<std::int8_t>(0xC0);
            leads -= (bytes & static_cast<std::int8_t>(0xF0)) == static_cast<std::int8_t>(0xF0);
        }
        for (std::size_t lane = 0; lane < sizeof(Lanes); ++lane) {
            census.line_feeds += static_cast<std::uint8_t>(feeds[lane]);
            census.carriage_returns += static_cast<std::uint8_t>(returns[lane]);
            census.continuations += static_cast<std::uint8_t>(continuations[lane]);
            census.four_byte_leads += static_cast<std::uint8_t>(leads[lane]);
        }
    }
    return census;
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] Census census_with_avx2(std::string_view text) {
    return census_of_blocks(text);
}
#endif

} // namespace

Census take_census(std::string_view text) {
#if defined(__x86_64__)
    if (cpu_has_avx2())
        return census_with_avx2(text);
#endif
    return census_of_blocks(text);
}

} // namespace pegvm::vm
