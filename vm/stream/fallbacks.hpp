#pragma once

#include "vm/errors/mismatch.hpp"
#include "vm/parser/session.hpp"
#include "vm/stream/dead_ends.hpp"

namespace pegvm::vm {

// Finds out which backtrack entries of a suspended match still matter, by trying them, oldest first. An entry
// is *doomed* if failing back to it would reject the input, whatever comes. If that would also get less far
// than the match has, and so add nothing to an error, it is given up, and the text that it holds can go.
class Fallbacks {
public:
    Fallbacks(Session& session, MemoryBudget& memory, Stacks& stacks)
        : session_(session), memory_(memory), stacks_(stacks) {}

    // Gives the first entry that is not known to be doomed. Unless it must be `exact`, it puts off trials
    // that would not be repaid by the input since the last.
    std::size_t prune(Matcher& matcher, const Runnable& code, std::string_view text, bool exact);
    // The innermost enclosure that fails when the match fails back to an entry that was given up.
    std::optional<Mismatch::Open> open_at(std::size_t entry, std::size_t dropped) const;
    // Notes where the enclosures begin that open in the first `count` bytes of the text, before those go.
    // `locate` is asked for rising offsets.
    using Locate = std::function<Locator(std::size_t offset)>;
    void note_openers(const Matcher& matcher, std::string_view text, std::size_t count, const Locate& locate);
    // The match starts again with other code.
    void forget_code() { dead_ends_.reset(); }
    void rest() { trial_.reset(); }

private:
    struct GivenUp {
        // The entry of the enclosure that `open_at` gives, or 0.
        std::size_t open = 0;
        // For such an entry. The position counts from the stream's start.
        Mismatch::Open opening{};
    };
    struct Trial {
        Trial(MemoryBudget& memory, Stacks& stacks) : matcher(memory, steps, &stacks) {}

        StepBudget steps;
        Matcher matcher;
        // How many of its entries are as the match has them.
        std::size_t intact = 0;
    };
    struct Doom {
        // How far it gets.
        std::size_t farthest;
        GivenUp record;
    };

    std::optional<Doom> judge(const Matcher& matcher, const Runnable& code, std::string_view text,
                              std::size_t entry);
    std::optional<Doom> try_entry(const Matcher& matcher, const Runnable& code, std::string_view text,
                                  std::size_t entry);

    Session& session_;
    MemoryBudget& memory_;
    Stacks& stacks_;
    std::unique_ptr<Trial> trial_;
    std::unique_ptr<DeadEnds> dead_ends_;
    bool has_begun_ = false;
    std::vector<GivenUp> given_up_;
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
