#pragma once

#include "vm/errors/diagnosis.hpp"
#include "vm/parser/allowance.hpp"
#include "vm/program/image.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/position_index.hpp"

#include <pegvm/parser.hpp>

#include <atomic>
#include <optional>

namespace pegvm::vm {

class TapeReader;

// How a window lies in a document that is being streamed.
struct Setting {
    Origin origin;
    // For a selected match: the code that builds it, the bytes before it, and the variables at its start.
    const Images* part = nullptr;
    std::size_t history = 0;
    PackedState state;
    // For a mismatch that is only to be explained. The whole grammar may be run from the window's start.
    const Located* located = nullptr;
    bool may_start_again = false;
};

// At most `max_input_size` bytes, of valid UTF-8 unless the grammar is over bytes, and how to parse them.
struct Window {
    std::string_view text;
    std::size_t start = 0;
    // The text is the start of a longer one.
    bool continues = false;
    // A match of nothing is a mismatch.
    bool needs_progress = false;
    // Without this, a mismatch is a rejection with no error.
    bool explains = true;
    // As in `Counting`.
    bool follows_byte_order_mark = false;
    std::uint64_t text_number = 0;
    // It must outlive the outcome.
    const Setting* setting = nullptr;
};

// What is behind a Parser: it picks the code and the engine, runs it under the limits, and turns what goes
// wrong into a result. An `Outcome` is a Result, a TreeResult or a ValueResult.
class Session final : private Diagnosis::Runner {
public:
    Session(Program program, const ParseOptions& options);
    ~Session();

    // Checks the input's size and encoding first.
    template <class Outcome>
    Outcome parse_document(std::string_view input);
    // Gives nothing if the outcome depends on how the text continues.
    template <class Outcome>
    std::optional<Outcome> parse(const Window& window);
    // Follows a `parse` of a prefix that gave nothing, with ever more of its text, and reads only what is
    // new. Tells whether parsing again may now give an outcome.
    bool may_decide(std::string_view text);
    // Frees all that `may_decide` does not need, which ends the life of nodes and values.
    void rest();

    // Sets the error, and tells whether there is one.
    static bool refuses(std::string_view text, Alphabet alphabet, Result& result);

    Alphabet alphabet() const { return alphabet_; }
    const ParseOptions& options() const { return options_; }
    void set_options(const ParseOptions& options) { options_ = options; }
    const Images& images() const { return program_.images(); }
    void cancel() { cancelled_ = true; }
    // Has the budget see what cancels this session.
    void watch(StepBudget& steps);
    // For a text of this size.
    bool wants_native_code(std::size_t size) const;
    // Counts the inputs together when it judges whether native code would repay its making.
    void treat_as_stream() { is_stream_ = true; }
    // Trees then have every node, and trivia. It is for prefixes only.
    void ignore_shape() { ignores_shape_ = true; }
    std::uint64_t steps_of_last_run() const;
    std::uint64_t max_steps() const { return allowance().steps(); }
    std::uint64_t max_memory() const { return allowance().memory(); }
    // The result for a limit that is reached at the offset of the latest window.
    void report(Limit limit, std::size_t offset, Result& result) const;

    // A caller's temporary, which results point into.
    std::string kept_input;

private:
    struct Scratch;
    struct Lookout;

    void work(Result& result);
    void work(TreeResult& result);
    void work(ValueResult& result);
    bool shows_patches(Value value, std::size_t length);

    Allowance allowance() const { return {options_.limits, window_.text.size()}; }
    Origin origin() const { return window_.setting != nullptr ? window_.setting->origin : Origin(); }
    Locator locator() const { return {window_.text, alphabet_, origin()}; }
    bool accepts_prefix() const { return options_.prefix || images_ != &program_.images(); }
    Counting counting() const;
    std::uint64_t step_budget() const;
    const Executable& executable(Variant variant);
    const Executable& executable(Purpose purpose);
    TapeReader* begin_reader(const Executable& code);
    const MatchCode& code(Purpose purpose) override;
    bool run(Purpose purpose, std::size_t start, Holes* holes) override;
    bool match(Purpose purpose, Result& result);
    bool match_as_written(Purpose purpose, Result& result);
    bool recover(Purpose purpose, Result& result);
    void explain_mismatch(Result& result);

    Program program_;
    Alphabet alphabet_;
    ParseOptions options_;
    // The program's or a part's, and those of them that have been used.
    const Images* images_;
    std::array<const Executable*, variant_count> executables_{};
    std::unique_ptr<Scratch> scratch_;
    std::atomic<bool> cancelled_ = false;
    bool is_stream_ = false;
    bool ignores_shape_ = false;
    std::size_t bytes_seen_ = 0;
    Window window_;
    bool thorough_ = false;
    bool undecided_ = false;
    std::unique_ptr<Lookout> lookout_;
    bool is_patched_ = false;
};

} // namespace pegvm::vm
