#pragma once

#include "compiler/encoding/decoder.hpp"

#include <pegvm/records.hpp>

namespace pegvm::compiler {

// A file's bytes as the text that a parser takes, from the decoder that whole inputs go through.
class FileText {
public:
    FileText(Source bytes, std::string encoding);

    // As a Source. If the source of bytes throws, nothing is lost, and it may be called again.
    std::size_t read(std::span<char> buffer);
    // The encoding that is being converted from. Empty for UTF-8.
    std::string converts_from() const {
        return decoder_ && !decoder_->passes_through() ? decoder_->encoding() : "";
    }
    // The parser sees only a byte that is not UTF-8, where the file had a bad sequence of its own encoding.
    void reword(std::span<Error> errors) const;

private:
    void convert_more(std::span<char> scratch);

    Source bytes_;
    std::string encoding_;
    // Nothing while the first bytes may still become a byte-order mark.
    std::optional<Decoder> decoder_;
    std::string unconverted_;
    std::string converted_;
    std::size_t given_ = 0;
    bool has_ended_ = false;
};

} // namespace pegvm::compiler
