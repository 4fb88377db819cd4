#include "python/binding/strings.hpp"

#include "python/binding/utf8.hpp"

#include <cstring>

namespace pegvm::python {
namespace {

constexpr std::size_t longest_kept_name = 64;
constexpr int name_index_bits = 11;

// The latest ASCII name for each hash. The GIL guards them.
PyObject* kept_names[1 << name_index_bits];

template <class Word>
std::uint64_t word_at(const char* bytes) {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

// Two words that between them hold all of a text of up to 16 bytes, and the ends of a longer one.
std::pair<std::uint64_t, std::uint64_t> ends_of(std::string_view text) {
    const char *first = text.data(), *end = first + text.size();
    if (text.size() >= 8)
        return {word_at<std::uint64_t>(first), word_at<std::uint64_t>(end - 8)};
    if (text.size() >= 4)
        return {word_at<std::uint32_t>(first), word_at<std::uint32_t>(end - 4)};
    if (text.size() >= 2)
        return {word_at<std::uint16_t>(first), word_at<std::uint16_t>(end - 2)};
    return {text.empty() ? 0 : word_at<std::uint8_t>(first), 0};
}

bool is_ascii(std::string_view text) {
    auto [bits, last] = ends_of(text);
    for (std::size_t at = 8; at + 8 < text.size(); at += 8)
        bits |= word_at<std::uint64_t>(text.data() + at);
    return ((bits | last) & 0x8080808080808080) == 0;
}

} // namespace

py::object make_str(std::string_view utf8) {
    const auto size = static_cast<Py_ssize_t>(utf8.size());
    if (size <= 1 || !is_ascii(utf8))
        return decode_utf8(utf8);
    py::object text = own(PyUnicode_New(size, 127));
    std::memcpy(PyUnicode_DATA(text.ptr()), utf8.data(), utf8.size());
    return text;
}

py::object make_text(std::string_view raw, bool is_over_bytes) {
    return is_over_bytes
               ? own(PyUnicode_DecodeLatin1(raw.data(), static_cast<Py_ssize_t>(raw.size()), nullptr))
               : make_str(raw);
}

py::object make_name(std::string_view utf8) {
    if (utf8.size() > longest_kept_name)
        return make_str(utf8);
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
    const auto ends = ends_of(utf8);
    PyObject*& kept =
        kept_names[((ends.first * golden ^ ends.second) + utf8.size()) * golden >> (64 - name_index_bits)];
    if (kept != nullptr && PyUnicode_GET_LENGTH(kept) == static_cast<Py_ssize_t>(utf8.size())) {
        const std::string_view known(static_cast<const char*>(PyUnicode_DATA(kept)), utf8.size());
        if (utf8.size() <= 16 ? ends_of(known) == ends : known == utf8)
            return py::reinterpret_borrow<py::object>(kept);
    }
    py::object name = make_str(utf8);
    if (PyUnicode_IS_ASCII(name.ptr()))
        Py_XDECREF(std::exchange(kept, name.inc_ref().ptr()));
    return name;
}

} // namespace pegvm::python
