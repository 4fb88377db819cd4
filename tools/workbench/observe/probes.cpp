#include "tools/workbench/observe/probes.hpp"

#include "compiler/codegen/codegen.hpp"
#include "compiler/lower/lowering.hpp"
#include "compiler/normalize/normalize.hpp"

#include <set>

namespace pegvm::workbench {
namespace {

namespace pattern = compiler::pattern;
using compiler::Pattern;
using ir::Expr;
using ir::Kind;

Pattern hook(Probe probe, std::size_t index = 0) {
    return pattern::make(
        {.kind = compiler::PatternKind::hook,
         .id = static_cast<std::uint32_t>(index * probe_kinds + static_cast<std::size_t>(probe)),
         .nullable = probe != Probe::fail});
}

Pattern as_attempt(std::size_t subject, const Pattern& body) {
    return pattern::choice(
        {pattern::sequence({hook(Probe::open, subject), body, hook(Probe::succeed)}), hook(Probe::fail)});
}

// A terminal that is not made of others.
bool is_leaf(const Expr& expr) {
    bool plain = expr->kind == Kind::node && expr->type->terminal && expr->parts[0]->kind == Kind::expect;
    if (plain)
        ir::walk(expr->parts[0], [&](const Expr& part) {
            plain = plain && part->kind != Kind::node && part->kind != Kind::call;
        });
    return plain;
}

// A terminal of a notation whose terminals make no nodes.
bool is_bare_terminal(const Expr& expr) {
    bool plain = expr->kind == Kind::expect;
    if (plain)
        ir::walk(expr->parts[0], [&](const Expr& part) {
            plain = plain && (part->kind == Kind::literal || part->kind == Kind::code_points ||
                              part->kind == Kind::sequence || part->kind == Kind::choice);
        });
    return plain;
}

std::string name_of_terminal(const Expr& expect) {
    if (expect->parts[0]->kind == Kind::regex)
        return expect->parts[0]->text;
    std::string name;
    for (const std::string& text : expect->expected)
        name += (name.empty() ? "" : " | ") + text;
    return name;
}

class ProbingLowering final : public compiler::Lowering {
public:
    ProbingLowering(const LoadedGrammar& loaded, const ir::Grammar& normal, ProbedCode& code)
        : Lowering(normal), loaded_(loaded), written_(loaded.grammar.rules.size()), code_(code) {
        for (const ir::Rule& rule : loaded.grammar.rules)
            code_.subjects.push_back({Subject::Kind::rule, rule.hidden ? "" : rule.name, rule.location});
        trivia_ = add_subject({Subject::Kind::trivia});
        guard_ = add_subject({Subject::Kind::guard});
        for (const Expr& root : roots_of(normal))
            ir::walk(root, [&](const Expr& expr) { plan(expr, normal.start, nullptr); });
        // The rules that precedence adds have the place of their form, so each belongs to the rule before
        // that.
        std::map<std::uint32_t, ir::RuleId> owners;
        for (ir::RuleId rule = 0; rule < normal.rules.size(); ++rule) {
            const ir::Rule& current = normal.rules[rule];
            const ir::RuleId written = written_form(rule);
            if (rule < written_)
                owners[current.location.offset] = rule;
            const ir::RuleId owner =
                written < written_ ? written : std::prev(owners.upper_bound(current.location.offset))->second;
            const Expr& core = undescribed(current.body);
            // A rule that only hands over to those has not run if they are memoised.
            if (core->kind != Kind::call || written_form(core->rule) < written_)
                bodies_.insert(current.body.get());
            ir::walk(current.body,
                     [&](const Expr& expr) { plan(expr, owner, written < written_ ? core : nullptr); });
        }
    }

private:
    ir::RuleId written_form(ir::RuleId rule) const { return grammar_.rules[rule].copy_of.value_or(rule); }

    std::size_t add_subject(Subject subject) {
        code_.subjects.push_back(std::move(subject));
        return code_.subjects.size() - 1;
    }

