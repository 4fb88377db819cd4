#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/passes/mark_algebra.hpp"
#include "compiler/pattern/routine.hpp"
#include "vm/program/image.hpp"

#include <map>
#include <set>

namespace pegvm::compiler {

// What the code for an expression writes on the tape.
enum class Record : std::uint8_t {
    nothing,
    // Only where tokens end, for an enclosing node's `end`.
    token_ends,
    nodes,
    trivia_nodes,
    // A value for each slot.
    values,
    // A key and a value for each slot.
    pairs,
    // Where the selected matches begin and end, in tokens and trivia too.
    selection,
    // As `token_ends` or `nothing`, but the nodes that may throw are evaluated, and their values dropped.
    checks,
};

// What the code for an expression logs about failures.
enum class Failures : std::uint8_t {
    none,
    // Only the farthest position, and the waypoints there.
    waypoints,
    // What was expected. A unit fails as a whole, and nothing inside it is logged.
    expected,
    // What was expected, inside units too.
    inside_units,
    // Only reports, which count inside units and trivia too.
    reports,
    // Those and the author's own messages, since one message must not hide another.
    messages,
};

// The circumstances that an expression is compiled for. A rule becomes one routine for each.
struct Context {
    Record record = Record::nothing;
    Failures failures = Failures::none;
    // Inside a token or trivia, where no trivia is matched.
    bool lexical = false;
    // Inside a skipped list, which is how grammars without trivia write spaces and comments.
    bool in_filler = false;
    // Repair sites accept patches here. They do not inside an expression that matches or fails as a unit.
    bool repairs = false;

    Context recording(Record other) const { return {other, failures, lexical, in_filler, repairs}; }
    Context as_unit() const { return {record, Failures::none, lexical}; }

    friend auto operator<=>(const Context&, const Context&) = default;
};

// Turns a grammar into patterns. This class holds how expressions match. Its subclasses add what is recorded.
class Lowering {
public:
    explicit Lowering(const ir::Grammar& grammar) : grammar_(grammar) {}
    virtual ~Lowering() = default;

    // Lowers the grammar's entry and all that it reaches.
    Routines run(const Context& context);
    // Adds what the code's tags and sites refer to.
    void complete(vm::Image& image);
    // Null if no marks can be merged.
    virtual MarkAlgebra* mark_algebra() { return nullptr; }

protected:
    Pattern lower(const ir::Expr& expr, const Context& context);
    // The body of a terminal node, which records nothing.
    Pattern lower_token_text(const ir::Expr& node, const Context& context);
    // The token, and then the trivia that follows it.
    Pattern with_trivia(const ir::Expr& node, const Pattern& token, const Context& context);

    std::vector<Pattern> lower_parts(const ir::Expr& expr, const Context& context);
    Pattern lower_kind(const ir::Expr& expr, const Context& context);
    Pattern lower_trivia(const ir::Expr& trivia, const Context& context);
    Context lexical(Context context) const;
    // The pattern, or a call of it if it is too large to copy.
    Pattern shared(const Pattern& pattern) { return shareable(pattern, current_, routines_); }
    // Adds a routine whose body `make` gives later, so that routines can call each other. Gives a call of it.
    Pattern add_routine(std::string name, std::function<Pattern()> make);

    // The body of the first routine.
    virtual Pattern lower_entry(const Context& context);
    virtual Pattern lower_rule(const ir::Rule& rule, const Context& context) {
        return lower(rule.body, context);
    }
    // Lowers any expression in a context that logs failures.
    virtual Pattern lower_noting(const ir::Expr& expr, const Context& context) {
        return lower_kind(expr, context);
    }
    // Lowers a `node`, `absent`, `separator`, `fold` or label in a context that records something.
    virtual Pattern lower_recorded(const ir::Expr& expr, const Context& context);
    virtual Pattern lower_call(ir::RuleId rule, const Context& context) { return call(rule, context); }
    // Is called with each expression and its pattern, and may wrap the pattern.
    virtual Pattern observed(const ir::Expr&, Pattern pattern) { return pattern; }
    virtual void complete_reader(vm::Image&) {}
    virtual Record trivia_record(const Context& context) const { return lasting_record(context); }
    virtual Failures trivia_failures(const Context&) const { return Failures::none; }
    static Record lasting_record(const Context& context) {
        return context.record == Record::selection ? context.record : Record::nothing;
    }

    // A terminal that was compiled for UTF-8, fitted to the grammar's kind of input.
    Pattern for_input(const Pattern& terminal) const;

    const ir::Grammar& grammar_;

private:
    // Stands for the trivia between two tokens where a rule's id is wanted.
    static constexpr ir::RuleId between_tokens = UINT32_MAX;

    Pattern lower_unrecorded(const ir::Expr& expr, const Context& context);
    Pattern lower_selecting(const ir::Expr& call, const Context& context);
    Pattern lower_unit(const ir::Expr& unit, const Context& context);
    Pattern lower_repeat(const ir::Expr& repeat, const Context& context);
    // Completes one alternative of an exclusion with what must follow it.
    using Finish = std::function<Pattern(const Pattern&)>;
    Pattern lower_exclusion(const ir::Expr& expr, const Context& context, const Finish& finish);
    Pattern in_scope_of(const ir::Rule& rule, const Pattern& body) const;
    Pattern call(ir::RuleId rule, const Context& context);
    void lower_routine(ir::RuleId id, const Context& context);

    Routines routines_;
    bool notes_failures_ = false;
    std::vector<bool> has_selection_;
    // The routine that is being made.
    Routine current_;
    // The rules that are being searched for the alternatives of an exclusion, and how many more rules may be
    // searched.
    std::set<ir::RuleId> opened_rules_;
    int rules_to_open_ = 0;
    std::map<std::pair<ir::RuleId, Context>, std::uint32_t> routine_ids_;
    // The routines that have no body yet, each with the function that builds its body in `current_`.
    std::vector<std::pair<std::uint32_t, std::function<void()>>> pending_;
};

// The context in which locating code begins.
Context locating_context(const ir::Grammar& grammar);

std::unique_ptr<Lowering> make_failure_lowering(const ir::Grammar& grammar);
std::unique_ptr<Lowering> make_tree_lowering(const ir::Grammar& grammar, vm::Purpose purpose);
// `marks_starts` gives each node that has an expression its start, whether or not that is read.
std::unique_ptr<Lowering> make_value_lowering(const ir::Grammar& grammar, bool marks_starts);

} // namespace pegvm::compiler
