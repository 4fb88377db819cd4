#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

// Short texts read a word at a time, which is quicker than a call of memcmp.
namespace pegvm::python {

template <class Word>
std::uint64_t word_at(const char* bytes) {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

// Two words that between them hold all of a text of up to 16 bytes, and the ends of a longer one.
struct Ends {
    std::uint64_t first = 0;
    std::uint64_t last = 0;

    bool operator==(const Ends&) const = default;
};

[[gnu::always_inline]] inline Ends ends_of(std::string_view text) {
    const char *first = text.data(), *end = first + text.size();
    if (text.size() >= 8)
        return {word_at<std::uint64_t>(first), word_at<std::uint64_t>(end - 8)};
    if (text.size() >= 4)
        return {word_at<std::uint32_t>(first), word_at<std::uint32_t>(end - 4)};
    if (text.size() >= 2)
        return {word_at<std::uint16_t>(first), word_at<std::uint16_t>(end - 2)};
    return {text.empty() ? 0 : word_at<std::uint8_t>(first), 0};
}

// Whether two texts of one size, whose ends are the same, are the same between them too.
inline bool is_same_between_ends(std::string_view text, const char* other) {
    for (std::size_t at = 8; at + 8 < text.size(); at += 8)
        if (word_at<std::uint64_t>(text.data() + at) != word_at<std::uint64_t>(other + at))
            return false;
    return true;
}

// Its high bits are the best.
inline std::uint64_t hash_of(Ends ends, std::uint64_t more) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
    return ((ends.first * golden ^ ends.last) + more) * golden;
}

} // namespace pegvm::python
