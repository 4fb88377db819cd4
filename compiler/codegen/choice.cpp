// Ordered choice. The next symbol picks the first alternative that can match. That one gets a backtrack entry
// only if it may fail on a symbol with which a later one could still lead to a match.
#include "compiler/analysis/follow.hpp"
#include "compiler/codegen/emitter.hpp"

namespace pegvm::compiler {
namespace {

using vm::Op;

// With fewer alternatives than this, a chain of tests is as fast as a table.
constexpr std::size_t fewest_dispatched = 4;

} // namespace

std::vector<Emitter::Option> Emitter::plan_choice(const Pattern& choice, ByteSet known,
                                                  const ByteSet& follow) {
    const std::vector<ByteSet> fallbacks = fallbacks_in_choice(choice, follow, facts_);
    std::vector<Option> options;
    for (std::size_t i = 0; i < fallbacks.size(); ++i) {
        const Facts& facts = facts_of(choice->parts[i]);
        const ByteSet tried_on = known & facts.viable();
        if (tried_on.empty())
            continue;
        const ByteSet risky = tried_on - facts.sure;
        const bool retried = passes_.prediction ? risky.intersects(fallbacks[i]) : i + 1 < fallbacks.size();
        options.push_back({choice->parts[i], tried_on, retried ? risky : ByteSet(), out_.new_address()});
        known = (known - tried_on) | options.back().retried_on;
    }
    return options;
}

// Jumps to the first of the options that is tried on the next symbol, or fails.
void Emitter::emit_selection(std::span<const Option> options, ByteSet known) {
    std::vector<std::pair<ByteSet, Address>> arms;
    for (std::size_t i = 0; i < options.size() && !known.empty(); ++i) {
        if (options[i].tried_on.intersects(known))
            arms.emplace_back(options[i].tried_on & known, options[i].address);
        known = known - options[i].tried_on;
    }
    Address otherwise = Assembler::fail;
    if (known.empty() && !arms.empty()) {
        otherwise = arms.back().second;
        arms.pop_back();
    }
    out_.emit(arms.empty() ? Op::jump : Op::dispatch, static_cast<std::uint32_t>(arms.size()), otherwise);
    for (const auto& [symbols, address] : arms)
        out_.emit(Op::arm, out_.set(symbols), address);
}

ByteSet Emitter::emit_choice(const Pattern& choice, const ByteSet& known, const ByteSet& follow) {
    const std::vector<Option> options = plan_choice(choice, known, follow);
    const bool dispatched = passes_.prediction && passes_.dispatch && options.size() >= fewest_dispatched;
    if (dispatched || options.empty())
        emit_selection(options, known);

    const Address done = out_.new_address();
    ByteSet untried = known, after;
    for (std::size_t i = 0; i < options.size(); ++i) {
        const Option& option = options[i];
        const bool retried = !option.retried_on.empty();
        const bool last = i + 1 == options.size();
        const Address next = last ? Assembler::fail : out_.new_address();
        // The last alternative needs no test, since it fails by itself.
        if (!dispatched && !last)
            emit_test(option.tried_on, untried, next);
        const ByteSet here = dispatched || !last ? option.tried_on : untried;
        out_.place(option.address);
        if (retried && option.pattern->kind == PatternKind::late) {
            // `late_mark` takes its position from the latest backtrack entry, so the alternative's own entry
            // must be popped first.
            const Address matched = out_.new_address();
            after |= emit_attempt(option.pattern->parts[0], here, matched, next);
            out_.place(matched);
            emit_late(option.pattern, after);
            out_.emit(Op::jump, done);
        } else if (retried) {
            after |= emit_attempt(option.pattern, here, done, next);
        } else {
            after |= emit(option.pattern, here, follow);
            out_.emit(Op::jump, done);
        }
        if (!last)
            out_.place(next);
        if (dispatched && retried && !last)
            emit_selection(std::span(options).subspan(i + 1), option.retried_on);
        untried = (untried - option.tried_on) | option.retried_on;
    }
    out_.place(done);
    return after;
}

} // namespace pegvm::compiler
