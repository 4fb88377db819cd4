#pragma once

#include "vm/stream/fallbacks.hpp"

namespace pegvm::vm {

// Runs the locating code over a document as it comes, and finds where the selected matches are. Each method
// is given the text from the first byte that was not let go, and offsets count from there. They throw what a
// match does.
class MatchFinder final : private TapeReader {
public:
    struct Match {
        std::size_t start;
        std::size_t end;
        std::uint32_t part;
        Stacks::Id state;

        friend bool operator==(const Match&, const Match&) = default;
    };
    enum class Verdict : std::uint8_t { open, matched, rejected };
    // What may follow the text.
    enum class Rest : std::uint8_t { more, trouble, nothing };

    // The size is what the engine is chosen for.
    MatchFinder(Job& job, const Images& images, std::size_t likely_size);

    // Goes on over a longer text. What was found before must have been taken.
    Verdict advance(std::string_view text, Rest rest);
    // The next match that only the failure of the whole could withdraw.
    std::optional<Match> take();
    bool has_found() const { return taken_ < found_.size(); }
    // The match that was taken last was found by guessing how a text that is cut short would have gone on.
    bool has_guessed() const { return guesses_ > found_.size() - taken_; }
    PackedState state_at(const Match& match) { return {&stacks_, match.state}; }

    // Why the text from an offset on cannot be let go.
    struct Hold {
        std::size_t offset;
        std::string cause;
        // With what a regex may look behind at.
        std::size_t needed_from = 0;
    };
    // It may find more matches. There is no need for it once the start rule has ended.
    Hold find_hold(std::string_view text);
    // The same for the matches that wait, if they are why memory has run out.
    std::optional<Hold> find_hold_of_marks() const;
    // These follow `find_hold`, in this order.
    void note_openers(std::string_view text, std::size_t count, const Fallbacks::Locate& locate) {
        fallbacks_.note_openers(text, count, locate);
    }
    void let_go(std::size_t count);
    // What their work grows with, besides the text.
    std::size_t state_size() const { return matcher_.stack_size(); }
    void rest() {
        fallbacks_.rest();
        found_.shrink_to_fit();
    }

    bool has_ended() const { return has_ended_; }
    const MatchCode& code() const { return code_; }
    std::size_t offset() const { return has_begun_ ? matcher_.offset() : 0; }
    // After a rejection.
    const std::optional<Located>& located() const { return located_; }

private:
    // How far the marks have been read.
    struct Reading {
        std::optional<Match> open;
        Stacks::Id state = Stacks::empty;
        std::size_t count = 0;
    };
    struct Checkpoint {
        Matcher::Saved match;
        Reading reading;
    };

    void read(const Mark* marks, const Mark* stored) override;
    void return_to_checkpoint(std::string_view text);
    void run(std::string_view text, bool is_whole);
    bool is_alive(std::string_view text) const;
    void settle(std::string_view text, bool exact);
    void settle_before_failure(std::string_view text, Rest rest);
    void settle_at_end(std::string_view text);
    Hold hold_of(const Backtrack& entry) const;
    std::string describe_choice(const Backtrack& entry) const;

    Job& job_;
    const Images& images_;
    const MatchCode& code_;
    // A saved match holds the addresses of one engine.
    Engine engine_;
    MemoryBudget memory_;
    Stacks stacks_{memory_};
    std::size_t stack_bytes_kept_ = 0;
    Driver driver_{job_, memory_};
    Matcher& matcher_ = driver_.matcher;
    Fallbacks fallbacks_{driver_, memory_};
    bool has_begun_ = false;
    // The start rule has matched.
    bool has_ended_ = false;
    // The entry that held the marks when they were last handed over.
    std::size_t oldest_live_ = 1;
    // The most of the text that is known not to be rejected.
    std::size_t alive_at_ = 0;
    // The state after the latest `let_go`.
    std::optional<Checkpoint> checkpoint_;
    Reading reading_;
    std::size_t found_count_ = 0;
    std::vector<Match> found_;
    std::size_t taken_ = 0;
    std::size_t guesses_ = 0;
    std::optional<Located> located_;
};

} // namespace pegvm::vm
