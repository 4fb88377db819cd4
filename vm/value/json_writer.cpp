#include "vm/value/json_writer.hpp"

#include "vm/value/number_text.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace pegvm::vm {
namespace {

constexpr std::size_t buffer_size = std::size_t{64} << 10;
// Strings are escaped in pieces of this size. Each byte may become six.
constexpr std::size_t piece_size = 512;
// `begin_item` leaves room for a number or a string of one piece, with its punctuation.
constexpr std::size_t item_room = 6 * piece_size + number_text_room;

bool needs_escape(char byte) {
    return static_cast<unsigned char>(byte) < 0x20 || byte == '"' || byte == '\\';
}

char* write_escape(char byte, char* out) {
    constexpr std::string_view short_forms = "\"\\\b\f\n\r\t";
    *out++ = '\\';
    if (const std::size_t index = short_forms.find(byte); index != short_forms.npos) {
        *out++ = "\"\\bfnrt"[index];
        return out;
    }
    out = std::copy_n("u00", 3, out);
    *out++ = static_cast<char>('0' + (byte >> 4));
    *out++ = "0123456789abcdef"[byte & 15];
    return out;
}

#if defined(__SSE2__)
// A bit for each byte that needs an escape.
unsigned find_escapes(__m128i bytes) {
    const __m128i controls = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(0x1F)), bytes);
    const __m128i quotes = _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"'));
    const __m128i backslashes = _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\'));
    return static_cast<unsigned>(
        _mm_movemask_epi8(_mm_or_si128(controls, _mm_or_si128(quotes, backslashes))));
}

unsigned copy_block(const char* from, char* to) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to), bytes);
    return find_escapes(bytes);
}

template <class Word>
Word copy_word(const char* from, char* to) {
    Word word;
    std::memcpy(&word, from, sizeof word);
    std::memcpy(to, &word, sizeof word);
    return word;
}

// Copies the text, and tells whether it needs no escapes. The loads overlap, so that none reads past the
// text's end.
[[gnu::always_inline]] inline bool copy_plain(const char* from, std::size_t size, char* to) {
    if (size >= 16) {
        for (std::size_t at = 0; at + 16 < size; at += 16)
            if (copy_block(from + at, to + at) != 0)
                return false;
        return copy_block(from + size - 16, to + size - 16) == 0;
    }
    if (size >= 8)
        return find_escapes(_mm_set_epi64x(copy_word<long long>(from, to),
                                           copy_word<long long>(from + size - 8, to + size - 8))) == 0;
    if (size >= 4) {
        const int head = copy_word<int>(from, to);
        return find_escapes(
                   _mm_set_epi32(head, head, head, copy_word<int>(from + size - 4, to + size - 4))) == 0;
    }
    return size == 0 || !(needs_escape(to[0] = from[0]) || needs_escape(to[size / 2] = from[size / 2]) ||
                          needs_escape(to[size - 1] = from[size - 1]));
}
#else
bool copy_plain(const char* from, std::size_t size, char* to) {
    std::copy_n(from, size, to);
    return std::none_of(from, from + size, needs_escape);
}
#endif

char* escape_piece(std::string_view piece, char* out) {
    const char* at = piece.data();
    const char* const end = at + piece.size();
#if defined(__SSE2__)
    while (end - at >= 16) {
        const int plain = std::countr_zero(copy_block(at, out) | 1U << 16);
        at += plain;
        out += plain;
        if (plain != 16)
            out = write_escape(*at++, out);
    }
#endif
    for (; at != end; ++at) {
        if (needs_escape(*at))
            out = write_escape(*at, out);
        else
            *out++ = *at;
    }
    return out;
}

} // namespace

JsonWriter::JsonWriter(Sink sink, bool pretty)
    : sink_(std::move(sink)), buffer_(std::make_unique_for_overwrite<char[]>(buffer_size)),
      out_(buffer_.get()), end_(out_ + buffer_size), pretty_(pretty) {}

