// Walks every path through the first bytes of the code. Taking both ways at a choice, and stopping a path at
// anything hard to follow, can only let through more text than the grammar does.
#include "vm/scan/openings.hpp"

#include <optional>
#include <set>

namespace pegvm::scan {
namespace {

using vm::ByteSet;
using vm::Op;

constexpr std::size_t longest_opening = 12;
constexpr std::size_t most_openings = 48;
constexpr std::size_t most_instructions_walked = 50'000;

struct Path {
    std::uint32_t address = vm::start_address;
    std::vector<std::uint32_t> returns;
    Opening consumed;
    // What the tests so far allow to come next.
    ByteSet next = ByteSet::all();
};

class Walk {
public:
    Walk(const vm::MatchCode& code, std::size_t length) : code_(code), length_(length) {}

    std::optional<std::vector<Opening>> run() {
        pending_.emplace_back();
        for (std::size_t walked = 0; !pending_.empty(); ++walked) {
            if (walked > most_instructions_walked || (length_ > 1 && found_.size() > most_openings))
                return std::nullopt;
            Path path = std::move(pending_.back());
            pending_.pop_back();
            if (path.consumed.size() >= length_)
                finish(std::move(path));
            else
                follow(std::move(path));
        }
        return std::vector(found_.begin(), found_.end());
    }

private:
    void go(Path path, std::uint32_t address, const ByteSet& allowed = ByteSet::all()) {
        path.address = address;
        path.next &= allowed;
        if (!path.next.empty() && address != vm::fail_address)
            pending_.push_back(std::move(path));
    }

    static Path after(Path path, const ByteSet& bytes) {
        const ByteSet possible = path.next & bytes & ByteSet::all_bytes();
        path.consumed.push_back({possible});
        path.next = possible.empty() ? ByteSet() : ByteSet::all();
        return path;
    }

    void finish(Path path) {
        if (path.next.empty())
            return;
        // A match that is not empty has a first byte, whatever the path has yet to consume.
        if (path.consumed.empty() || !path.next.has(ByteSet::end_of_input))
            path = after(std::move(path), ByteSet::all());
        while (path.consumed.back().repeated)
            path.consumed.pop_back();
        if (!path.consumed.back().bytes.empty())
            found_.insert(std::move(path.consumed));
    }

    void follow_span(Path path, const ByteSet& bytes) {
        const std::uint32_t onward = path.address + 1;
        if (path.consumed.empty() || path.next != ByteSet::all()) {
            go(path, onward, ~bytes);
            path = after(std::move(path), bytes);
        }
        path.consumed.push_back({bytes, true});
        go(std::move(path), onward, ~bytes);
    }

    void follow_choice(Path path, const vm::Instruction& choice) {
        go(path, path.address + 1);
        for (std::uint32_t back = choice.argument; back > 0; --back) {
            path.next = path.consumed.back().bytes;
            path.consumed.pop_back();
        }
        go(std::move(path), choice.target);
    }

    void follow(Path path) {
        const vm::Instruction& instruction = code_.instructions[path.address];
        const std::uint32_t onward = path.address + 1, target = instruction.target;
        const vm::Argument argument = info(instruction.op).argument;
        const ByteSet set = argument == vm::Argument::byte  ? ByteSet::of(instruction.argument)
                            : argument == vm::Argument::set ? code_.sets[instruction.argument]
                                                            : ByteSet::all();
        switch (instruction.op) {
        case Op::fail:
        case Op::fail_twice:
        case Op::reject: return;
        case Op::accept: return path.consumed.empty() ? void() : finish(std::move(path));
        case Op::jump:
        case Op::commit:
        case Op::memo: return go(std::move(path), target);
        case Op::call: path.returns.push_back(onward); return go(std::move(path), target);
        case Op::ret: {
            const std::uint32_t caller = path.returns.back();
            path.returns.pop_back();
            return go(std::move(path), caller);
        }
        case Op::byte:
        case Op::set: go(after(path, set), onward); return go(std::move(path), target, ~set);
        case Op::take_byte:
        case Op::take_set: go(after(path, set), target); return go(std::move(path), onward, ~set);
        case Op::test_byte:
        case Op::test_set: go(path, onward, set); return go(std::move(path), target, ~set);
        case Op::advance: return go(after(std::move(path), set), onward);
        case Op::span: return follow_span(std::move(path), set);
        case Op::choice: return follow_choice(std::move(path), instruction);
        case Op::save_state:
        case Op::restore_state:
        case Op::enter_scope:
        case Op::leave_scope:
        case Op::text_start:
        case Op::bind:
        case Op::gap:
        case Op::gap_end:
        case Op::test_past_space:
        case Op::test_past_gap:
        case Op::progress: return go(std::move(path), onward);
        case Op::dispatch:
            for (std::uint32_t index = 0; index < instruction.argument; ++index) {
                const vm::Instruction& arm = code_.instructions[onward + index];
                go(path, arm.target, code_.sets[arm.argument]);
                path.next = path.next - code_.sets[arm.argument];
            }
            return go(std::move(path), target);
        case Op::literal:
            go(path, target);
            for (const char byte : code_.literals[instruction.argument].substr(0, length_))
                path = after(std::move(path), ByteSet::of(static_cast<std::uint8_t>(byte)));
            return go(std::move(path), onward);
        default: return finish(std::move(path));
        }
    }

    const vm::MatchCode& code_;
    std::size_t length_;
    std::vector<Path> pending_;
    std::set<Opening> found_;
};

} // namespace

std::vector<Opening> find_openings(const vm::MatchCode& code) {
    std::vector<Opening> best{{{ByteSet::all_bytes()}}};
    for (std::size_t length = 1; length <= longest_opening; ++length) {
        std::optional<std::vector<Opening>> longer = Walk(code, length).run();
        if (!longer)
            break;
        best = std::move(*longer);
    }
    return best;
}

} // namespace pegvm::scan
