#pragma once

#include "vm/errors/mismatch.hpp"
#include "vm/parser/driver.hpp"
#include "vm/stream/dead_ends.hpp"

namespace pegvm::vm {

// Finds out which backtrack entries of a suspended match still matter, by trying them, oldest first. An entry
// is *dead* if failing back to it would reject the input, whatever comes. If that would also get less far
// than the match has, and so add nothing to an error, the entry is cut, and the text that it holds can go.
class Fallbacks {
public:
    Fallbacks(Driver& driver, MemoryBudget& memory)
        : driver_(driver), matcher_(driver.matcher), memory_(memory) {}

    // Gives the first entry that is not known to be dead. Unless it must be `exact`, it puts off costly
    // trials until enough input has come to pay for them.
    std::size_t prune(std::string_view text, bool exact);
    // The innermost enclosure that fails, once the match has failed back to an entry that was cut.
    std::optional<Mismatch::Open> open_enclosure() const;
    // Notes where the enclosures begin that open in the first `count` bytes of the text, before those go.
    // `locate` is asked for rising offsets.
    using Locate = std::function<Locator(std::size_t offset)>;
    void note_openers(std::string_view text, std::size_t count, const Locate& locate);
    void rest() { trial_.reset(); }

private:
    struct CutEntry {
        // The entry of the enclosure that `open_enclosure` gives, or 0.
        std::size_t open = 0;
        // For such an entry. The position counts from the stream's start.
        Mismatch::Open opening{};
    };
    struct DeadEntry {
        // How far it gets.
        std::size_t farthest;
        CutEntry record;
    };

    std::optional<DeadEntry> judge(std::string_view text, std::size_t entry);
    std::optional<DeadEntry> try_entry(std::string_view text, std::size_t entry);

    Driver& driver_;
    Matcher& matcher_;
    MemoryBudget& memory_;
    std::unique_ptr<Driver> trial_;
    // Once the trials of one pruning have begun, how many of their entries are as the match has them.
    std::optional<std::size_t> intact_;
    std::unique_ptr<DeadEnds> dead_ends_;
    std::vector<CutEntry> cut_;
    // Those before this have been looked at by `note_openers`.
    std::size_t noted_ = 0;
    // The work of the latest trials, and the entry and the length of the stream that they are put off for.
    std::size_t cost_ = 0;
    std::size_t put_off_entry_ = 0;
    std::size_t put_off_position_ = 0;
    std::size_t put_off_until_ = 0;
};

// The instruction that failing back to the entry comes to, once the state is restored.
const Instruction& fallback_of(const Runnable& code, const Backtrack& entry);

} // namespace pegvm::vm
