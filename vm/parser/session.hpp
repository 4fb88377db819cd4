#pragma once

#include "vm/errors/diagnosis.hpp"
#include "vm/parser/driver.hpp"
#include "vm/text/position_index.hpp"

#include <pegvm/parser.hpp>

#include <optional>

namespace pegvm::vm {

// How a window lies in a document that is being streamed.
struct Setting {
    Origin origin;
    // For a selected match: the code that builds it, the bytes before it, and the variables at its start.
    const Images* part = nullptr;
    std::size_t history = 0;
    PackedState state;
    // For a mismatch that is only to be explained.
    const Located* located = nullptr;
};

// At most `max_input_size` bytes, of valid UTF-8 unless the grammar is over bytes, and how to parse them.
struct Window {
    std::string_view text;
    std::size_t start = 0;
    // The text is the start of a longer one.
    bool continues = false;
    // A match of nothing is a mismatch.
    bool needs_progress = false;
    // Without this, a mismatch is a rejection with no error. If the window `is_silent` too, so is other wrong
    // input.
    bool explains = true;
    bool is_silent = false;
    // As in `Counting`.
    bool follows_byte_order_mark = false;
    std::uint64_t text_number = 0;
    // The parse belongs to the job that is under way, and does not begin one.
    bool joins_job = false;
    // As in `Run`.
    std::uint64_t series = 0;
    // It must outlive the outcome.
    const Setting* setting = nullptr;
};

// What is behind a Parser: it has the driver make the runs that a result needs, and turns what goes wrong
// into errors. An `Outcome` is a Result, a TreeResult or a ValueResult.
class Session final : private ReaderSource {
public:
    Session(Program program, const ParseOptions& options);
    ~Session();

    // Checks the input's size and encoding first.
    template <class Outcome>
    Outcome parse_document(std::string_view input) {
        return parse_document<Outcome>(input, job.options.explain || job.options.recover);
    }
    Status matches(std::string_view input);
    // The status is `needs_more` if the outcome depends on how the text continues.
    template <class Outcome>
    Outcome parse(const Window& window);
    // Follows a `parse` of a prefix that needed more, with ever more of its text, and reads only what is
    // new. Tells whether parsing again may now give an outcome.
    bool may_decide(std::string_view text);
    // Frees all that `may_decide` does not need, which ends the life of nodes and values.
    void rest();

    // Sets the error, and tells whether there is one.
    static bool refuses(std::string_view text, Alphabet alphabet, Result& result);

    Alphabet alphabet() const { return alphabet_; }
    const Images& images() const { return program_.images(); }

    Job job;
    // Trees then have every node, and trivia. It is for prefixes only.
    bool ignores_shape = false;
    // A caller's temporary, which results point into.
    std::string kept_input;

private:
    struct Scratch;
    struct Recognizer;

    template <class Outcome>
    Outcome parse_document(std::string_view input, bool explains);
    template <class Outcome>
    bool attempt(Outcome& result);
    void explain_exception(Result& result);
    void work(Result& result);
    void work(TreeResult& result);
    void work(ValueResult& result);
    void explain_failed_expression(ValueResult& result);
    bool shows_patches(Value value, std::size_t length);

    Origin origin() const { return window_->setting != nullptr ? window_->setting->origin : Origin(); }
    Locator locator() const { return {window_->text, alphabet_, origin()}; }
    Counting counting() const;
    Run run_of(Purpose purpose);
    Diagnosis diagnosis();
    TapeReader* begin_reader(const Image& image) override;
    bool match(const Run& run, Result& result);
    bool explain_mismatch(Purpose purpose, Result& result);
    void add_reports(Result& result);
    bool recover(Purpose purpose, Result& result);

    Program program_;
    Alphabet alphabet_;
    std::unique_ptr<Scratch> scratch_;
    std::unique_ptr<Recognizer> recognizer_;
    // It is valid during a parse.
    const Window* window_ = nullptr;
    // The latest match was of a text that recovery has patched, and its marks were those of a tree.
    bool is_patched_ = false;
    bool has_built_tree_ = false;
};

} // namespace pegvm::vm
