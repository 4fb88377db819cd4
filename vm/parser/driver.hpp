#pragma once

#include "vm/match/matcher.hpp"
#include "vm/parser/job.hpp"
#include "vm/program/image.hpp"
#include "vm/tape/mapped_reader.hpp"

namespace pegvm::vm {

class ReaderSource {
public:
    // Readies the reader of the image's marks, and gives null if it writes none.
    virtual TapeReader* begin_reader(const Image& image) = 0;

protected:
    ~ReaderSource() = default;
};

// One run of an image over a text.
struct Run {
    const Images* images;
    Variant variant;
    std::string_view text;
    std::size_t start = 0;
    // The text is the start of a longer one, but the run does not wait for the rest.
    bool continues = false;
    // The bytes before the text that a regex may look behind at, and the variables at the start.
    std::size_t history = 0;
    PackedState state;
    // Runs of a job that have the same number, other than 0, start ever later in one text, and end with it.
    // Each may look far ahead, so in thorough code they share what they memoise.
    std::uint64_t series = 0;
    Hook* hook = nullptr;
    ReaderSource* readers = nullptr;
    // The job chooses unless this does.
    Engine engine = Engine::automatic;
};

// Runs matches for a job. It chooses the image and the engine, hands out the job's steps, and changes to
// thorough code when the fast steps run out. The methods that run tell whether the start rule has matched,
// and throw LimitExceeded or InvalidProgram.
class Driver final : private StepSource {
public:
    Driver(Job& job, MemoryBudget& memory);

    // Runs to the end of a text that is all there.
    [[gnu::always_inline]] bool run(const Run& run) {
        begin(run);
        return go();
    }
    // The same in two steps, between which a saved match may be restored.
    [[gnu::always_inline]] void begin(const Run& run) {
        // Copying it whole would load at once what was just stored in parts, which stalls a short parse.
        run_.images = run.images;
        run_.variant = run.variant;
        run_.text = {run.text.data(), run.text.size()};
        run_.start = run.start;
        run_.continues = run.continues;
        run_.history = run.history;
        run_.state.stacks = run.state.stacks;
        run_.state.pack = run.state.pack;
        run_.series = run.series;
        run_.hook = run.hook;
        run_.readers = run.readers;
        run_.engine = run.engine;
        start();
    }
    bool go();
    // Follows `begin` or a suspension, with a text that starts with the text so far. Unless it `is_whole`,
    // the match is suspended where it needs more.
    bool resume(std::string_view text, bool is_whole);
    // Charges the job for the steps since the last time, including those that readers of the tape have spent.
    // Tells whether they were within its limit.
    bool settle() {
        const std::int64_t spent = matcher.steps.spent(), due = spent - std::exchange(charged_, spent);
        return due <= 0 || job.charge(static_cast<std::uint64_t>(due));
    }

    // A *trial* finds out what another's suspended match would do after failing back to one of its entries.
    // How often that is asked depends on how the input arrives, so it must not count against the job's limit.
    // All the trials after one `begin_trials` share a number of steps that is linear in the text.
    void begin_trials(const Driver& other, std::string_view text);
    bool try_entry(const Driver& other, std::size_t entry, std::size_t intact);

    // The code that is running, and how far it is in the run's text.
    const Runnable& code() const { return code_; }
    Mode mode() const { return run_.variant.mode; }
    std::size_t offset() const { return matcher.offset() - shift_; }

    Job& job;
    Matcher matcher;
    // Set when a run on a text that continues would have read more.
    bool is_undecided = false;

private:
    // What runs must have in common to share their outcomes.
    struct Series {
        const MatchCode* code = nullptr;
        std::uint64_t job = 0;
        std::uint64_t number = 0;
        // The first is null unless the code looks behind.
        const char* history = nullptr;
        const char* end = nullptr;
        bool continues = false;

        friend bool operator==(const Series&, const Series&) = default;
    };

    void start();
    Sharing join_series();
    void grant_steps();
    void grant_more_steps() override;

    Run run_{};
    Runnable code_;
    std::int64_t charged_ = 0;
    // The engine is running, so the steps are not those of the tape's last reading.
    bool is_matching_ = false;
    // For trials, the count of steps at which they end.
    std::optional<std::int64_t> end_of_trials_;
    // The series of the latest run, and whether that has left its outcomes fit for the next.
    Series series_;
    bool has_outcomes_ = false;
    // A series is matched in the text of its first run, which begins `shift_` bytes before that of the
    // latest.
    const char* series_text_ = nullptr;
    std::uint32_t shift_ = 0;
    MappedReader shifted_reader_;
};

} // namespace pegvm::vm
