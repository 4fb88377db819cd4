#pragma once

#include "tools/workbench/observe/probes.hpp"
#include "vm/support/buffer.hpp"

#include <pegvm/parser.hpp>

namespace pegvm::workbench {

struct Attempt {
    enum class Outcome : std::uint8_t { unfinished, matched, failed };
    // Where the outcome came from, if the subject was not run.
    enum class Reuse : std::uint8_t { none, memo, seed };

    std::uint32_t subject;
    // The innermost rule in progress, which is the subject if that is a rule.
    std::uint32_t rule;
    std::uint32_t start;
    // Of the match, without the trivia after it.
    std::uint32_t end;
    // The farthest that anything in it matched to.
    std::uint32_t reach;
    // The bytes that it gave back itself, leaving aside the attempts in it.
    std::uint64_t backtracked = 0;
    Outcome outcome = Outcome::unfinished;
    Reuse reuse = Reuse::none;
    bool in_trivia = false;
    bool in_guard = false;
};

class Listener {
public:
    virtual void opened(const Attempt&) {}
    virtual void closed(const Attempt&) {}
    virtual void took(std::size_t /*branch*/) {}

protected:
    ~Listener() = default;
};

// Matches with code of its own, so that programs pay nothing for being observable.
class Observer {
public:
    Observer(const LoadedGrammar& loaded, const ParseOptions& options);

    const ProbedCode& code() const { return code_; }
    const Program& program() const { return program_; }
    // What a listener keeps should count here, so that --max-memory bounds it.
    vm::MemoryBudget& memory() { return memory_; }

    // The result is a parser's, unless observing reaches a limit. The text has no byte-order mark.
    Result run(std::string_view text, Listener& listener);

private:
    ParseOptions options_;
    Program program_;
    ProbedCode code_;
    vm::ThreadedCode threaded_;
    vm::MemoryBudget memory_;
};

} // namespace pegvm::workbench
