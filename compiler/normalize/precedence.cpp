// Precedence climbing, with the limit known at compile time: there is a rule for each number of levels that
// an operand may take in. A plain operand costs one call and one test, however many levels there are.
#include "compiler/normalize/normalize.hpp"

#include <map>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Fixity;
using ir::Kind;

class Expansion {
public:
    Expansion(ir::Grammar& grammar, const ir::Rule& owner, const ir::ExprNode& precedence)
        : grammar_(grammar), name_(owner.name), location_(precedence.location), levels_(precedence.levels) {
        for (std::size_t count = 0; count <= levels_.size(); ++count)
            expressions_.push_back(add_rule("level " + std::to_string(count), nullptr));
        operand_ = add_rule("operand", precedence.parts[0]);
        for (std::size_t level = 0; level < levels_.size(); ++level)
            applications_.push_back(add_rule("operator " + std::to_string(level + 1),
                                             application(level, precedence.parts[level + 1])));
        for (std::size_t count = 0; count <= levels_.size(); ++count) {
            Expr body = expression(count);
            grammar_.rules[expressions_[count]->rule].body = std::move(body);
        }
    }

    Expr whole() const { return expressions_.back(); }

private:
    Expr add_rule(const std::string& part, Expr body) {
        grammar_.rules.push_back({name_ + " (" + part + ")", location_, std::move(body)});
        return ir::call(static_cast<ir::RuleId>(grammar_.rules.size() - 1), location_);
    }

    Expr application(std::size_t level, const Expr& sign) const {
        const Fixity fixity = levels_[level].fixity;
        std::vector<Expr> children;
        if (fixity != Fixity::prefix)
            children.push_back(ir::make(Kind::previous));
        children.push_back(sign);
        if (fixity != Fixity::postfix)
            children.push_back(expressions_[fixity == Fixity::infix_right ? level + 1 : level]);
        return ir::node(levels_[level].type, ir::make(Kind::sequence, std::move(children)), sign->location);
    }

    // An expression with operators from the first `count` levels only, though any prefix may start it.
    Expr expression(std::size_t count) {
        std::vector<Expr> heads, heads_with_tails;
        std::size_t floor = 0;
        const auto add_head = [&](const Expr& head, std::size_t from) {
            heads.push_back(head);
            heads_with_tails.push_back(ir::make(Kind::sequence, {head, tail(from, count)}));
        };
        for (std::size_t level = 0; level < levels_.size(); ++level) {
            if (levels_[level].fixity == Fixity::infix_none)
                floor = level + 1;
            if (levels_[level].fixity == Fixity::prefix)
                add_head(applications_[level], floor);
        }
        add_head(operand_, 0);
        Expr body = floor == 0 ? ir::make(Kind::sequence, {ir::make(Kind::choice, heads), tail(0, count)})
                               : ir::make(Kind::choice, heads_with_tails);
        return ir::make(Kind::fold, {std::move(body)}, location_);
    }

    // Applications of the levels in [from, to). A level that does not associate is taken at most once, and is
    // never returned to, so each one splits the loop in two.
    Expr tail(std::size_t from, std::size_t to) {
        if (from >= to)
            return ir::make(Kind::sequence);
        if (const auto known = tails_.find({from, to}); known != tails_.end())
            return known->second;
        std::vector<Expr> options;
        std::size_t level = from;
        for (; level < to && levels_[level].fixity != Fixity::infix_none; ++level) {
            // After a postfix operator, tighter ones may follow again.
            if (levels_[level].fixity == Fixity::postfix)
                options.push_back(ir::make(Kind::sequence, {applications_[level], tail(0, from)}));
            else if (levels_[level].fixity != Fixity::prefix)
                options.push_back(applications_[level]);
        }
        Expr body = ir::repeat(ir::make(Kind::choice, std::move(options)), 0, unbounded);
        if (level < to)
            body =
                ir::make(Kind::sequence, {body, ir::repeat(applications_[level], 0, 1), tail(level + 1, to)});
        return tails_[{from, to}] = add_rule("operators to " + std::to_string(to), std::move(body));
    }

    ir::Grammar& grammar_;
    std::string name_;
    Location location_;
    const std::vector<ir::OperatorLevel>& levels_;
    Expr operand_;
    std::vector<Expr> expressions_;
    std::vector<Expr> applications_;
    std::map<std::pair<std::size_t, std::size_t>, Expr> tails_;
};

Expr expand(ir::Grammar& grammar, const ir::Rule& owner, const Expr& expr) {
    std::vector<Expr> parts;
    parts.reserve(expr->parts.size());
    for (const Expr& part : expr->parts)
        parts.push_back(expand(grammar, owner, part));
    Expr expanded = ir::with_parts(expr, std::move(parts));
    return expr->kind == Kind::precedence ? Expansion(grammar, owner, *expanded).whole() : expanded;
}

} // namespace

void expand_precedence(ir::Grammar& grammar) {
    const std::size_t written = grammar.rules.size();
    for (std::size_t rule = 0; rule < written; ++rule) {
        const ir::Rule owner = grammar.rules[rule];
        Expr body = expand(grammar, owner, owner.body);
        grammar.rules[rule].body = std::move(body);
    }
}

} // namespace pegvm::compiler
