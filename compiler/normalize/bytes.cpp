#include "compiler/normalize/bytes.hpp"

#include "vm/text/alphabet.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler {
namespace {

constexpr ByteSet patch_value = ByteSet::of(vm::patch_byte);

Pattern no_patch_here() {
    const Pattern patch = pattern::make({.kind = PatternKind::hook, .id = vm::any_site});
    return pattern::not_ahead(pattern::sequence({pattern::ahead(pattern::byte(patch_value)), patch}));
}

Pattern one_byte_of(const ByteSet& bytes, bool avoids_patches) {
    if (!avoids_patches || !bytes.has(vm::patch_byte))
        return pattern::byte(bytes);
    return pattern::choice({pattern::byte(bytes - patch_value),
                            pattern::sequence({no_patch_here(), pattern::byte(patch_value)})});
}

Pattern literal_over_bytes(std::string_view text, bool avoids_patches) {
    const std::optional<std::string> bytes = vm::byte_alphabet.as_input(text);
    if (!bytes)
        return pattern::never();
    if (!avoids_patches || bytes->find(static_cast<char>(vm::patch_byte)) == std::string::npos)
        return pattern::literal(*bytes);
    std::vector<Pattern> each;
    for (const char byte : *bytes)
        each.push_back(one_byte_of(ByteSet::of(static_cast<std::uint8_t>(byte)), true));
    return pattern::sequence(each);
}

ByteSet bytes_among(const CodePointSet& characters) {
    ByteSet bytes;
    for (const auto& [first, last] : characters.ranges())
        if (first <= vm::max_byte_character)
            bytes |= ByteSet::range(first, std::min(last, vm::max_byte_character));
    return bytes;
}

// The characters up to U+00FF whose UTF-8 begins with one of the bytes.
ByteSet bytes_led_by(const ByteSet& leads) {
    return (leads & ByteSet::range(0, 0x7F)) | (leads.has(0xC2) ? ByteSet::range(0x80, 0xBF) : ByteSet()) |
           (leads.has(0xC3) ? ByteSet::range(0xC0, 0xFF) : ByteSet());
}

// Automata and the lexer work on characters, and the VM reads those for them.
Pattern automaton_over_bytes(PatternNode node, bool avoids_patches) {
    node.bytes = bytes_led_by(node.bytes);
    const bool may_take_patch = avoids_patches && node.bytes.has(vm::patch_byte) && !node.nullable;
    return pattern::sequence(
        {may_take_patch ? no_patch_here() : pattern::empty(), pattern::make(std::move(node))});
}

} // namespace

Pattern over_bytes(const Pattern& terminal, bool avoids_patches) {
    switch (terminal->kind) {
    case PatternKind::literal: return literal_over_bytes(terminal->text, avoids_patches);
    case PatternKind::code_point: return one_byte_of(bytes_among(*terminal->code_points), avoids_patches);
    case PatternKind::automaton:
    case PatternKind::token: return automaton_over_bytes(*terminal, avoids_patches);
    default: break;
    }
    std::vector<Pattern> parts = terminal->parts;
    for (Pattern& part : parts)
        part = over_bytes(part, avoids_patches);
    switch (terminal->kind) {
    case PatternKind::sequence: return pattern::sequence(parts);
    case PatternKind::choice: return pattern::choice(parts);
    default: return pattern::with_parts(terminal, std::move(parts));
    }
}

void spell_landmarks_in_bytes(vm::MatchCode& code) {
    const auto respell = [](std::string& text) { text = vm::byte_alphabet.as_input(text).value_or(""); };
    for (vm::Delimiters& pair : code.delimiters) {
        respell(pair.open);
        respell(pair.close);
    }
    std::erase_if(code.delimiters,
                  [](const vm::Delimiters& pair) { return pair.open.empty() || pair.close.empty(); });
    for (vm::Site& site : code.sites) {
        std::ranges::for_each(site.sync_points, respell);
        std::erase(site.sync_points, "");
    }
}

} // namespace pegvm::compiler
