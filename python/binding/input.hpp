#pragma once

#include "python/binding/calls.hpp"

#include <pegvm/error.hpp>

#include <optional>

namespace pegvm::python {

// A str or a buffer, as bytes that nothing can change.
class Input {
public:
    // The encoding is that of buffers, and "bytes" for a grammar over bytes.
    Input(py::handle data, const std::string& encoding);

    // What a parser is given.
    std::string_view text() const { return text_; }
    // What its offsets count into.
    std::string_view text_after_mark() const { return text_.substr(mark_); }
    // An exact str, or the bytes that `text` lies in. Neither can be part of a cycle.
    const py::object& source() const { return source_; }
    bool is_str() const { return is_str_; }
    bool is_over_bytes() const { return is_over_bytes_; }
    bool counts_code_points() const { return counts_code_points_; }
    // Set if the buffer is not in its encoding.
    const std::optional<Error>& error() const { return error_; }

    // The user's offset for one of the parser's. It costs the distance from the one before, and needs no GIL.
    std::size_t offset(std::size_t bytes) { return counts_code_points_ ? code_points_before(bytes) : bytes; }

private:
    void take_str(py::handle data);
    void take_buffer(py::handle data, const std::string& encoding);
    std::size_t code_points_before(std::size_t bytes);

    py::object source_;
    std::unique_ptr<char[]> encoded_;
    std::string_view text_;
    std::size_t mark_ = 0;
    bool is_str_;
    bool is_over_bytes_;
    bool counts_code_points_ = false;
    std::optional<Error> error_;
    std::size_t counted_bytes_ = 0;
    std::size_t counted_code_points_ = 0;
};

std::string_view view_of_bytes(py::handle bytes);

} // namespace pegvm::python
