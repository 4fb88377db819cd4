#include "compiler/codegen/codegen.hpp"

#include "compiler/analysis/memo_choice.hpp"
#include "compiler/codegen/emitter.hpp"
#include "compiler/passes/rewrite.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using vm::Op;

// Each wrapper calls the code that follows it.
void emit_memo_wrapper(Assembler& out, const Routine& routine, const Effects& effects) {
    const std::uint32_t memo = out.memo(routine.group, effects.use());
    const Address failed = out.new_address(), inner = out.new_address();
    out.emit(Op::memo, memo, inner);
    out.emit(Op::choice, failed);
    out.emit(Op::call, inner);
    out.emit(Op::memo_success, memo);
    out.place(failed);
    out.emit(Op::memo_failure, memo);
    out.place(inner);
}

void emit_growth_wrapper(Assembler& out, const Routine& routine, const Effects& effects) {
    vm::Growth growth = routine.growth.value_or(vm::Growth());
    growth.writes = effects.use().writes;
    const Address again = out.new_address(), done = out.new_address(), inner = out.new_address();
    out.emit(Op::seed, out.growth(growth));
    out.place(again);
    out.choice(done, routine.body->owner);
    out.emit(Op::call, inner);
    out.emit(Op::grow, again);
    out.place(done);
    out.emit(Op::grown);
    out.place(inner);
}

void emit_gap(Assembler& out, Emitter& emitter, const Pattern& body) {
    const Address done = out.new_address();
    out.emit(Op::gap, done);
    emitter.emit(body, ByteSet::all(), ByteSet::all());
    out.emit(Op::gap_end);
    out.place(done);
}

bool has_waypoint(const Pattern& pattern) {
    return pattern->kind == PatternKind::reach || std::ranges::any_of(pattern->parts, has_waypoint);
}

} // namespace

vm::MatchCode generate_code(Routines routines, vm::Alphabet alphabet, vm::Variant variant,
                            const Passes& passes, MarkAlgebra* marks) {
    std::optional<FactTable> table(std::in_place, routines, alphabet);
    rewrite(routines, *table, passes,
            variant.mode == vm::Mode::repairing ? ByteSet::of(vm::patch_byte) : ByteSet());
    if (marks != nullptr && passes.mark_fusion) {
        const std::size_t count = routines.size();
        fuse_marks(routines, *marks);
        if (routines.size() != count)
            table.emplace(routines, alphabet);
    }
    if (passes.tries && passes.shared_starts)
        share_starts(routines, *table);
    const std::optional<std::uint32_t> gap_routine =
        passes.gaps ? find_gap_routine(routines, *table) : std::nullopt;
    if (gap_routine)
        routines[*gap_routine].often_repeated = false;
    // Scans and streams start thorough code at one position after another, as if they had backtracked.
    const CallContext first{variant.mode == vm::Mode::whole ? ByteSet::of(ByteSet::end_of_input)
                                                            : ByteSet::all(),
                            variant.loops() == vm::Loops::memoised};
    const auto contexts_by = [&](FactTable& facts) {
        return call_contexts(routines, facts, first, passes.prediction, gap_routine);
    };
    const bool has_waypoints =
        std::ranges::any_of(routines, [](const Routine& each) { return has_waypoint(each.body); });
    std::vector<bool> memoized(routines.size());
    std::vector<CallContext> contexts;
    if (passes.memoization) {
        // A backtrack entry that exists only for a waypoint never causes text to be matched again, so
        // waypoints are ignored in choosing what to memoise.
        if (has_waypoints)
            table.emplace(routines, alphabet, true);
        contexts = contexts_by(*table);
        memoized = choose_memoized(routines, contexts, *table);
        if (variant.loops() != vm::Loops::plain)
            make_loops_routines(routines, contexts, *table, passes.prediction, variant.loops());
        memoized.resize(routines.size(), true);
        if (has_waypoints || contexts.size() != routines.size()) {
            table.emplace(routines, alphabet);
            contexts.clear();
        }
    }
    FactTable& facts = *table;
    if (contexts.empty())
        contexts = contexts_by(facts);

    Assembler out;
    std::vector<Address> entries(routines.size());
    std::ranges::generate(entries, [&] { return out.new_address(); });
    EffectTable effects(routines);
    Emitter emitter(out, facts, effects, {routines, facts, gap_routine}, {routines, facts}, passes, entries,
                    has_waypoints);
    std::vector<std::uint32_t> callers_first = traverse(call_graph(routines), {0}).postorder;
    std::ranges::reverse(callers_first);
    for (const std::uint32_t index : callers_first) {
        const Routine& routine = routines[index];
        out.place(entries[index]);
        out.name(routine.name);
        if (memoized[index])
            emit_memo_wrapper(out, routine, effects.of_routine(index));
        if (routine.growth)
            emit_growth_wrapper(out, routine, effects.of_routine(index));
        if (index == gap_routine)
            emit_gap(out, emitter, routine.body);
        else
            emitter.emit(routine.body, ByteSet::all(), contexts[index].follow);
        out.emit(index == 0 ? Op::accept : Op::ret);
    }

    vm::MatchCode code = out.finish();
    code.alphabet = alphabet;
    if (passes.tail_calls)
        make_tail_calls(code);
    if (passes.peephole)
        run_peephole(code);
    return code;
}

} // namespace pegvm::compiler
