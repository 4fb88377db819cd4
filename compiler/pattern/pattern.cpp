#include "compiler/pattern/pattern.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>
#include <tuple>

namespace pegvm::compiler::pattern {
namespace {

Pattern flattened(PatternKind kind, const std::vector<Pattern>& parts) {
    std::vector<Pattern> flat;
    flat.reserve(parts.size());
    for (const Pattern& part : parts) {
        if (part->kind == kind)
            flat.insert(flat.end(), part->parts.begin(), part->parts.end());
        else
            flat.push_back(part);
    }
    return flat.size() == 1 ? flat.front() : make({.kind = kind, .parts = std::move(flat)});
}

} // namespace

Pattern make(PatternNode node) {
    std::uint64_t size = 1;
    node.depth = 1;
    node.has_call = node.kind == PatternKind::call;
    node.has_state = node.kind == PatternKind::bind || node.kind == PatternKind::state ||
                     node.kind == PatternKind::counted || node.kind == PatternKind::scope;
    for (const Pattern& part : node.parts) {
        size += part->size;
        node.has_call = node.has_call || part->has_call;
        node.has_state = node.has_state || part->has_state;
        node.depth = std::max(node.depth, part->depth + 1);
    }
    node.size = static_cast<std::uint32_t>(std::min<std::uint64_t>(size, UINT32_MAX));
    return std::make_shared<const PatternNode>(std::move(node));
}

Pattern empty() {
    return sequence({});
}

Pattern never() {
    return choice({});
}

Pattern sequence(const std::vector<Pattern>& parts) {
    return flattened(PatternKind::sequence, parts);
}

Pattern choice(const std::vector<Pattern>& parts) {
    return flattened(PatternKind::choice, parts);
}

Pattern repeat(Pattern body, std::uint32_t min, std::uint32_t max) {
    if (max == 0)
        return empty();
    if (min == 1 && max == 1)
        return body;
    // A loop around a run of bytes matches the same as a single run.
    if (min == 0 && max == unbounded && body->kind == PatternKind::repeat && body->min == 1 &&
        body->parts[0]->kind == PatternKind::byte)
        return repeat(body->parts[0], 0, unbounded);
    return make({.kind = PatternKind::repeat, .parts = {std::move(body)}, .min = min, .max = max});
}

Pattern ahead(Pattern body) {
    return make({.kind = PatternKind::ahead, .parts = {std::move(body)}});
}

Pattern not_ahead(Pattern body) {
    return make({.kind = PatternKind::not_ahead, .parts = {std::move(body)}});
}

Pattern end_of_input() {
    return not_ahead(byte(ByteSet::all_bytes()));
}

Pattern byte(const ByteSet& bytes) {
    return bytes.empty() ? never() : make({.kind = PatternKind::byte, .bytes = bytes});
}

Pattern literal(std::string text) {
    if (text.size() <= 1)
        return text.empty() ? empty() : byte(ByteSet::of(vm::bytes_of(text)[0]));
    return make({.kind = PatternKind::literal, .text = std::move(text)});
}

Pattern code_point(const CodePointSet& code_points) {
    const auto& ranges = code_points.ranges();
    if (ranges.empty() || ranges.back().last < 0x80)
        return byte(code_points.lead_bytes());
    if (ranges.front().first == ranges.back().last) {
        std::string text;
        vm::append_utf8(text, ranges.front().first);
        return literal(std::move(text));
    }
    return make({.kind = PatternKind::code_point,
                 .bytes = code_points.lead_bytes(),
                 .code_points = std::make_shared<const CodePointSet>(code_points)});
}

Pattern automaton(std::shared_ptr<const vm::Automaton> automaton, const ByteSet& first, bool nullable) {
    return make({.kind = PatternKind::automaton,
                 .bytes = first,
                 .automaton = std::move(automaton),
                 .nullable = nullable});
}

Pattern call(std::uint32_t routine) {
    return make({.kind = PatternKind::call, .id = routine});
}

Pattern mark(std::uint32_t tag) {
    return make({.kind = PatternKind::mark, .id = tag});
}

Pattern leaf(std::uint32_t tag, Pattern body) {
    // A known length saves an instruction, and leaves the text visible to the trie pass.
    if (body->kind == PatternKind::byte || body->kind == PatternKind::literal) {
        const auto length = static_cast<std::uint32_t>(std::max<std::size_t>(body->text.size(), 1));
        return sequence({body, make({.kind = PatternKind::fixed_leaf, .id = tag, .min = length})});
    }
    return make({.kind = PatternKind::leaf, .parts = {std::move(body)}, .id = tag});
}

Pattern fail_expecting(std::uint32_t expectation) {
    return make({.kind = PatternKind::fail_expecting, .id = expectation});
}

Pattern scope(Pattern body) {
    return make({.kind = PatternKind::scope, .parts = {std::move(body)}});
}

Pattern owned(const Pattern& pattern, const std::string* owner) {
    if (owner == nullptr || pattern->owner == owner)
        return pattern;
    PatternNode copy = *pattern;
    copy.owner = owner;
    return std::make_shared<const PatternNode>(std::move(copy));
}

Pattern with_parts(const Pattern& original, std::vector<Pattern> parts) {
    if (parts == original->parts)
        return original;
    PatternNode copy = *original;
    copy.parts = std::move(parts);
    return make(std::move(copy));
}

} // namespace pegvm::compiler::pattern

bool pegvm::compiler::same(const Pattern& left, const Pattern& right) {
    const auto fields = [](const PatternNode& node) {
        return std::tie(node.kind, node.size, node.id, node.min, node.max, node.bytes, node.text,
                        node.automaton, node.access);
    };
    return left == right ||
           (fields(*left) == fields(*right) &&
            (left->code_points == right->code_points || *left->code_points == *right->code_points) &&
            std::ranges::equal(left->parts, right->parts, same));
}
