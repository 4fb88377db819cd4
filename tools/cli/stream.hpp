#pragma once

#include "compiler/encoding/file_text.hpp"

#include <optional>
#include <span>

namespace pegvm::cli {

// A file, or standard input for "-", as UTF-8 or bytes that are read as they arrive. A byte-order mark
// stays in it, for the parser to pass over. Its methods throw std::system_error.
class Stream {
public:
    Stream(const std::string& path, std::string encoding);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    // May come first. Gives the file's bytes, unconverted, unless there are that many; then `read` gives
    // them.
    std::optional<std::string_view> whole_if_below(std::size_t size);
    // Waits for at least one byte. 0 is the end. A sequence that is bad in its encoding becomes a byte that
    // is bad in UTF-8, so that only its own record is lost.
    std::size_t read(std::span<char> buffer) { return text_.read(buffer); }
    std::string converts_from() const { return text_.converts_from(); }
    // Makes errors of encoding name the encoding that the file has.
    void reword(std::span<Error> errors) const { text_.reword(errors); }

private:
    std::size_t read_raw(std::span<char> buffer);

    std::string path_;

    int descriptor_;
    bool ended_ = false;
    // What `whole_if_below` has read, and how much of that has been read again.
    std::string head_;
    std::size_t head_given_ = 0;
    compiler::FileText text_;
};

} // namespace pegvm::cli
