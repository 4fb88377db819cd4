#pragma once

#include "vm/regex/lookbehind.hpp"
#include "vm/stream/match_finder.hpp"
#include "vm/stream/splitter.hpp"

namespace pegvm::vm {

// Streams one document. A MatchFinder finds the selected matches, and each is then built by matching it
// again.
class Selector final : public Splitter {
public:
    // In bytes. Tests choose less, so that short inputs take every path.
    struct Pace {
        // How much the finder is given at once.
        std::size_t slice = 1 << 16;
        // Nothing is let go before this much of the stream is done with, and then no less than `least_step`.
        std::size_t least_release = 4096;
        std::size_t least_step = 1024;
        // The next try waits until what was kept has come again this many times, which keeps the work linear.
        std::size_t growth = 1;
        // What is kept before all that is needed, for the line that an error shows.
        std::size_t margin = longest_excerpt;
    };

    Selector(Program program, const ParseOptions& options, const Pace& pace);
    Selector(Program program, const ParseOptions& options) : Selector(std::move(program), options, Pace()) {}

    Step next(Slot slot) override;
    std::string_view text() const override;
    std::size_t offset() const override { return progress_.latest_start; }
    std::size_t line() override;
    void restart() override;
    void rest() override;

private:
    // `invalid_bytes` is for bytes that are not UTF-8, where nothing before them was found wrong.
    enum class Stage : std::uint8_t { finding, explaining, checking_rest, invalid_bytes };

    struct Progress {
        std::unique_ptr<MatchFinder> finder;
        std::optional<Lookbehind> lookbehind;
        // Of the buffer's unread part, and of the latest place in it that was asked for.
        Origin origin;
        Origin cursor;
        // How much of that part the finder has been given, and at how much more is let go.
        std::size_t searched = 0;
        std::size_t next_release = 0;
        Stage stage = Stage::finding;
        // What ends the stream, once the matches before it are given.
        std::optional<Result> failure;
        std::size_t next_explanation = 0;
        bool is_over = false;
        // In the stream.
        std::size_t latest_start = 0;
        std::size_t latest_length = 0;
    };

    Locator locator() const { return {buffer.unread(), session.alphabet(), progress_.origin}; }
    Result explain_exception() const;
    std::size_t most_held() const;
    const Origin& origin_at(std::size_t offset);
    void begin_finding();
    bool go_on();
    bool find_more();
    bool is_time_to_let_go() const;
    MatchFinder::Hold find_hold(std::string_view text);
    bool let_go();
    void drop(std::string_view text, std::size_t count);
    void move_on_to(Origin rest);
    bool check_rest();
    bool explain();
    bool explain_encoding();
    Window window_for(const MatchFinder::Match& match, bool needs_place);
    bool stands(const MatchFinder::Match& match);
    void give_match(const MatchFinder::Match& match, Slot slot);
    void give_failure(Result failure, Slot slot);

    Pace pace_;
    Progress progress_;
    Setting setting_;
    // It changes with the text and the stacks that matches are built from.
    std::uint64_t series_ = 1;
};

} // namespace pegvm::vm
