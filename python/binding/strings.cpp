#include "python/binding/strings.hpp"

#include "python/binding/utf8.hpp"
#include "python/binding/words.hpp"

#include <cstring>

namespace pegvm::python {
namespace {

constexpr std::size_t longest_kept_name = 64;
constexpr int name_index_bits = 11;

// The latest ASCII name for each hash. The GIL guards them.
PyObject* kept_names[1 << name_index_bits];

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
    std::memcpy(PyUnicode_1BYTE_DATA(text.ptr()), utf8.data(), utf8.size());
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
    const Ends ends = ends_of(utf8);
    PyObject*& kept = kept_names[hash_of(ends, utf8.size()) >> (64 - name_index_bits)];
    if (kept != nullptr && PyUnicode_GET_LENGTH(kept) == static_cast<Py_ssize_t>(utf8.size())) {
        const std::string_view known(static_cast<const char*>(PyUnicode_DATA(kept)), utf8.size());
        if (ends_of(known) == ends && is_same_between_ends(utf8, known.data()))
            return py::reinterpret_borrow<py::object>(kept);
    }
    py::object name = make_str(utf8);
    if (PyUnicode_IS_ASCII(name.ptr()))
        Py_XDECREF(std::exchange(kept, name.inc_ref().ptr()));
    return name;
}

} // namespace pegvm::python
