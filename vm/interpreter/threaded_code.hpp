#pragma once

#include "vm/match/code.hpp"
#include "vm/text/span.hpp"

#include <deque>

namespace pegvm::vm {

class Matcher;

// An instruction with its handler and operands resolved to addresses.
struct Step {
    const void* handler;
    const Step* target;
    union {
        const SpanSet* set;
        const Step* const* table;
        const char* literal;
        std::uint64_t tag;
    };
    std::uint32_t argument;
    // A test's result at the end of the input, a literal's length, or the index of a span's guessed length.
    std::uint32_t extra;
};

// Verified bytecode made ready for the interpreter. It points into the code, which must outlive it.
class ThreadedCode {
public:
    explicit ThreadedCode(const MatchCode& code);
    ThreadedCode(const ThreadedCode&) = delete;
    ThreadedCode& operator=(const ThreadedCode&) = delete;

    // Runs a match that the matcher has begun, and tells whether it succeeded.
    bool run(Matcher& matcher) const;
    // Maps the address in a backtrack entry to its instruction.
    std::uint32_t instruction_at(const void* address) const {
        return static_cast<std::uint32_t>(static_cast<const Step*>(address) - steps_.data());
    }

private:
    using Table = std::array<const Step*, ByteSet::symbol_count>;

    void resolve_operands(const MatchCode& code, std::size_t address);

    std::vector<Step> steps_;
    std::vector<SpanSet> sets_;
    std::deque<Table> tables_;
};

} // namespace pegvm::vm
