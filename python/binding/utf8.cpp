#include "python/binding/utf8.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace pegvm::python {
namespace {

// Loops over this many characters become vector instructions.
constexpr std::ptrdiff_t block = 8;
constexpr std::uint64_t high_bits = 0x8080808080808080;

std::uint64_t block_at(const void* bytes) {
    std::uint64_t word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

// The high bit of each byte whose bits begin with `ones` ones.
std::uint64_t leading_ones(std::uint64_t word, int ones) {
    std::uint64_t found = high_bits;
    for (int shift = 0; shift < ones; ++shift)
        found &= word << shift;
    return found;
}

std::size_t ascii_at_start(std::uint64_t word) {
    const std::uint64_t high = word & high_bits;
    return (std::endian::native == std::endian::little ? std::countr_zero(high) : std::countl_zero(high)) / 8;
}

// Calls `visit` with each block of the text, the last filled up with zeros.
template <class Visit>
void for_each_block(std::string_view text, const Visit& visit) {
    for (; text.size() >= block; text.remove_prefix(block))
        visit(block_at(text.data()));
    std::uint64_t last = 0;
    for (const char byte : text)
        last = last << 8 | static_cast<std::uint8_t>(byte);
    visit(last);
}

std::size_t count_continuations(std::uint64_t word) {
    return ((word & ~(word << 1) & high_bits) >> 7) * 0x0101010101010101 >> 56;
}

char* encode_one(Py_UCS4 character, char* out) {
    if (character < 0x80) {
        *out++ = static_cast<char>(character);
        return out;
    }
    int trailing = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    *out++ = static_cast<char>(0xFF80 >> trailing | character >> 6 * trailing);
    while (trailing-- > 0)
        *out++ = static_cast<char>(0x80 | (character >> 6 * trailing & 0x3F));
    return out;
}

template <class Character>
char* encode_all(const Character* __restrict at, Py_ssize_t length, char* __restrict out) {
    const Character* const end = at + length;
    while (end - at >= 2 * block) {
        Character bits = 0;
        for (int index = 0; index < 2 * block; ++index) {
            bits |= at[index];
            out[index] = static_cast<char>(at[index]);
        }
        if (bits < 0x80) {
            at += 2 * block;
            out += 2 * block;
            continue;
        }
        for (; *at < 0x80; ++at)
            ++out;
        while (at != end && *at >= 0x80)
            out = encode_one(*at++, out);
    }
    while (at != end)
        out = encode_one(*at++, out);
    return out;
}

// Tells whether the bytes were UTF-8. There is room for a character for each that is no continuation.
template <class Character>
bool decode_all(std::string_view utf8, Character* __restrict out, Py_ssize_t length) {
    constexpr Py_UCS4 least[] = {0, 0x80, 0x800, 0x10000};
    const auto* __restrict at = reinterpret_cast<const std::uint8_t*>(utf8.data());
    const std::uint8_t* const end = at + utf8.size();
    for (const Character* const full = out + length; at != end;) {
        if (*at < 0x80 && full - out >= block) {
            for (int index = 0; index < block; ++index)
                out[index] = at[index];
            const std::size_t taken = ascii_at_start(block_at(at));
            at += taken;
            out += taken;
        } else if (*at < 0x80) {
            *out++ = *at++;
        } else if (sizeof(Character) > 1 && (*at & 0xF0) == 0xE0) {
            // The scripts of Asia come in long runs of three bytes each.
            do {
                if (end - at < 3 || (at[1] & 0xC0) != 0x80 || (at[2] & 0xC0) != 0x80)
                    return false;
                const Py_UCS4 character = (at[0] & 0x0F) << 12 | (at[1] & 0x3F) << 6 | (at[2] & 0x3F);
                if (character < least[2] || Py_UNICODE_IS_SURROGATE(character))
                    return false;
                *out++ = static_cast<Character>(character);
                at += 3;
            } while (at != end && (*at & 0xF0) == 0xE0);
        } else {
            const int trailing = std::countl_one(*at) - 1;
            if (trailing < 1 || trailing > 3 || end - at <= trailing)
                return false;
            Py_UCS4 character = *at++ & 0x3F >> trailing;
            for (int count = 0; count < trailing; ++count) {
                if ((*at & 0xC0) != 0x80)
                    return false;
                character = character << 6 | (*at++ & 0x3F);
            }
            if (character < least[trailing] || character > 0x10FFFF || Py_UNICODE_IS_SURROGATE(character))
                return false;
            *out++ = static_cast<Character>(character);
        }
    }
    return true;
}

} // namespace

std::string_view encode_utf8(py::handle str, std::unique_ptr<char[]>& storage) {
    PyObject* const text = str.ptr();
    const Py_ssize_t length = PyUnicode_GET_LENGTH(text);
    const int width = PyUnicode_KIND(text);
    storage = std::make_unique_for_overwrite<char[]>(length * std::min(width + 1, 4));
    char* const out = storage.get();
    return {out, width == 1   ? encode_all(PyUnicode_1BYTE_DATA(text), length, out)
                 : width == 2 ? encode_all(PyUnicode_2BYTE_DATA(text), length, out)
                              : encode_all(PyUnicode_4BYTE_DATA(text), length, out)};
}

py::object decode_utf8(std::string_view utf8) {
    auto length = static_cast<Py_ssize_t>(utf8.size());
    std::uint64_t above_ascii = 0, above_latin1 = 0, above_16_bits = 0;
    for_each_block(utf8, [&](std::uint64_t word) {
        length -= static_cast<Py_ssize_t>(count_continuations(word));
        above_ascii |= word & high_bits;
        // First bytes from C4 on.
        above_latin1 |= leading_ones(word, 2) & (word << 2 | word << 3 | word << 4 | word << 5);
        above_16_bits |= leading_ones(word, 4);
    });
    // Python has one object for each of the commonest single characters.
    if (length > 1) {
        py::object str = own(PyUnicode_New(length, above_16_bits != 0  ? 0x10FFFF
                                                   : above_latin1 != 0 ? 0xFFFF
                                                   : above_ascii != 0  ? 0xFF
                                                                       : 0x7F));
        PyObject* const text = str.ptr();
        if (above_16_bits != 0  ? decode_all(utf8, PyUnicode_4BYTE_DATA(text), length)
            : above_latin1 != 0 ? decode_all(utf8, PyUnicode_2BYTE_DATA(text), length)
                                : decode_all(utf8, PyUnicode_1BYTE_DATA(text), length))
            return str;
    }
    return own(PyUnicode_DecodeUTF8(utf8.data(), static_cast<Py_ssize_t>(utf8.size()), "backslashreplace"));
}

std::size_t count_code_points(std::string_view utf8) {
    std::size_t count = utf8.size();
    for_each_block(utf8, [&](std::uint64_t word) { count -= count_continuations(word); });
    return count;
}

} // namespace pegvm::python
