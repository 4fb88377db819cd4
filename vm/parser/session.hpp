#pragma once

#include "vm/errors/diagnosis.hpp"
#include "vm/program/image.hpp"
#include "vm/text/position_index.hpp"

#include <pegvm/parser.hpp>

#include <atomic>
#include <optional>

namespace pegvm::vm {

class TapeReader;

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

    // Sets the error, and tells whether there is one.
    static bool refuses(std::string_view text, bool is_bytes, Result& result);

    bool input_is_bytes() const { return input_is_bytes_; }
    const ParseOptions& options() const { return options_; }
    void set_options(const ParseOptions& options) { options_ = options; }
    void cancel() { cancelled_ = true; }
    // Counts the inputs together when it judges whether native code would repay its making.
    void treat_as_stream() { is_stream_ = true; }
    // Trees then have every node, and trivia. It is for prefixes only.
    void ignore_shape() { ignores_shape_ = true; }
    std::uint64_t steps_of_last_run() const;
    std::uint64_t max_steps() const;
    std::uint64_t max_memory() const;
    // The result for a limit that is reached at the offset of the latest window.
    void report(Limit limit, std::size_t offset, Result& result) const;

    // A caller's temporary, which results point into.
    std::string kept_input;

private:
    struct Scratch;

    void work(Result& result);
    void work(TreeResult& result);
    void work(ValueResult& result);
    bool shows_patches(Value value, std::size_t length);

    Locator locator() const { return Locator(window_.text, input_is_bytes_); }
    Counting counting() const;
    std::uint64_t step_budget() const;
    const Executable& executable(Variant variant);
    const Executable& executable(Purpose purpose);
    TapeReader* begin_reader(const Executable& code);
    bool wants_native_code() const;
    const MatchCode& code(Purpose purpose) override;
    bool run(Purpose purpose, std::size_t start, Holes* holes) override;
    bool match(Purpose purpose, Result& result);
    bool match_as_written(Purpose purpose, Result& result);
    bool recover(Purpose purpose, Result& result);
    void explain_mismatch(Result& result);

    Program program_;
    bool input_is_bytes_;
    ParseOptions options_;
    std::array<const Executable*, variant_count> executables_{};
    std::unique_ptr<Scratch> scratch_;
    std::atomic<bool> cancelled_ = false;
    bool is_stream_ = false;
    bool ignores_shape_ = false;
    std::size_t bytes_seen_ = 0;
    Window window_;
    bool thorough_ = false;
    bool undecided_ = false;
    // The engine of the recogniser that `may_decide` has left suspended, if it has.
    std::optional<const NativeCode*> waiting_;
    bool is_patched_ = false;
};

} // namespace pegvm::vm
