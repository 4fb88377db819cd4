#pragma once

#include "vm/lexer/lexer.hpp"
#include "vm/match/reuse.hpp"
#include "vm/regex/automaton.hpp"

namespace pegvm::vm {

// Carries out the instruction `hook`, by which diagnosis, recovery and profiling steer or watch a match.
class Hook {
public:
    virtual Next visit(Machine& machine, std::uint32_t site) = 0;
    // The first offset from this one on that holds a patch, if any does.
    virtual std::size_t next_patch(std::size_t) const { return SIZE_MAX; }

protected:
    ~Hook() = default;
};

// The instructions that read more than a byte of the input. When one of them meets the end of an input that
// will go on, it suspends the match, and is carried out again later.
class Terminals {
public:
    // What is read again from its start after a suspension is tried at each new byte only up to this length.
    static constexpr std::size_t longest_read_again = 1024;

    Terminals(Machine& machine, Reuse& reuse, MemoryBudget& memory)
        : machine_(machine), reuse_(reuse), regexes_(memory, machine.steps), tokens_(memory) {}

    void begin(Hook* hook, std::ptrdiff_t history) {
        hook_ = hook;
        machine_.bounds.history = history;
        tokens_.clear();
        regexes_.alphabet = tokens_.alphabet = machine_.code().alphabet;
        regexes_.saw_end = false;
        set_suspending(false);
    }
    void set_suspending(bool suspends) {
        machine_.bounds.suspends = suspends;
        regexes_.pause = tokens_.pause = suspends ? &pause_ : nullptr;
        if (!suspends)
            pause_ = {};
    }
    void let_go(std::size_t count) {
        tokens_.clear();
        wanted_length -= count;
    }

    Next literal(std::uint32_t index);
    Next code_point(std::uint32_t set);
    Next automaton(std::uint32_t index);
    Next automaton_within(std::uint32_t index);
    Next token(std::uint32_t kind);
    Next hook(std::uint32_t site);

    bool match_text(std::string_view text);
    // Ends an instruction that may have met the end of the input, and has then changed nothing.
    Next unless_suspended(Next next);
    // Whether more input could have changed the outcome.
    bool saw_end() const { return machine_.bounds.saw_end || regexes_.saw_end || tokens_.saw_end; }
    std::size_t next_patch(std::size_t from) const {
        return hook_ != nullptr ? hook_->next_patch(from) : SIZE_MAX;
    }

    // The length of input below which a suspended match would get nowhere, or would not repay its cost.
    std::size_t wanted_length = 0;

private:
    template <class Scan>
    Outcome scan_once(std::uint32_t automaton, const Scan& scan);
    Next end_regex(const Automaton& automaton, const std::uint8_t* end);

    Machine& machine_;
    Reuse& reuse_;
    Hook* hook_ = nullptr;

    RegexRunner regexes_;
    TokenCache tokens_;
    Pause pause_;
};

} // namespace pegvm::vm
