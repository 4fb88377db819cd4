#pragma once

#include "compiler/ir/shape.hpp"
#include "compiler/pattern/pattern.hpp"
#include "compiler/support/problems.hpp"
#include "vm/match/code.hpp"

#include <optional>

namespace pegvm::compiler {
struct Regex;
}

// A grammar in terms that belong to no notation. Matching an expression yields a row of slots: one for each
// `node` and each `absent` that is not inside another node.
namespace pegvm::compiler::ir {

struct ExprNode;
// An immutable expression. The front ends bound its nesting, so code may recurse over one.
using Expr = std::shared_ptr<const ExprNode>;
using RuleId = std::uint32_t;

enum class Kind : std::uint8_t {
    literal,     // `text`
    code_points, // one of `code_points`
    regex,       // `regex`, which is written `text` and compiles to `pattern`
    token,       // a lexer's token, matched by `pattern`; it has the form `regex`, and may be only `text`
    sequence,    // `parts` in turn
    choice,      // the first of `parts` that matches
    repeat,      // `parts[0]`, `min` to `max` times, with `parts[1]` between if there is one
    ahead,       // `parts[0]` matches here; consumes nothing and yields no slot
    not_ahead,   // `parts[0]` does not match here
    except,      // `parts[0]`, unless an alternative of `parts[1]` matches the same text
    call,        // `rule`
    node,        // `parts[0]`, as a node of `type` whose children are its slots
    absent,      // matches nothing and yields a skipped slot
    separator,   // `parts[0]`, whose nodes are in the tree but take no slot
    trivia,      // `parts[0]`, which records nothing unless trivia is kept
    expect,      // `parts[0]`, which fails as a unit, for want of `expected`
    describe,    // `parts[0]`, with `expected` standing for what it fails on at its start
    precedence,  // the operand `parts[0]`, and the operators `parts[1...]` with their `levels`
    bind,        // `parts[0]`, whose text goes to a variable by `access`
    state,       // does `access`, which may match text; yields no slot
    // The rest appear only after normalisation.
    repair_site, // a patch of the input for `site`, or with a `min` of 0 also the end of a text that one
                 // closes
    fold,        // `parts[0]`, in which nodes may begin with `previous`
    previous,    // the slot that the enclosing fold has built so far
};

enum class Fixity : std::uint8_t { prefix, postfix, infix_left, infix_right, infix_none };

struct OperatorLevel {
    Fixity fixity;
    std::shared_ptr<const NodeType> type;
};

// The parts `first` to `last` of a sequence are a bracket, a quote or a block.
struct EnclosedParts {
    std::size_t first;
    std::size_t last;
    vm::Enclosure enclosure;
};

struct ExprNode {
    Kind kind;
    Location location;
    std::vector<Expr> parts;
    std::string text;
    CodePointSet code_points;
    std::shared_ptr<const Regex> regex;
    Pattern pattern;
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    RuleId rule = 0;
    std::shared_ptr<const NodeType> type;
    std::vector<std::string> expected;
    // Tightest first.
    std::vector<OperatorLevel> levels;
    // For a `precedence`: its operators are matched as written, rather than the longest literal winning.
    bool keeps_operator_order = false;
    // A `sequence` of an opening delimiter, the content and a closing one.
    bool delimited = false;
    // For a `sequence` of one part: the name that its slots have in their parent, unless a label inside gave
    // one.
    std::string label;
    // Set by normalisation for diagnosing. Each enclosure comes after those inside it.
    std::vector<EnclosedParts> enclosed;
    // An `expect` of more than one token, so recovery works inside it.
    bool spans_tokens = false;
    // For an `expect`: whether `expected` is the author's own message, or a report.
    vm::Expectation::Weight weight = vm::Expectation::Weight::normal;
    // For a `repeat`: texts up to which recovery skips a broken item.
    std::vector<std::string> sync_points;
    std::uint32_t site = 0;
    // A `repeat` that has an access runs exactly as often as the variable says.
    std::optional<vm::Access> access;
    // Set by normalisation on a terminal `node` whose trailing trivia is matched by a separate expression.
    bool is_bare = false;
    // Set by normalisation on a `call` whose matches are selected.
    bool is_selected = false;
    // Text that the author gave as an example of this node.
    std::optional<std::string> sample;
};

struct Rule {
    std::string name;
    Location location;
    Expr body;
    // Set by normalisation for rules that match by growing a seed. Rules of a group reach each other without
    // consuming input.
    std::optional<std::uint32_t> left_recursive_group;
    // The front end made the rule, or the rule is only there to keep the numbering. Tools do not show it.
    bool hidden = false;
    // When the rule returns, the variables are as they were when it was called.
    bool is_scope = false;
    // Set by normalisation on a variant of a written rule.
    std::optional<RuleId> copy_of;
    // The author means a parse to start here too, so it need not be reached from the grammar's start.
    bool is_entry = false;
};

// What has been matched when the entry begins.
enum class EntryPlace : std::uint8_t { start_of_input, after_trivia, inside_token };

struct Grammar {
    std::vector<Rule> rules;
    RuleId start = 0;
    // What a parse matches: a call of `start`, and perhaps trivia around it.
    Expr entry;
    EntryPlace entry_place = EntryPlace::start_of_input;
    // Matched before and after each terminal node, if not null.
    Expr leading_trivia;
    Expr trailing_trivia;
    Shape shape;
    // `select` is as in CompileOptions. Normalisation fills in the rules of the selected calls.
    std::string select;
    std::vector<RuleId> selected_rules;
    // The names of the variables, of which there are at most vm::most_variables.
    std::vector<std::string> variables;
    // The names that labels give, as `name_children` numbers them.
    std::vector<std::string> labels;
    // The grammar's terminals make no nodes, so the index of a child does not tell what it is.
    bool has_loose_places = false;
    vm::Alphabet alphabet;
    // The grammar has reports: errors that it recovers from by itself.
    bool has_reports = false;
    // After a bad record, a stream may look for the next.
    bool resynchronises = true;
    // Set by normalisation, in a grammar that is prepared for recovery.
    std::vector<vm::Site> sites;
    std::vector<vm::Delimiters> delimiters;