    void add_branch(const Expr& expr, const Branch& branch) {
        if (!is_built_in(loaded_, branch.location) && !grammar_.rules[branch.rule].hidden &&
            branches_.try_emplace(expr.get(), code_.branches.size()).second)
            code_.branches.push_back(branch);
    }

    void plan(const Expr& expr, ir::RuleId rule, const Expr& whole) {
        const bool built_in = is_built_in(loaded_, expr->location);
        if (expr->kind == Kind::trivia)
            skips_.insert(expr->parts[0].get());
        if (is_leaf(expr)) {
            const std::string name = expr == whole || built_in ? "" : name_of_terminal(expr->parts[0]);
            attempts_[expr->parts[0].get()] = add_subject({Subject::Kind::terminal, name, expr->location});
        } else if (is_bare_terminal(expr) && !attempts_.contains(expr.get())) {
            attempts_[expr.get()] =
                add_subject({Subject::Kind::terminal, name_of_terminal(expr), expr->location});
        } else if (expr->kind == Kind::ahead && loaded_.notation->predicts_choices) {
            attempts_[expr.get()] = guard_;
        } else if (expr->kind == Kind::call && written_form(expr->rule) < written_) {
            // A built-in rule is shown only where the author applies it.
            if (!is_built_in(loaded_, grammar_.rules[expr->rule].location) ||
                (!built_in && !skips_.contains(expr.get())))
                attempts_[expr.get()] = written_form(expr->rule);
        } else if (expr->kind == Kind::node && expr->type->level > 0) {
            add_branch(expr, {expr->location, 0, expr->type->level - 1, rule, expr->location, true});
        } else if (is_written_choice(expr)) {
            for (std::size_t index = 0; index < expr->parts.size(); ++index)
                add_branch(expr->parts[index], {expr->location, expr->parts.size(), index, rule,
                                                location_of(expr->parts[index]), false});
        }
    }

    Pattern observed(const Expr& expr, Pattern body) override {
        if (const auto attempt = attempts_.find(expr.get()); attempt != attempts_.end())
            body = as_attempt(attempt->second, body);
        if (expr->kind == Kind::trivia || expr == grammar_.leading_trivia || expr == grammar_.trailing_trivia)
            body = as_attempt(trivia_, body);
        if (const auto branch = branches_.find(expr.get()); branch != branches_.end())
            body = pattern::sequence({body, hook(Probe::take, branch->second)});
        return bodies_.contains(expr.get()) ? pattern::sequence({hook(Probe::enter), body}) : body;
    }

    const LoadedGrammar& loaded_;
    std::size_t written_;
    ProbedCode& code_;
    std::size_t trivia_ = 0;
    std::size_t guard_ = 0;
    std::map<const ir::ExprNode*, std::size_t> attempts_;
    std::map<const ir::ExprNode*, std::size_t> branches_;
    std::set<const ir::ExprNode*> bodies_;
    std::set<const ir::ExprNode*> skips_;
};

} // namespace

ProbedCode compile_probed(const LoadedGrammar& loaded) {
    // These two passes would leave out calls that the author wrote.
    const compiler::Passes passes{.tries = false, .left_recursion_loops = false};
    const ir::Grammar normal =
        compiler::normalized(compiler::with_placed_trivia(compiler::with_longest_operators(loaded.grammar)),
                             passes.left_recursion_loops);
    ProbedCode code{.start = normal.start};
    ProbingLowering lowering(loaded, normal, code);
    code.image.match = compiler::generate_code(lowering.run({}), normal.alphabet,
                                               {vm::Purpose::recognize, vm::Mode::prefix}, passes);
    lowering.complete(code.image);
    code.image.match.sites.resize(std::max(code.subjects.size(), code.branches.size()) * probe_kinds);
    vm::verify(code.image);
    return code;
}

} // namespace pegvm::workbench
