#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace pegvm::compiler {

// Converts text to UTF-8 piece by piece.
class Decoder {
public:
    // Whether more bytes could still make these a byte-order mark, or a longer one.
    static bool may_become_mark(std::string_view start);

    // Removes any byte-order mark from `start`, the text's first bytes, and goes by it or else by `encoding`.
    // Throws std::invalid_argument for an unknown encoding.
    Decoder(std::string_view& start, std::string_view encoding);
    ~Decoder();

    // The text is UTF-8 already, and must not be given to `convert`.
    bool is_utf8() const { return converters_ == nullptr; }
    const std::string& encoding() const { return encoding_; }

    // Appends to `out` until the end of `bytes` or past the first bad sequence, and tells which. It takes
    // what it has read off `bytes`, so it can be called again after a bad sequence.
    bool convert(std::string_view& bytes, bool is_last, std::string& out);

private:
    struct Converters;

    std::string encoding_;
    std::unique_ptr<Converters> converters_;
};

std::string bad_sequence_message(std::string_view encoding);

} // namespace pegvm::compiler
