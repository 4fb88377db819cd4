#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace pegvm::compiler {

// Converts text to UTF-8 piece by piece.
class Decoder {
public:
    // The byte that replaces a sequence that is invalid in its encoding. UTF-8 never has this byte.
    static constexpr char bad_sequence = '\xFF';

    // Whether more bytes could still make these a byte-order mark, or a longer one.
    static bool may_become_mark(std::string_view start);

    // Goes by any byte-order mark in `start`, the text's first bytes, or else by `encoding`. The mark is
    // converted like the rest. Throws std::invalid_argument for an unknown encoding.
    Decoder(std::string_view start, std::string_view encoding);
    ~Decoder();

    // The text is UTF-8 already, or is to stay bytes, and must not be given to `convert`.
    bool passes_through() const { return converters_ == nullptr; }
    const std::string& encoding() const { return encoding_; }

    // Appends to `out`. ICU takes less than 2 GiB at once.
    void convert(std::string_view bytes, bool is_last, std::string& out);

private:
    struct Converters;

    std::string encoding_;
    std::unique_ptr<Converters> converters_;
};

std::string bad_sequence_message(std::string_view encoding);

} // namespace pegvm::compiler