[[gnu::noinline]] char* JsonWriter::drain(char* out) {
    out_ = buffer_.get();
    if (out != out_)
        sink_({out_, static_cast<std::size_t>(out - out_)});
    return out_;
}

inline char* JsonWriter::room(char* out, std::size_t bytes) {
    return static_cast<std::size_t>(end_ - out) < bytes ? drain(out) : out;
}

[[gnu::noinline]] char* JsonWriter::break_line(char* out) {
    *out++ = '\n';
    for (std::size_t left = 2 * depth_; left != 0;) {
        const std::size_t spaces = std::min(left, item_room);
        out = std::fill_n(room(out, spaces), spaces, ' ');
        left -= spaces;
    }
    return room(out, item_room);
}

[[gnu::always_inline]] inline char* JsonWriter::begin_item() {
    const Place place = place_;
    const bool breaks = pretty_ && place != Place::after_key;
    char* out = room(out_, item_room);
    *out = ',';
    out += place == Place::after_value ? 1 : 0;
    return breaks ? break_line(out) : out;
}

[[gnu::noinline]] char* JsonWriter::write_escaped(std::string_view text, char* out) {
    for (std::size_t at = 0; at < text.size(); at += piece_size)
        out = escape_piece(text.substr(at, piece_size), room(out, item_room));
    return out;
}

[[gnu::always_inline]] inline char* JsonWriter::write_quoted(std::string_view text, char* out) {
    *out++ = '"';
    const bool copied = text.size() <= piece_size && copy_plain(text.data(), text.size(), out);
    out = copied ? out + text.size() : write_escaped(text, out);
    *out++ = '"';
    return out;
}

void JsonWriter::open(char bracket) {
    char* out = begin_item();
    *out++ = bracket;
    out_ = out;
    ++depth_;
    place_ = Place::after_bracket;
}

void JsonWriter::close(char bracket) {
    --depth_;
    char* out = room(out_, 1);
    if (pretty_ && place_ != Place::after_bracket)
        out = break_line(out);
    *out++ = bracket;
    out_ = out;
    place_ = Place::after_value;
}

void JsonWriter::key(std::string_view name) {
    char* out = write_quoted(name, begin_item());
    out[0] = ':';
    out[1] = ' ';
    out_ = out + (pretty_ ? 2 : 1);
    place_ = Place::after_key;
}

void JsonWriter::scalar(Value value) {
    char* out = begin_item();
    if (value.is_string())
        out = write_quoted(value.as_string(), out);
    else if (value.kind() == Kind::real && std::isfinite(value.as_double()))
        out = write_float(value.as_double(), out);
    else if (value.kind() == Kind::int64 || value.kind() == Kind::uint64)
        out = write_number(value, out);
    else if (value.kind() == Kind::boolean)
        out = value.as_bool() ? std::copy_n("true", 4, out) : std::copy_n("false", 5, out);
    else
        out = std::copy_n("null", 4, out);
    out_ = out;
    place_ = Place::after_value;
}

void JsonWriter::verbatim(std::string_view number) {
    resume(std::ranges::copy(number, begin_item()).out);
}

void JsonWriter::string(std::string_view text) {
    out_ = write_quoted(text, begin_item());
    place_ = Place::after_value;
}

char* JsonWriter::append_string(std::string_view text, char* out) {
    return write_quoted(text, room(out, item_room));
}

void JsonWriter::integer(std::int64_t number) {
    scalar(make_int(number));
}

void JsonWriter::boolean(bool truth) {
    scalar(make_bool(truth));
}

[[gnu::flatten]] void JsonWriter::value(Value value) {
    walk(value, levels_, Visitor{*this});
}

void JsonWriter::end_line() {
    out_ = room(out_, 1);
    *out_++ = '\n';
    place_ = Place::after_key;
}

void JsonWriter::flush() {
    drain(out_);
}

void JsonWriter::reset() {
    out_ = buffer_.get();
    depth_ = 0;
    place_ = Place::after_key;
}

} // namespace pegvm::vm