    bool has_token_trivia() const { return leading_trivia || trailing_trivia; }
};

Expr make(ExprNode node);
// An expression of a kind that needs nothing but parts.
Expr make(Kind kind, std::vector<Expr> parts = {}, Location location = {});
Expr literal(std::string text, Location location = {});
Expr call(RuleId rule, Location location = {});
Expr repeat(Expr body, std::uint32_t min, std::uint32_t max, Location location = {});
Expr node(std::shared_ptr<const NodeType> type, Expr body, Location location = {});
Expr labelled(std::string label, Expr part);
Expr expect(std::vector<std::string> expected, Expr body);
Expr describe(std::string description, Expr body);
// A `bind` of the part, or without one a `state`.
Expr use_variable(const vm::Access& access, Expr part, Location location);
// A `state` that may fail, wrapped in what an error message then says about the named variable.
Expr expect_state(const vm::Access& access, std::string_view name, Location location);
Expr with_parts(const Expr& original, std::vector<Expr> parts);

// Whether a variable may change in the expression itself, rather than in a rule that it calls.
bool changes_state(const Expr& expr);

// The rules that the entry and the trivia call.
std::vector<RuleId> entry_rules(const Grammar& grammar);

// The expression without the nodes and descriptions around it.
const Expr& unwrapped(const Expr& expr);

// Where the expression's text begins.
Location location_of(const Expr& expr);

// Calls `visit` on the expression and on everything in it, outermost first.
template <class Visit>
void walk(const Expr& expr, const Visit& visit) {
    visit(expr);
    for (const Expr& part : expr->parts)
        walk(part, visit);
}

} // namespace pegvm::compiler::ir
