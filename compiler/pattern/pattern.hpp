#pragma once

#include "vm/match/access.hpp"
#include "vm/support/byte_set.hpp"
#include "vm/text/code_point_set.hpp"

#include <bitset>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace pegvm::vm {
struct Automaton;
struct Lexer;
} // namespace pegvm::vm

namespace pegvm::compiler {

using vm::ByteSet;
using vm::CodePointSet;

constexpr std::uint32_t unbounded = UINT32_MAX;

using Variables = std::bitset<vm::most_variables>;

struct PatternNode;
// A parsing expression over bytes: what a grammar becomes once the wanted output is known. Patterns are
// immutable, and share their parts.
using Pattern = std::shared_ptr<const PatternNode>;

enum class PatternKind : std::uint8_t {
    sequence,   // `parts` in turn; none matches the empty text
    choice,     // the first of `parts` that matches; none never matches
    repeat,     // `parts[0]`, `min` to `max` times; stops at an empty match once `min` is reached.
                // If there is a `parts[1]`, it takes over after `max` rounds, or with no `max`, after any
                // round in thorough code.
    switchable, // the span `parts[0]`, or in thorough code `parts[1]`, which matches the same
    ahead,      // succeeds if `parts[0]` matches, and consumes nothing
    not_ahead,  // succeeds if `parts[0]` does not match
    except,     // `parts[0]`, unless `parts[1]` matches from the same start
    same_end,   // within `parts[1]` of an `except`: succeeds where `parts[0]` ended
    byte,       // one of `bytes`
    literal,    // `text`
    code_point, // one of `code_points`
    span,       // the longest run of `bytes`
    automaton,  // a regex that needs `automaton`; `bytes` holds what its non-empty matches begin with
    token,      // the next token of `lexer` if its kind is `id`; `bytes` holds what those begin with
    call,       // the routine `id`
    mark,       // writes the tag `id` on the tape
    leaf,       // `parts[0]`, then a leaf with the tag `id` on the tape
    fixed_leaf, // writes a leaf with the tag `id` over the last `min` bytes
    held,       // `parts[0]`, before whose marks a `late` may put more
    late, // an alternative of the choice that ends a `held`: `parts[0]`, then the other parts, which are
          // marks, as if they had been written where that began
    fail_expecting, // logs that the expectation `id` failed here, and fails
    hook,           // a patch of the input for the site `id`; may be `nullable`
    quiet,          // `parts[0]`, logging no failure at its first position
    reach,          // notes the position of the waypoint `id`
    enclosure,      // `parts[0]`, which notes where the enclosure `id` began if it fails
    bind,           // `parts[0]`, whose text goes to a variable by `access`
    state,          // does `access`, which may match text
    counted, // `parts[0]` as often as `access` says, with `parts[1]` between; with no parts, tests the count
    scope,   // `parts[0]`, after which the variables are as before
};

struct PatternNode {
    PatternKind kind;
    std::vector<Pattern> parts;
    std::uint32_t id = 0;
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    ByteSet bytes;
    std::string text;
    std::shared_ptr<const CodePointSet> code_points;
    std::shared_ptr<const vm::Automaton> automaton;
    std::shared_ptr<const vm::Lexer> lexer;
    vm::Access access;
    // In locating code, the name of the rule that this choice or alternative belongs to. It is for messages.
    const std::string* owner = nullptr;
    // The automaton may match the empty text.
    bool nullable = false;
    // Within `parts[1]` of an `except`: the automaton takes its longest match that is not past `parts[0]`.
    bool within_except = false;
    // The pattern is a call, or has one among its parts at any depth.
    bool has_call = false;
    // The pattern uses variables, or has a part at any depth that does.
    bool has_state = false;
    // The number of nodes when shared parts are counted at each use.
    std::uint32_t size = 1;
    std::uint32_t depth = 1;
};

// Constructors. They flatten nested sequences and choices, and leave other rewriting to the passes.
namespace pattern {

Pattern make(PatternNode node);
Pattern empty();
Pattern never();
Pattern sequence(const std::vector<Pattern>& parts);
Pattern choice(const std::vector<Pattern>& parts);
Pattern repeat(Pattern body, std::uint32_t min, std::uint32_t max);
Pattern ahead(Pattern body);
Pattern not_ahead(Pattern body);
Pattern end_of_input();
Pattern byte(const ByteSet& bytes);
Pattern literal(std::string text);
Pattern code_point(const CodePointSet& code_points);
Pattern automaton(std::shared_ptr<const vm::Automaton> automaton, const ByteSet& first, bool nullable);
Pattern call(std::uint32_t routine);
Pattern mark(std::uint32_t tag);
Pattern leaf(std::uint32_t tag, Pattern body);
Pattern fail_expecting(std::uint32_t expectation);
Pattern scope(Pattern body);
Pattern owned(const Pattern& pattern, const std::string* owner);
// A copy of `original` with other parts.
Pattern with_parts(const Pattern& original, std::vector<Pattern> parts);

} // namespace pattern

bool same(const Pattern& left, const Pattern& right);

// The parts of a sequence, or else the pattern itself.
inline std::span<const Pattern> steps_of(const Pattern& pattern) {
    return pattern->kind == PatternKind::sequence ? std::span(pattern->parts) : std::span(&pattern, 1);
}

// Whether the pattern writes on the tape, and does nothing else.
inline bool is_mark(const Pattern& pattern) {
    return pattern->kind == PatternKind::mark || pattern->kind == PatternKind::fixed_leaf;
}

} // namespace pegvm::compiler
