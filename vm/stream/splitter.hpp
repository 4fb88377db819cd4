#pragma once

#include "vm/parser/session.hpp"
#include "vm/stream/stream_buffer.hpp"

#include <pegvm/records.hpp>

#include <variant>

namespace pegvm::vm {

// Where the result that a caller wants goes: a Result, a TreeResult or a ValueResult.
class Slot {
public:
    template <class Outcome>
    explicit Slot(Outcome& outcome) : result_(&outcome), outcome_(&outcome) {}

    Result& operator*() const { return *result_; }
    Result* operator->() const { return result_; }
    // Null unless that is what is wanted.
    TreeResult* tree() const {
        return std::holds_alternative<TreeResult*>(outcome_) ? std::get<TreeResult*>(outcome_) : nullptr;
    }
    bool wants_verdict_only() const { return std::holds_alternative<Result*>(outcome_); }

    // As the session's methods. `parse` tells whether there is an outcome.
    bool parse(Session& session, const Window& window) const;
    void parse_document(Session& session, std::string_view text) const;
    // With no tree or value.
    void set(Result result) const;

private:
    Result* result_;
    std::variant<Result*, TreeResult*, ValueResult*> outcome_;
};

// Cuts what comes into its buffer into records or selected matches. It never waits: it keeps its place, and
// says that it needs more.
class Splitter {
public:
    enum class Step : std::uint8_t { gave, needs_more, ended };

    // Throws std::invalid_argument for options that the split cannot go with.
    static std::unique_ptr<Splitter> make(Program program, Split split, const ParseOptions& options);
    Splitter(const Splitter&) = delete;
    Splitter& operator=(const Splitter&) = delete;
    virtual ~Splitter() = default;

    // The slot means nothing unless it gave.
    virtual Step next(Slot slot) = 0;
    // As RecordParser's.
    virtual std::string_view text() const = 0;
    virtual std::size_t offset() const = 0;
    virtual std::size_t line() = 0;
    virtual void restart();
    // Frees what can be made again, for a wait that may be long.
    virtual void rest();

    Session session;
    StreamBuffer buffer;

protected:
    Splitter(Program program, const ParseOptions& options, std::size_t most_bytes);

    // Whether so much of the rest has come that the error's message is final.
    bool is_settled(const Error& error, std::string_view text, std::size_t text_offset) const;
    // More than a message shows of the text on either side of an error.
    static constexpr std::size_t longest_excerpt = 256;
};

} // namespace pegvm::vm
