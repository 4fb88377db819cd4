#pragma once

#include "vm/match/access.hpp"
#include "vm/match/instructions.hpp"
#include "vm/support/byte_set.hpp"
#include "vm/tape/mark.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/code_point_set.hpp"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace pegvm::vm {

struct Automaton;
struct Lexer;

constexpr std::uint32_t no_group = UINT32_MAX;

// A left-recursive routine, which matches by growing a seed.
struct Growth {
    // Routines compiled from one rule share their seed.
    std::uint32_t rule;
    // Rules that reach each other without consuming input.
    std::uint32_t group;
    // Whether the routine wants the seed's marks.
    bool records;
    // The variables that a seed may leave changed.
    std::vector<std::uint32_t> writes;
};

// What an error message says was expected where a terminal failed.
struct Expectation {
    enum class Weight : std::uint8_t {
        normal,
        // A line ending: left out of a message when spaces are.
        line_end,
        // Spaces and comments: left out of a message that has anything else to say.
        filler,
        // A test of the state, which no text would pass: shown only if there is nothing else.
        condition,
        // The author's own wording, which replaces the list of what was expected.
        message,
        // An error that the grammar recovers from by itself, with its message unless that is empty.
        report,
    };

    std::vector<std::string> texts;
    Weight weight = Weight::normal;
    // What it wants depends on a variable, and `texts` serve only where that has nothing to show.
    std::optional<Access> access;

    friend auto operator<=>(const Expectation&, const Expectation&) = default;
};

// A bracket, quote or block.
struct Enclosure {
    std::string opener;
    // As its expectation has it.
    std::vector<std::string> closer;

    friend auto operator<=>(const Enclosure&, const Enclosure&) = default;
};

// A token or a described rule, which fails as a whole, or a kind of trivia.
struct Unit {
    std::string name;
    // The texts of its expectation. None for trivia, which may begin anywhere.
    std::vector<std::string> expected_as;
};

// A *waypoint* is a part of the grammar before which locating code notes the position. Diagnosing code begins
// with a `hook` for each thing that it can run: the whole grammar, then each waypoint, then the inside of
// each unit.
constexpr std::uint32_t whole_grammar_site = 0;
constexpr std::uint32_t first_waypoint_site = 1;
// In code that logs no failures, the only waypoint is before each report.
constexpr std::uint32_t report_waypoint = 0;
constexpr std::uint32_t most_waypoints = 1 << 26;

// Locating code marks the selected matches. Each begins with the tag of its *part*, which is the code that
// builds it, after a mark whose position is the packed variables if there are any.
constexpr std::uint32_t selection_state_tag = first_free_tag;
constexpr std::uint32_t selection_end_tag = first_free_tag + 1;
constexpr std::uint32_t first_part_tag = first_free_tag + 2;

// A place in the grammar where recovery may let a patch of the input stand in.
struct Site {
    // An empty patch makes sense: the input lacks this.
    bool may_be_missing = false;
    // It is an item of a list, so a patch may start well before the error.
    bool is_item = false;
    // Texts up to which the author wants a broken item skipped.
    std::vector<std::string> sync_points;
};
// A patch for this site covers the rest of the input, and stands for all that is still open.
constexpr std::uint32_t closing_site = 0;
// What is left after the start rule. It takes a closing patch too.
constexpr std::uint32_t rest_site = 1;
// A lookahead, which takes a patch for any site, since it may spell a token otherwise than its matcher does.
constexpr std::uint32_t any_site = 2;
// A patch is this one byte, which valid UTF-8 never has. Code over bytes asks a `hook` which it is.
constexpr std::uint8_t patch_byte = 0xFF;

struct Delimiters {
    std::string open;
    std::string close;
};

struct Label {
    std::uint32_t address;
    std::string name;
};

// The matching bytecode, with the pools that its arguments index.
struct MatchCode {
    std::vector<Instruction> instructions;
    std::vector<ByteSet> sets;
    std::vector<std::string> literals;
    std::vector<CodePointSet> code_point_sets;
    std::vector<std::shared_ptr<const Automaton>> automata;
    std::shared_ptr<const Lexer> lexer;
    // For each memoised routine, the group that it grows in or `no_group`.
    std::vector<std::uint32_t> memo_groups;
    std::vector<Growth> growths;
    std::vector<Expectation> expectations;
    std::vector<Site> sites;
    std::vector<Delimiters> delimiters;
    std::uint32_t waypoint_count = 0;
    std::vector<Enclosure> enclosures;
    std::vector<Unit> units;
    // The names of the variables. Only code that has some has a use for each memoised routine.
    std::vector<std::string> variables;
    std::vector<Access> accesses;
    std::vector<StateUse> memo_uses;
    Alphabet alphabet;
    // The grammar has reports, which only its diagnosing code notes.
    bool has_reports = false;
    // After a bad record, a stream may look for the next.
    bool resynchronises = true;
    // Streams run locating code, and may change where its backtrack entries lead.
    bool is_locating = false;
    // In locating code, the rule that the choices from each address on are written in.
    std::vector<Label> owners;
    // Where routines start, in address order.
    std::vector<Label> labels;
};

// Calls `visit(address, is_branch)` for each way out of an instruction, other than failing and returning.
template <class Visit>
void for_each_edge(const MatchCode& code, std::uint32_t address, const Visit& visit) {
    const Instruction& instruction = code.instructions[address];
    if (info(instruction.op).flow == Flow::next)
        visit(address + 1, false);
    if (info(instruction.op).target == Target::address)
        visit(instruction.target, true);
    if (instruction.op == Op::dispatch)
        for (std::uint32_t arm = 1; arm <= instruction.argument; ++arm)
            visit(code.instructions[address + arm].target, true);
}

// Where the `dispatch` at an address goes on each symbol.
inline std::array<std::uint32_t, ByteSet::symbol_count> dispatch_targets(const MatchCode& code,
                                                                         std::uint32_t address) {
    std::array<std::uint32_t, ByteSet::symbol_count> targets{};
    targets.fill(code.instructions[address].target);
    // In reverse, so that the first arm that has a symbol gets it.
    for (std::uint32_t index = code.instructions[address].argument; index > 0; --index) {
        const Instruction& arm = code.instructions[address + index];
        const ByteSet& symbols = code.sets[arm.argument];
        for (unsigned symbol = symbols.lowest(); symbol < targets.size(); symbol = symbols.lowest(symbol + 1))
            targets[symbol] = arm.target;
    }
    return targets;
}

// Tells whether the tape's reader knows a tag, as a single mark or as a leaf.
using TagCheck = std::function<bool(std::uint32_t tag, bool leaf)>;

// Throws InvalidProgram unless the code stays within its pools and stacks, and counts a step in every loop
// that consumes nothing.
void verify(const MatchCode& code, const TagCheck& is_known_tag);

std::string disassemble(const MatchCode& code);

} // namespace pegvm::vm
