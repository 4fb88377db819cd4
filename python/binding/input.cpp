#include "python/binding/input.hpp"

#include "python/binding/utf8.hpp"

#include <pegvm/encoding.hpp>

#include <algorithm>

namespace pegvm::python {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

} // namespace

std::string_view view_of_bytes(py::handle bytes) {
    if (!PyBytes_Check(bytes.ptr()))
        throw py::type_error("bytes were expected");
    return {PyBytes_AS_STRING(bytes.ptr()), static_cast<std::size_t>(PyBytes_GET_SIZE(bytes.ptr()))};
}

Input::Input(py::handle data, const std::string& encoding)
    : is_str_(PyUnicode_Check(data.ptr())), is_over_bytes_(std::string_view(encoding) == "bytes") {
    if (is_str_)
        take_str(data);
    else if (PyObject_CheckBuffer(data.ptr()) != 0)
        take_buffer(data, encoding);
    else
        throw py::type_error(std::string("data must be str or a bytes-like object, not ") +
                             Py_TYPE(data.ptr())->tp_name);
    mark_ = !is_over_bytes_ && text_.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
    counted_code_points_ = mark_ == 0 ? 0 : 1;
}

void Input::take_str(py::handle data) {
    source_ = own(PyUnicode_FromObject(data.ptr()));
    PyObject* const text = source_.ptr();
    // This raises the error for a character that is no byte.
    if (is_over_bytes_ && PyUnicode_KIND(text) != PyUnicode_1BYTE_KIND)
        own(PyUnicode_AsLatin1String(text));
    counts_code_points_ = !is_over_bytes_ && !PyUnicode_IS_ASCII(text);
    // A lone surrogate is left for the parser to refuse, at its place.
    text_ = counts_code_points_ ? encode_utf8(text, encoded_)
                                : std::string_view(static_cast<const char*>(PyUnicode_DATA(text)),
                                                   PyUnicode_GET_LENGTH(text));
}

void Input::take_buffer(py::handle data, const std::string& encoding) {
    // All but exact bytes are copied. Even a read-only buffer may be a view of memory that changes.
    source_ = PyBytes_CheckExact(data.ptr())
                  ? py::reinterpret_borrow<py::object>(data)
                  : own(or_sleep_at_exit([&] { return PyBytes_FromObject(data.ptr()); }));
    std::string storage;
    Decoded decoded = decode(view_of_bytes(source_), encoding, storage);
    text_ = decoded.text;
    error_ = std::move(decoded.error);
    if (text_.data() == storage.data()) {
        source_ = own(PyBytes_FromStringAndSize(text_.data(), static_cast<Py_ssize_t>(text_.size())));
        text_ = view_of_bytes(source_);
    }
}

std::size_t Input::code_points_before(std::size_t bytes) {
    const std::string_view text = text_after_mark();
    bytes = std::min(bytes, text.size());
    if (bytes >= counted_bytes_)
        counted_code_points_ += count_code_points(text.substr(counted_bytes_, bytes - counted_bytes_));
    else
        counted_code_points_ -= count_code_points(text.substr(bytes, counted_bytes_ - bytes));
    counted_bytes_ = bytes;
    return counted_code_points_;
}

} // namespace pegvm::python
