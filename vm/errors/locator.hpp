#pragma once

#include "vm/text/alphabet.hpp"
#include "vm/text/origin.hpp"

#include <pegvm/error.hpp>

#include <string_view>

namespace pegvm::vm {

// Finds lines and columns. A line ends at LF, CRLF or a lone CR. Offsets in rising order cost linear time.
class Locator {
public:
    struct Place {
        std::size_t line = 1;
        std::size_t column = 1;
    };

    explicit Locator(std::string_view text, Alphabet alphabet = {}) : text_(text), alphabet_(alphabet) {}

    // For a text that is a part of a stream. Lines, columns and the offsets of errors count from the start of
    // the stream.
    Locator(std::string_view text, Alphabet alphabet, const Origin& origin)
        : text_(text), alphabet_(alphabet), place_{origin.line, origin.column}, first_offset_(origin.offset),
          first_place_(place_) {}

    // Goes on from an offset whose place is known.
    Locator(std::string_view text, Alphabet alphabet, std::size_t offset, Place place)
        : text_(text), alphabet_(alphabet), offset_(offset), place_(place) {}

    Place locate(std::size_t offset);
    // Jumps to a known place in the stream, which saves counting the lines up to there.
    void skip_to(const Origin& known) {
        offset_ = known.offset - first_offset_;
        place_ = {known.line, known.column};
    }
    // An error with its place and its window of the line filled in.
    Error error(Error::Kind kind, std::size_t offset, std::string message);
    // The same for a note near the latest error. The time taken follows the distance between the two, plus
    // one line.
    Error::Note note(std::size_t offset, std::string message) const;

private:
    std::string_view text_;
    Alphabet alphabet_;
    std::size_t offset_ = 0;
    Place place_;
    std::size_t first_offset_ = 0;
    Place first_place_;
};

// Ends a message about bytes with its offset, in place of any that it ends with.
void name_offset(std::string& message, std::size_t offset);

// Given a text that starts at `origin`, the origin of what is left after its first `count` bytes.
Origin origin_after(const Origin& origin, std::string_view text, std::size_t count, Alphabet alphabet);

} // namespace pegvm::vm
