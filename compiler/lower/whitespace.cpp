#include "compiler/lower/whitespace.hpp"

namespace pegvm::compiler {
namespace {

constexpr ByteSet line_ends = ByteSet::of('\n') | ByteSet::of('\r');
// The ASCII spaces, and the lead bytes of Unicode's other spaces.
constexpr ByteSet spaces = ByteSet::range('\t', '\r') | ByteSet::of(' ') | ByteSet::of(0xC2) |
                           ByteSet::range(0xE1, 0xE3) | ByteSet::of(0xEF);
constexpr ByteSet byte_spaces = spaces & ByteSet::range(0, 0x7F);

ByteSet consumable_bytes(const Pattern& pattern) {
    if (pattern->kind == PatternKind::call || pattern->kind == PatternKind::automaton ||
        pattern->kind == PatternKind::token ||
        (pattern->kind == PatternKind::state && pattern->access.may_consume()))
        return ByteSet::all();
    ByteSet bytes = pattern->bytes;
    for (const char byte : pattern->text)
        bytes.add(static_cast<std::uint8_t>(byte));
    for (const Pattern& part : pattern->parts)
        bytes |= consumable_bytes(part);
    return bytes;
}

} // namespace

vm::Expectation::Weight weigh(const Pattern& terminal, vm::Alphabet alphabet) {
    using enum vm::Expectation::Weight;
    const ByteSet bytes = consumable_bytes(terminal);
    if (terminal->kind == PatternKind::not_ahead ||
        !(alphabet.is_bytes ? byte_spaces : spaces).includes(bytes) ||
        !bytes.intersects(ByteSet::range('\t', ' ')))
        return normal;
    return line_ends.includes(bytes) ? line_end : filler;
}

} // namespace pegvm::compiler
