#pragma once

#include "vm/regex/nfa.hpp"
#include "vm/support/buffer.hpp"

namespace pegvm::vm {

// Tries the paths through an NFA one at a time. That can take exponential time, so all work is charged.
class Backtracker {
public:
    Backtracker(MemoryBudget& memory, StepBudget& steps)
        : steps_(steps), stack_(memory), registers_(memory) {}

    // The end of the match at `at`, or null. With a `limit`, the end of the longest match that does not pass
    // the limit.
    const std::uint8_t* match(const Nfa& nfa, const std::uint8_t* begin, const std::uint8_t* at,
                              const std::uint8_t* end, Alphabet alphabet, bool& saw_end,
                              const std::uint8_t* limit = nullptr);

private:
    struct Path {
        const std::uint8_t* at;
        std::uint32_t state;
        // Something was consumed since the latest `enter_loop`.
        bool advanced;
    };
    enum class EntryKind : std::uint8_t {
        alternative, // resume `path`
        run,         // resume `path` one character earlier, down to the offset `value`
        look,        // `path` is where a `look` began
        undo,        // the register `path.state` held `value`
    };
    struct Entry {
        Path path;
        std::uint64_t value : 56;
        EntryKind kind : 8;
    };

    bool execute(const NfaState& state, Path& path);
    bool backtrack(Path& path);
    void consume_run(const CodePointSet& set, Path& path);
    bool end_look(Path& path);
    bool match_backreference(const NfaState& state, Path& path);
    char32_t read(const std::uint8_t*& at, bool backward) const;
    void push(EntryKind kind, Path path, std::uint64_t value = 0);
    void set_register(std::uint32_t index, std::uint64_t value);

    StepBudget& steps_;
    Buffer<Entry> stack_;
    Buffer<std::uint64_t> registers_;
    const Nfa* nfa_ = nullptr;
    const std::uint8_t* begin_ = nullptr;
    const std::uint8_t* start_ = nullptr;
    bool* saw_end_ = nullptr;
    const std::uint8_t* end_ = nullptr;
    Alphabet alphabet_;
};

} // namespace pegvm::vm
