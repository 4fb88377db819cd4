#pragma once

#include "vm/errors/locator.hpp"
#include "vm/errors/mismatch.hpp"
#include "vm/parser/driver.hpp"

namespace pegvm::vm {

// Explains why a text does not match, by running the grammar over it again.
class Diagnosis {
public:
    // `run` tells where the match began.
    Diagnosis(Driver& driver, const Run& run, Locator locator);

    // Finds the farthest failure of a match that is known to fail.
    Mismatch find_mismatch();
    // The same when the locating code has already run. Only the text from the farthest position on is needed.
    Mismatch find_mismatch(const Located& located);
    // The errors that the grammar recovers from by itself.
    std::vector<Error> find_reports();
    // Explaining mismatches in rising order of position takes linear time, apart from their notes.
    Error explain(const Mismatch& mismatch, bool with_notes = true);

private:
    struct BrokenUnit {
        const Unit* unit;
        Mismatch inside;
        std::optional<std::string> message;
    };

    Mismatch run_diagnosing(std::size_t start, const std::vector<std::uint32_t>& sites,
                            PackedState state = {});
    std::optional<std::string> own_message_of_unit(std::size_t start, const Mismatch& inside) const;
    std::optional<BrokenUnit> find_broken_unit(const Mismatch& mismatch);
    void note_open_enclosure(const Mismatch& mismatch, Error& error) const;

    std::string_view text_;
    Alphabet alphabet_;
    Driver& driver_;
    Run run_;
    Locator locator_;
};

// Finds the opening delimiter of an enclosure that begins at `start`, and is still open at the end of the
// text. The two places differ where a grammar skips spaces before its tokens, since the enclosure begins with
// the spaces.
std::size_t find_opener(const Enclosure& enclosure, std::string_view text, Alphabet alphabet,
                        std::size_t start);
Error::Note still_open(const Enclosure& enclosure, const Locator& locator, std::size_t opener);

} // namespace pegvm::vm
