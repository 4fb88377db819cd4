// The instructions that read the input.
#include "vm/native/x86/translator.hpp"

namespace pegvm::vm::native {
namespace {

using x86::ecx;
using x86::rcx;

constexpr std::size_t longest_inline_literal = 32;
// Most runs of a small set are this short, and a predicted branch is quicker than a vector's latency.
constexpr int scalar_steps = 2;
constexpr unsigned largest_small_set = 24;

constexpr Ymm bytes = x86::ymm0, found = x86::ymm1, lookup = x86::ymm2;

// Whether the regex matches nothing at the start of the text, whatever follows, as `^` does.
bool is_empty_at_start(const Automaton& regex) {
    if (regex.engine != RegexEngine::dfa)
        return false;
    const auto row =
        std::span(regex.dfa.transitions).subspan(regex.dfa.starts[0], regex.dfa.classes.class_count);
    return std::ranges::all_of(row, [](Dfa::Transition each) { return each.accepts && each.target == 0; });
}

std::int32_t in_set(std::uint32_t set, std::size_t offset) {
    return static_cast<std::int32_t>(set * sizeof(Tables::Set) + offset);
}

} // namespace

void Translator::emit_load_symbol() {
    const Label again = a_.make_label(), back = a_.make_label();
    a_.bind(again);
    a_.cmp(reg::position, reg::end);
    a_.je(cold([this, again, back] {
        emit_resumption_address(again);
        if (code_.is_locating)
            a_.mov(x86::dword_ptr(reg::state,
                                  offsetof(MachineState, suspension) + offsetof(Suspension, instruction)),
                   address_);
        a_.cmp(in_bounds(offsetof(Bounds, suspends), 1), 0);
        a_.jne(suspend_);
        a_.mov(in_bounds(offsetof(Bounds, saw_end), 1), 1);
        a_.mov(reg::symbol, ByteSet::end_of_input);
        a_.jmp(back);
    }));
    a_.movzx(reg::symbol, x86::byte_ptr(reg::position));
    a_.bind(back);
}

void Translator::need_symbol() {
    if (!known_[address_].has_symbol)
        emit_load_symbol();
}

void Translator::emit_set_test(std::uint32_t index, bool bytes_only, bool when, const Label& target) {
    const ByteSet& set = code_.sets[index];
    // Only damaged code would consume the end of the input.
    if (bytes_only && set.has(ByteSet::end_of_input)) {
        failed_ = true;
        return;
    }
    const unsigned first = set.lowest(), count = set.count();
    if (count > 0 && (~set).lowest(first) == first + count) {
        a_.lea(ecx, x86::ptr(x86::rax, -static_cast<std::int32_t>(first)));
        a_.cmp(ecx, count);
        a_.j(when ? x86::CondCode::kB : x86::CondCode::kAE, target);
    } else {
        a_.cmp(x86::byte_ptr(reg::sets, x86::rax, 0, in_set(index, offsetof(Tables::Set, members))), 0);
        a_.j(when ? x86::CondCode::kNE : x86::CondCode::kE, target);
    }
}

void Translator::emit_test(const Instruction& instruction) {
    const Op op = instruction.op;
    const bool takes = op == Op::take_byte || op == Op::take_set,
               consumes = op != Op::test_byte && op != Op::test_set;
    const Label mismatch = takes ? labels_[address_ + 1] : target_of(instruction.target);
    need_symbol();
    if (info(op).argument == Argument::byte) {
        a_.cmp(reg::symbol, instruction.argument);
        a_.jne(mismatch);
    } else {
        emit_set_test(instruction.argument, consumes, false, mismatch);
    }
    if (consumes)
        a_.inc(reg::position);
    if (takes)
        a_.jmp(target_of(instruction.target));
}

void Translator::emit_literal(const Instruction& instruction) {
    const std::string& text = code_.literals[instruction.argument];
    const Label mismatch = target_of(instruction.target), onward = labels_[address_ + 1];
    const auto ask_matcher = [=, this] { emit_delegated(instruction, mismatch, {}, onward); };
    if (text.size() > longest_inline_literal)
        return ask_matcher();
    a_.lea(rcx, x86::ptr(reg::position, static_cast<std::int32_t>(text.size())));
    a_.cmp(rcx, reg::end);
    a_.ja(cold(ask_matcher));
    // The last comparison may overlap the one before.
    const std::size_t width = std::min<std::size_t>(std::bit_floor(text.size()), 4);
    for (std::size_t next = 0; next < text.size(); next += width) {
        const std::size_t at = std::min(next, text.size() - width);
        std::uint32_t wanted = 0;
        std::memcpy(&wanted, text.data() + at, width);
        const x86::Mem input =
            x86::ptr(reg::position, static_cast<std::int32_t>(at), static_cast<std::uint32_t>(width));
        if (width == 4)
            a_.mov(x86::edx, input);
        else
            a_.movzx(x86::edx, input);
        a_.cmp(x86::edx, static_cast<std::int32_t>(wanted));
        a_.jne(mismatch);
    }
    a_.mov(reg::position, rcx);
}

void Translator::emit_dispatch(const Instruction& instruction) {
    constexpr std::uint32_t most_arms_tested = 3;
    need_symbol();
    if (instruction.argument > most_arms_tested) {
        a_.mov(rcx, reinterpret_cast<std::uintptr_t>(tables_.jumps(address_).data()));
        a_.jmp(x86::qword_ptr(rcx, x86::rax, 3));
        return;
    }
    for (std::uint32_t index = 1; index <= instruction.argument; ++index) {
        const Instruction& arm = code_.instructions[address_ + index];
        emit_set_test(arm.argument, false, true, target_of(arm.target));
    }
    a_.jmp(target_of(instruction.target));
}

void Translator::emit_gap_instruction(const Instruction& instruction) {
    const x86::Mem start = in_gap(offsetof(Gap, start)), length = in_gap(offsetof(Gap, length)),
                   symbol = in_gap(offsetof(Gap, symbol));
    if (instruction.op == Op::gap) {
        a_.cmp(reg::position, start);
        a_.je(cold([this, length, target = target_of(instruction.target)] {
            a_.add(reg::position, length);
            a_.add(reg::steps, length);
            emit_load_symbol();
            a_.jmp(target);
        }));
        a_.mov(start, reg::position);
        a_.xor_(ecx, ecx);
        a_.mov(length, rcx);
    } else if (instruction.op == Op::gap_end) {
        need_symbol();
        a_.mov(rcx, reg::position);
        a_.sub(rcx, start);
        a_.jb(failure());
        a_.mov(length, rcx);
        a_.mov(symbol, reg::symbol);
    } else {
        const Label onward = labels_[address_ + 1];
        if (instruction.op == Op::test_past_gap) {
            a_.cmp(reg::position, start);
            a_.jne(onward);
            a_.mov(ecx, symbol);
        } else {
            need_symbol();
            a_.cmp(reg::symbol, ' ');
            a_.jne(onward);
            a_.lea(rcx, x86::ptr(reg::position, 1));
            a_.cmp(rcx, reg::end);
            a_.je(onward);
            a_.movzx(ecx, x86::byte_ptr(rcx));
        }
        a_.cmp(x86::byte_ptr(reg::sets, rcx, 0, in_set(instruction.argument, offsetof(Tables::Set, members))),
               0);
        a_.je(target_of(instruction.target));
    }
}

// Many grammars begin with such an anchor, and a call of the matcher is a large part of a short parse.
void Translator::emit_start_anchor(const Instruction& instruction) {
    if (!is_empty_at_start(*code_.automata[instruction.argument]))
        return;
    const Label elsewhere = a_.make_label();
    a_.cmp(reg::position, reg::end);
    a_.je(elsewhere);
    a_.mov(rcx, reg::position);
    a_.add(rcx, in_bounds(offsetof(Bounds, history)));
    a_.cmp(rcx, reg::begin);
    a_.je(labels_[address_ + 1]);
    a_.bind(elsewhere);
}

void Translator::emit_span(std::uint32_t set) {
    const Label done = a_.make_label();
    const auto emit_scalar_loop = [=, this] {
        const Label again = a_.make_label();
        a_.bind(again);
        emit_load_symbol();
        emit_set_test(set, true, false, done);
        a_.inc(reg::position);
        a_.jmp(again);
    };
    const Tables::Set& table = tables_.sets()[set];
    if (table.vectorisation == Vectorisation::none) {
        emit_scalar_loop();
    } else {
        for (int step = 0; step < (code_.sets[set].count() <= largest_small_set ? scalar_steps : 0); ++step) {
            if (step > 0 || !known_[address_].has_symbol)
                emit_load_symbol();
            emit_set_test(set, true, false, done);
            a_.inc(reg::position);
        }
        emit_vector_span(set, cold([=, this, &table] {
                             a_.call(last_vector_routine(table));
                             emit_scalar_loop();
                         }));
    }
    a_.bind(done);
}

// Leaves in ecx a bit for each of the loaded bytes that is not in the set.
void Translator::emit_vector_test(const Tables::Set& table) {
    if (table.vectorisation == Vectorisation::by_low_nibble_above_controls)
        a_.vpmaxub(bytes, bytes, reg::last_control);
    a_.vpshufb(found, lookup, bytes);
    if (table.vectorisation == Vectorisation::by_both_nibbles) {
        a_.vpsrlw(bytes, bytes, 4);
        a_.vpand(bytes, bytes, reg::low_nibbles);
        a_.vpshufb(bytes, reg::nibble_bits, bytes);
        a_.vpand(found, found, bytes);
    }
    // With either kind of lookup, a byte is marked where these two registers are equal.
    a_.vpcmpeqb(found, found, bytes);
    a_.vpmovmskb(ecx, found);
    if (table.marks_members)
        a_.not_(ecx);
}

// Takes a span through the input's last bytes, which are much of a short message. The vector that ends with
// the input overlaps what has been read. In an input that is shorter than a vector, it does nothing.
Translator::Label Translator::last_vector_routine(const Tables::Set& table) {
    Label& routine = last_vector_routines_[{table.vectorisation, table.marks_members}];
    if (is_valid(routine))
        return routine;
    return routine = cold([this, &table] {
               const Label done = a_.make_label();
               a_.cmp(reg::vector_limit, reg::begin);
               a_.jb(done);
               a_.vmovdqu(bytes, x86::ptr(reg::vector_limit));
               emit_vector_test(table);
               a_.mov(x86::edx, ecx);
               a_.bts(x86::rdx, 32);
               a_.mov(rcx, reg::position);
               a_.sub(rcx, reg::vector_limit);
               a_.shr(x86::rdx, x86::cl);
               a_.tzcnt(x86::rdx, x86::rdx);
               a_.add(reg::position, x86::rdx);
               a_.bind(done);
               a_.ret();
           });
}

void Translator::emit_vector_span(std::uint32_t set, const Label& tail) {

    const Tables::Set& table = tables_.sets()[set];
    const Label again = a_.make_label();
    a_.vbroadcasti128(lookup, x86::xmmword_ptr(reg::sets, in_set(set, offsetof(Tables::Set, lookup))));
    a_.bind(again);
    a_.cmp(reg::position, reg::vector_limit);
    a_.ja(tail);
    a_.vmovdqu(bytes, x86::ptr(reg::position));
    emit_vector_test(table);
    // If all 32 bytes are in the set, this gives 32 and sets the carry.
    a_.tzcnt(ecx, ecx);
    if (table.marks_members && table.vectorisation == Vectorisation::by_low_nibble) {
        emit_guessed_advance(again);
    } else {
        a_.lea(reg::position, x86::ptr(reg::position, rcx));
        a_.jc(again);
    }
    a_.movzx(reg::symbol, x86::byte_ptr(reg::position));
}

// A run of a small set, such as an indent or a fraction, is often as long as the last one here. Advancing by
// that length, behind a branch that checks it, lets the processor go on without waiting for the vector.
void Translator::emit_guessed_advance(const Label& whole_vector) {
    const std::size_t slot = guessed_runs_++ % std::tuple_size_v<decltype(MachineState::run_lengths)>;
    const x86::Mem guess =
        x86::byte_ptr(reg::state, static_cast<std::int32_t>(offsetof(MachineState, run_lengths) + slot));
    const Label back = a_.make_label();
    a_.movzx(x86::edx, guess);
    a_.cmp(ecx, x86::edx);
    a_.jne(cold([=, this] {
        a_.add(reg::position, rcx);
        a_.cmp(ecx, 32);
        a_.je(whole_vector);
        a_.mov(guess, x86::cl);
        a_.jmp(back);
    }));
    a_.add(reg::position, x86::rdx);
    a_.bind(back);
}

} // namespace pegvm::vm::native
