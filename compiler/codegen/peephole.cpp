#include "compiler/codegen/codegen.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler {
namespace {

using vm::Instruction;
using vm::Op;

bool has_address(const Instruction& instruction) {
    return info(instruction.op).target == vm::Target::address;
}

// Where control ends up after any jumps at `address`. Shortens the chain, so that all lookups take linear
// time.
std::uint32_t destination(std::vector<Instruction>& code, std::uint32_t address) {
    std::uint32_t last = address;
    while (code[last].op == Op::jump)
        last = code[last].target;
    if (code[last].op == Op::fail)
        last = vm::fail_address;
    while (code[address].op == Op::jump)
        address = std::exchange(code[address].target, last);
    return last;
}

class Peephole {
public:
    explicit Peephole(vm::MatchCode& code) : whole_(code), code_(code.instructions) {}

    void run() {
        shorten_jumps();
        remove_unneeded();
        fuse_tests();
        remove_unneeded();
        rotate_loops();
    }

private:
    std::uint32_t size() const { return static_cast<std::uint32_t>(code_.size()); }

    void shorten_jumps() {
        for (Instruction& instruction : code_)
            if (has_address(instruction))
                instruction.target = destination(code_, instruction.target);
        for (Instruction& instruction : code_) {
            if (instruction.op == Op::commit && instruction.target == vm::fail_address)
                instruction = {Op::fail_twice};
            if (instruction.op != Op::jump)
                continue;
            const Instruction& target = code_[instruction.target];
            if (info(target.op).flow == vm::Flow::stops && target.op != Op::dispatch)
                instruction = target;
        }
    }

    std::vector<bool> find_reachable() const {
        std::vector<bool> reachable(size());
        std::vector<std::uint32_t> pending{vm::fail_address, vm::reject_address, vm::start_address};
        while (!pending.empty()) {
            std::uint32_t address = pending.back();
            pending.pop_back();
            for (bool goes_on = true; goes_on && !reachable[address]; ++address) {
                const Instruction& instruction = code_[address];
                reachable[address] = true;
                if (has_address(instruction))
                    pending.push_back(instruction.target);
                goes_on = info(instruction.op).flow == vm::Flow::next ||
                          (address + 1 < size() && code_[address + 1].op == Op::arm);
            }
        }
        return reachable;
    }

    // Removes the instructions that cannot be reached, and each jump whose target is the next instruction to
    // stay.
    void remove_unneeded() {
        std::vector<bool> kept = find_reachable();
        for (std::uint32_t address = size(), next_kept = size(); address-- > 0;) {
            const Instruction& instruction = code_[address];
            if (instruction.op == Op::jump && instruction.target > address && instruction.target <= next_kept)
                kept[address] = false;
            if (kept[address])
                next_kept = address;
        }
        std::vector<std::uint32_t> moved_to(size());
        std::uint32_t count = 0;
        for (std::uint32_t address = 0; address < size(); ++address) {
            moved_to[address] = count;
            if (kept[address])
                code_[count++] = code_[address];
        }
        code_.resize(count);
        for (Instruction& instruction : code_)
            if (has_address(instruction))
                instruction.target = moved_to[instruction.target];
        for (std::vector<vm::Label>* labels : {&whole_.labels, &whole_.owners}) {
            for (vm::Label& label : *labels)
                label.address = moved_to[label.address];
            std::erase_if(*labels, [&](const vm::Label& label) { return label.address == count; });
        }
    }

    // A test, then instructions that only note the position, then `advance`: the test consumes the byte, and
    // the others look back.
    void fuse_tests() {
        std::vector<bool> is_target(size());
        for (const Instruction& instruction : code_)
            if (has_address(instruction))
                is_target[instruction.target] = true;
        const auto notes_position = [](Op op) {
            return info(op).argument == vm::Argument::back && op != Op::fixed_leaf;
        };
        for (std::uint32_t test = 0; test < size(); ++test) {
            if (code_[test].op != Op::test_byte && code_[test].op != Op::test_set)
                continue;
            if (code_[test].op == Op::test_set &&
                whole_.sets[code_[test].argument].has(ByteSet::end_of_input))
                continue;
            std::uint32_t advance = test + 1;
            while (!is_target[advance] && notes_position(code_[advance].op))
                ++advance;
            if (is_target[advance] || code_[advance].op != Op::advance)
                continue;
            code_[test].op = code_[test].op == Op::test_byte ? Op::byte : Op::set;
            for (std::uint32_t between = test + 1; between < advance; ++between)
                ++code_[between].argument;
            code_[advance] = {Op::jump, 0, advance + 1};
        }
    }

    // A jump back to a loop's test becomes the opposite test, which saves a step in each round.
    void rotate_loops() {
        for (std::uint32_t address = 0; address < size(); ++address) {
            if (code_[address].op != Op::jump)
                continue;
            const std::uint32_t head = code_[address].target;
            const Instruction test = code_[head];
            if ((test.op == Op::byte || test.op == Op::set) && test.target == address + 1)
                code_[address] = {test.op == Op::byte ? Op::take_byte : Op::take_set, test.argument,
                                  head + 1};
        }
    }

    vm::MatchCode& whole_;
    std::vector<Instruction>& code_;
};

} // namespace

void make_tail_calls(vm::MatchCode& code) {
    std::vector<Instruction>& all = code.instructions;
    for (std::uint32_t address = 0; address < all.size(); ++address)
        if (all[address].op == Op::call && all[destination(all, address + 1)].op == Op::ret)
            all[address].op = Op::jump;
}

void run_peephole(vm::MatchCode& code) {
    Peephole(code).run();
}

} // namespace pegvm::compiler
