#pragma once

#include "compiler/pattern/pattern.hpp"

#include <memory>
#include <vector>

namespace pegvm::compiler::regex {

struct TermNode;
// A part of a regex. Terms are immutable, and share their parts. Flags are already applied, and `$`, `\b`
// and the `^` of the `m` flag are spelt as looks at one character.
using Term = std::shared_ptr<const TermNode>;

enum class TermKind : std::uint8_t {
    set,           // one of `characters`
    sequence,      // `parts` in turn
    choice,        // one of `parts`, earlier ones preferred
    repeat,        // `parts[0]`, `min` to `max` times; an iteration past `min` may not be empty
    look,          // `parts[0]` matches here, or up to here if `behind`
    start,         // the place where the match began
    capture,       // `parts[0]`, remembered as `group`; only groups that are referred to have one
    backreference, // the text of `group`
};

struct TermNode {
    TermKind kind;
    std::vector<Term> parts;
    CodePointSet characters;
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    // Captures are numbered from 0, in the order in which they open.
    std::uint32_t group = 0;
    bool lazy = false;
    bool behind = false;
    bool negated = false;
    bool ignore_case = false;

    // `make` works out the rest. Lengths are in characters, and every count saturates at `unbounded`.
    std::uint32_t min_length = 0;
    std::uint32_t max_length = 0;
    // How far ahead matching may read.
    std::uint32_t reach = 0;
    // The number of nodes, as written and with counted repeats written out.
    std::uint32_t size = 1;
    std::uint32_t unrolled_size = 1;
    bool has_groups = false;
    // No groups, and no look at more than one character: a finite automaton can match it.
    bool regular = true;

    const Term& body() const { return parts.front(); }
    bool nullable() const { return min_length == 0; }
    bool is_peek() const { return kind == TermKind::look && body()->kind == TermKind::set; }
};

// Constructors. They flatten, merge neighbouring sets in a choice, and fold away `empty` and `never`.
Term make(TermNode node);
Term empty();
Term never();
Term set(CodePointSet characters);
Term sequence(const std::vector<Term>& parts);
Term choice(const std::vector<Term>& parts);
Term repeat(Term body, std::uint32_t min, std::uint32_t max, bool lazy = false);
Term look(Term body, bool behind, bool negated);
// The same kind of term with other parts.
Term rebuilt(const Term& term, const std::vector<Term>& parts);

// The parts if the term is of that kind, or else the term alone.
std::vector<Term> parts_as(TermKind kind, const Term& term);

// What a non-empty match may begin with, and end with.
CodePointSet first_characters(const Term& term);
CodePointSet last_characters(const Term& term);

bool overlap(const CodePointSet& left, const CodePointSet& right);

} // namespace pegvm::compiler::regex
