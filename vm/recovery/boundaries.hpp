#pragma once

#include "vm/match/code.hpp"

#include <optional>
#include <string_view>

// Text that does not parse has no tokens, so recovery goes by rough ones: a word, a quoted string, a line
// ending, or any other character. They only suggest where to resume; the grammar decides.
namespace pegvm::vm {

// How many rough tokens start in [from, to), counting no further than `most`.
int count_rough_tokens(std::string_view input, std::size_t from, std::size_t to, int most);

// Whether a separator, a closing bracket or a line ending is on either side of the offset, spaces apart.
bool is_beside_separator(std::string_view input, std::size_t offset);

bool is_inside_word(std::string_view input, std::size_t offset);

// The offsets after `start`, in order, up to which the text is whole rough tokens with balanced delimiters.
class Boundaries {
public:
    Boundaries(std::string_view input, std::size_t start, const std::vector<Delimiters>& delimiters,
               std::uint64_t& work)
        : input_(input), delimiters_(&delimiters), work_(&work), at_(start) {}

    // The next boundary that is past `floor`, or else the input's size.
    std::size_t next(std::size_t floor);

private:
    struct Open {
        std::string_view closer;
        std::size_t end;
    };

    void take_token();

    std::string_view input_;
    const std::vector<Delimiters>* delimiters_;
    std::uint64_t* work_;
    std::size_t at_;
    std::vector<Open> open_;
};

// The end of the rough token or of the run of spaces at the offset.
std::size_t rough_token_end(std::string_view input, std::size_t offset);

} // namespace pegvm::vm
