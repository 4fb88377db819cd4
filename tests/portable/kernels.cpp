// Holds the vector kernels against plain forms. Catch2 is not used, so that a cross compiler is all it needs.
#include "vm/text/span.hpp"
#include "vm/text/utf8.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <random>
#include <vector>

using namespace pegvm::vm;

namespace {

void require(bool truth, const char* what, std::string_view text = {}) {
    if (truth)
        return;
    std::printf("%s:", what);
    for (const char byte : text)
        std::printf(" %02X", static_cast<std::uint8_t>(byte));
    std::puts("");
    std::exit(1);
}

// Copies of a text at either end of a page whose neighbours cannot be read, so that a stray load is a crash.
std::array<std::string_view, 2> fenced(std::string_view text) {
    static const auto size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    static char* const page = [] {
        void* const pages = mmap(nullptr, 3 * size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        require(pages != MAP_FAILED, "mmap failed");
        char* const middle = static_cast<char*>(pages) + size;
        require(mprotect(middle, size, PROT_READ | PROT_WRITE) == 0, "mprotect failed");
        return middle;
    }();
    require(2 * text.size() <= size, "the text is too long");
    char* const last = page + size - text.size();
    text.copy(page, text.size());
    text.copy(last, text.size());
    return {{{page, text.size()}, {last, text.size()}}};
}

// A sequence is well formed exactly when it is the encoding of the scalar value that it decodes to.
std::size_t first_invalid_by_round_trip(std::string_view text) {
    for (std::size_t offset = 0; offset < text.size();) {
        const std::uint8_t* at = bytes_of(text) + offset;
        const char32_t code_point = decode_utf8(at, bytes_of(text) + text.size());
        char room[4];
        const std::string_view encoded(room, encode_utf8(code_point, room));
        const bool scalar = code_point <= max_code_point && (code_point < 0xD800 || code_point > 0xDFFF);
        if (!scalar || !text.substr(offset).starts_with(encoded))
            return offset;
        offset += encoded.size();
    }
    return std::string_view::npos;
}

void check_utf8(std::string_view text) {
    const std::size_t wanted = first_invalid_by_round_trip(text);
    for (const std::string_view copy : fenced(text))
        require(find_invalid_utf8(copy) == wanted, "find_invalid_utf8 is wrong", text);
}

void check_damaged_utf8() {
    const std::string valid[] = {"a",         "abcdefghijklmnopqrstuvwxyz", "é", "\u0800", "\uD7FF", "😀",
                                 "\U0010FFFF"};
    const std::string edges = "\x7F\x80\x8F\x90\x9F\xA0\xBF\xC0\xC1\xC2\xDF\xE0\xED\xEF\xF0\xF4\xF5\xFF";
    std::mt19937 random(1);
    for (int round = 0; round < 30000; ++round) {
        std::string text;
        for (auto pieces = random() % 30; pieces > 0; --pieces)
            text += valid[random() % std::size(valid)];
        const std::size_t at = random() % (text.size() + 1);
        for (auto damage = random() % 5; damage > 0; --damage)
            text.insert(at, 1, edges[random() % edges.size()]);
        check_utf8(text);
    }
}

void check_cut_utf8() {
    for (const std::string_view cut : {"\x80", "\xC3", "\xE2\x82", "\xF0\x9F\x98"})
        for (std::size_t before = 0; before < 100; ++before)
            for (std::size_t after = 0; after < 70; ++after)
                check_utf8(std::string(before, 'a').append(cut).append(after, 'a'));
}

// The tables judge two bytes at a time. Each pair gets what would complete it, across the edges of vectors.
void check_every_pair() {
    for (unsigned first = 0x7F; first < 256; ++first)
        for (unsigned second = 0; second < 256; ++second)
            for (const std::size_t before : {15, 31}) {
                std::string text(before, 'a');
                text += {static_cast<char>(first), static_cast<char>(second)};
                check_utf8(text.append(first < 0xE0 ? 0 : first < 0xF0 ? 1 : 2, '\x80').append(40, 'a'));
            }
}

void check_span(const ByteSet& bytes, const SpanSet& set, std::string_view text) {
    std::size_t wanted = 0;
    while (wanted < text.size() && bytes.has(bytes_of(text)[wanted]))
        ++wanted;
    for (const std::string_view copy : fenced(text)) {
        const std::uint8_t *const at = bytes_of(copy), *const end = at + copy.size();
        require(span_long(set, at, end) == at + wanted, "span_long is wrong", text);
        require(span(set, at, end) == at + wanted, "span is wrong", text);
        // The first guess is mostly wrong, and the second is right.
        std::uint8_t guess = 3;
        for (int time = 0; time < 2; ++time)
            require(span(set, at, end, &guess) == at + wanted, "span is wrong with a guess", text);
    }
}

// Runs of each length, which end with the text or with each byte in turn.
void check_set(const ByteSet& bytes, std::mt19937& random) {
    const SpanSet set(bytes);
    std::string members;
    for (unsigned byte = 0; byte < 256; ++byte)
        if (bytes.has(byte))
            members += static_cast<char>(byte);
    for (unsigned round = 0; round < 1024; ++round) {
        std::string text;
        while (!members.empty() && text.size() < round % 103)
            text += members[random() % members.size()];
        check_span(bytes, set, text);
        text += static_cast<char>(round);
        for (auto more = random() % 70; more > 0; --more)
            text += static_cast<char>(random());
        check_span(bytes, set, text);
    }
}

void check_spans() {
    const ByteSet ascii = ByteSet::range(0, 0x7F), all = ByteSet::all_bytes();
    std::vector<ByteSet> sets{
        {}, ascii, ByteSet::of(' '), ByteSet::of(0), ByteSet::range('0', '9'), ByteSet::range('a', 0xE9)};
    std::mt19937 random(2);
    for (unsigned sparseness = 2; sparseness < 40; sparseness += 4) {
        ByteSet& bytes = sets.emplace_back();
        for (unsigned byte = 0; byte < 0x80; ++byte)
            if (random() % sparseness == 0)
                bytes.add(byte);
    }
    for (const ByteSet& bytes : sets) {
        check_set(bytes, random);
        check_set(all - bytes, random);
    }
#if defined(__aarch64__)
    require(SpanSet(ascii).vectorised && SpanSet(all - ascii).vectorised, "NEON is not in use");
#endif
}

} // namespace

int main() {
    check_damaged_utf8();
    check_cut_utf8();
    check_every_pair();
    check_spans();
}
