#pragma once

#include "compiler/encoding/decoder.hpp"

#include <optional>
#include <span>

namespace pegvm::cli {

// A file, or standard input for "-", as UTF-8 or bytes that are read as they arrive. A byte-order mark
// stays in it, for the parser to pass over. Both methods throw std::system_error.
class Stream {
public:
    Stream(const std::string& path, std::string encoding);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    // Waits for at least one byte. 0 is the end. A sequence that is bad in its encoding becomes a byte that
    // is bad in UTF-8, so that only its own record is lost.
    std::size_t read(std::span<char> buffer);
    // The encoding that is being converted from. Empty for UTF-8.
    std::string converts_from() const {
        return decoder_ && !decoder_->passes_through() ? decoder_->encoding() : "";
    }

private:
    std::size_t read_raw(std::span<char> buffer);
    void convert_more();

    std::string path_;
    std::string encoding_;
    int descriptor_;
    bool ended_ = false;
    std::optional<compiler::Decoder> decoder_;
    std::string converted_;
    std::size_t given_ = 0;
};

} // namespace pegvm::cli
