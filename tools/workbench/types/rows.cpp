#include "tools/workbench/types/rows.hpp"

#include "compiler/analysis/calls.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::workbench {
namespace {

namespace ir = compiler::ir;
using compiler::CodePointSet;
using ir::Expr;
using ir::Kind;

// False if the expression's text is not of one fixed length.
bool spell(const Expr& expr, std::vector<CodePointSet>& characters) {
    if (expr->kind == Kind::code_points)
        characters.push_back(expr->code_points);
    else if (expr->kind == Kind::literal)
        for (const std::uint8_t *at = vm::bytes_of(expr->text), *end = at + expr->text.size(); at != end;)
            characters.push_back(CodePointSet::of(vm::decode_utf8(at, end)));
    else
        return expr->kind == Kind::sequence &&
               std::ranges::all_of(expr->parts, [&](const Expr& part) { return spell(part, characters); });
    return true;
}

// A front end writes a list twice where the empty one must leave the spaces before it alone.
bool is_list_or_empty_list(const Expr& list, const Expr& other) {
    return list->kind == Kind::node && other->kind == Kind::node && list->type == other->type &&
           list->parts[0]->kind == Kind::repeat && other->parts[0]->kind == Kind::sequence &&
           other->parts[0]->parts.empty();
}

} // namespace

Looks looks_of_token(const ir::ExprNode& token) {
    const Look plain{token.type->name};
    const Expr& text = token.parts[0]->kind == Kind::expect ? token.parts[0]->parts[0] : token.parts[0];
    Looks looks;
    for (const Expr& each : text->kind == Kind::choice ? text->parts : std::vector{text}) {
        Look look = plain;
        if (!spell(each, look.spelling.emplace()))
            return {plain};
        looks.insert(std::move(look));
    }
    return looks.empty() ? Looks{plain} : looks;
}

Rows::Rows(const ir::Grammar& grammar)
    : presence_(grammar), rules_(grammar.rules.size()), after_rules_(grammar.rules.size()) {
    const compiler::Graph calls = compiler::call_graph(grammar);
    std::vector<ir::RuleId> order = compiler::traverse_all(calls).postorder;
    compiler::solve(order, compiler::reversed(calls), [&](ir::RuleId rule) {
        const Row row = (*this)(grammar.rules[rule].body);
        return std::exchange(rules_[rule], row) != row;
    });
    std::ranges::reverse(order);
    compiler::solve(order, calls, [&](ir::RuleId rule) {
        return spread(grammar.rules[rule].body, Row(after_rules_[rule]));
    });
}

bool Rows::spread(const Expr& expr, const Row& following) {
    if (expr->kind == Kind::call) {
        // Nothing within a single node depends on what follows it.
        if (rules_[expr->rule].is_one_node())
            return false;
        const Row before = after_rules_[expr->rule];
        return (after_rules_[expr->rule] |= following) != before;
    }
    if (expr->kind == Kind::node)
        return !expr->type->terminal && spread(expr->parts[0], Row::past_end());
    if (!makes_nodes(expr))
        return false;
    if (expr->kind == Kind::choice || expr->kind == Kind::repeat)
        after_[expr.get()] |= following;
    Row next = expr->kind == Kind::repeat && expr->max > 1
                   ? (*this)(expr->parts[0]).repeated().then(following)
                   : following;
    bool changed = false;
    for (auto part = expr->parts.rbegin(); part != expr->parts.rend(); ++part) {
        changed = spread(*part, next) || changed;
        if (expr->kind == Kind::sequence)
            next = (*this)(*part).then(next);
    }
    return changed;
}

Row Rows::after(const Expr& expr) const {
    const auto found = after_.find(expr.get());
    return found != after_.end() && found->second.lengths.any() ? found->second : Row::past_end();
}

Expr Rows::core(Expr expr) const {
    for (;;) {
        const std::vector<Expr>& parts = expr->parts;
        const auto has_nodes = [&](const Expr& part) { return makes_nodes(part); };
        const bool wraps = expr->kind == Kind::expect || expr->kind == Kind::describe ||
                           expr->kind == Kind::except || expr->kind == Kind::bind;
        const bool is_pair = expr->kind == Kind::choice && parts.size() == 2;
        if (wraps ||
            (is_pair && (parts[1]->kind == Kind::absent || is_list_or_empty_list(core(parts[0]), parts[1]))))
            expr = Expr(parts[0]);
        else if (expr->kind == Kind::sequence && std::ranges::count_if(parts, has_nodes) == 1)
            expr = Expr(*std::ranges::find_if(parts, has_nodes));
        else
            return expr;
    }
}

Row Rows::operator()(const Expr& expr) const {
    switch (expr->kind) {
    case Kind::node: return expr->type->terminal ? Row::one(looks_of_token(*expr)) : of_parent(*expr);
    case Kind::call: return rules_[expr->rule];
    case Kind::absent: return Row::one({});
    case Kind::expect:
    case Kind::bind:
    case Kind::describe: return (*this)(expr->parts[0]);
    case Kind::except: return (*this)(expr->parts[0]).then({.lengths = 1, .guarded = true});
    case Kind::sequence: {
        Row all = Row::empty();
        for (const Expr& part : expr->parts)
            all = all.then((*this)(part));
        return all;
    }
    case Kind::choice: {
        Row any;
        for (const Expr& part : expr->parts)
            any |= (*this)(part);
        return any;
    }
    case Kind::repeat: {
        const Row once = (*this)(expr->parts[0]);
        Row all = expr->max > 1 ? once.then(once.repeated()) : once;
        all.lengths[0] = all.lengths[0] || expr->min == 0;
        return all;
    }
    case Kind::precedence: {
        Row row = (*this)(expr->parts[0]);
        for (const ir::OperatorLevel& level : expr->levels)
            row |= Row::one({{level.type->name, level.type->level}});
        return row;
    }
    default:
        return {.lengths = 1,
                .guarded =
                    expr->kind == Kind::ahead || expr->kind == Kind::not_ahead || expr->kind == Kind::state};
    }
}

// A rule around one fixed text has that text, which tells caseInsensitive<"a"> from caseInsensitive<"b">.
Row Rows::of_parent(const ir::ExprNode& node) const {
    Look look{node.type->name};
    bool is_plain = true;
    ir::walk(node.parts[0], [&](const Expr& inner) {
        is_plain = is_plain && inner->kind != Kind::trivia && inner->kind != Kind::choice &&
                   inner->kind != Kind::repeat;
    });
    if (is_plain && !presence_(node.parts[0]).absent)
        if (const Row row = (*this)(node.parts[0]); row.is_one_node() && row.at[0].size() == 1)
            look.spelling = row.at[0].begin()->spelling;
    return {{Looks{look}}, 2, true};
}

} // namespace pegvm::workbench
