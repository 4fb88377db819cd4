// The code for variables. A backtrack entry holds no state, so that grammars without any pay nothing. Where a
// failure may leave a change behind, the state is saved beside the entry.
#include "compiler/codegen/emitter.hpp"

namespace pegvm::compiler {

using vm::Op;

// Pushes the backtrack entry under which `body` will run. Returns the entry's target, which `emit_undoing`
// takes.
Address Emitter::emit_entry(const Pattern& body, Address failure) {
    const bool disturbs = effects_(body).disturbs;
    const Address undo = disturbs ? out_.new_address() : failure;
    out_.choice(undo, body->owner != nullptr ? body->owner : owner_);
    if (disturbs)
        out_.emit(Op::save_state);
    return undo;
}

// Emits the code that restores the variables after `body` has failed. No code may fall through to it.
void Emitter::emit_undoing(const Pattern& body, Address undo, Address failure) {
    if (!effects_(body).disturbs)
        return;
    out_.place(undo);
    out_.emit(Op::restore_state);
    out_.emit(Op::jump, failure);
}

ByteSet Emitter::emit_bind(const Pattern& bind, const ByteSet& known, const ByteSet& follow) {
    out_.emit(Op::text_start);
    const ByteSet after = emit(bind->parts[0], known, follow);
    out_.emit(Op::bind, out_.access(bind->access));
    return after;
}

ByteSet Emitter::emit_scope(const Pattern& body, const ByteSet& known, const ByteSet& follow) {
    out_.emit(Op::enter_scope);
    const ByteSet after = emit(body, known, follow);
    out_.emit(Op::leave_scope);
    return after;
}

void Emitter::emit_counted(const Pattern& counted) {
    const Address again = out_.new_address(), item = out_.new_address(), done = out_.new_address();
    out_.emit(Op::count, out_.access(counted->access), Assembler::fail);
    if (!counted->parts.empty()) {
        out_.emit(Op::count_down, item);
        out_.emit(Op::jump, done);
        out_.place(again);
        if (counted->parts.size() > 1)
            emit(counted->parts[1], ByteSet::all(), ByteSet::all());
        out_.place(item);
        emit(counted->parts[0], ByteSet::all(), ByteSet::all());
        out_.emit(Op::count_down, again);
    }
    out_.place(done);
    out_.emit(Op::drop_counter);
}

} // namespace pegvm::compiler
