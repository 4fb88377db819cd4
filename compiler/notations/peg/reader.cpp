// Turns a `.peg` grammar into IR. A rule, or a macro with its arguments, is an *instance*, and it becomes one
// IR rule for each `Manner` that it is called in. The first of these *variants* has the instance's own
// number.
#include "compiler/notations/peg/reader.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/notations/peg/terms.hpp"

#include <pegvm/parser.hpp>

#include <algorithm>

namespace pegvm::compiler::peg {
namespace {

using ir::Expr;
using ir::Kind;

// A rule that is only literals is read as if they were in `<...>`, so that its node's text leaves out the
// whitespace that follows.
Term with_implied_token(const Term& body) {
    return is_spelt_out(body) ? make_term({Form::token, body->location, "", {body}}) : body;
}

class Variants {
public:
    Variants(const Instances& instances, const FrontEndInput& input, std::uint32_t start,
             std::function<bool(const std::string&)> is_word)
        : instances_(instances), input_(input), start_(start), variables_(input.problems),
          terms_(
              {instances, grammar_, variables_, std::bind_front(&Variants::call, this), std::move(is_word)}),
          has_variant_(instances.size()), types_(instances.size()) {
        for (std::uint32_t index = 0; index < instances.size(); ++index) {
            const Declaration& rule = *instances[index].declared;
            // `%word` is used even where no literal is a word, and a macro even where it is written in place.
            grammar_.rules.push_back({.name = rule.name,
                                      .location = rule.location,
                                      .body = in_turn({}),
                                      .is_entry = rule.is_directive() || rule.is_macro()});
        }
    }

    ir::Grammar run(Manner manner) {
        const Expr start = call(start_, manner, {});
        grammar_.start = start->rule;
        grammar_.has_loose_places = true;
        grammar_.entry = in_turn({terms_.then_whitespace(in_turn({}), manner), start});
        translate_pending();
        for (std::uint32_t index = 0; index < instances_.size(); ++index) {
            if (!has_variant_[index])
                call(index, instances_[index].declared->is_directive() ? Manner() : manner, {});
            translate_pending();
        }
        grammar_.variables = variables_.finish();
        join_left_recursive_variants();
        for (const ir::Rule& rule : grammar_.rules)
            ir::walk(rule.body, [&](const Expr& expr) {
                grammar_.has_reports =
                    grammar_.has_reports || expr->weight == vm::Expectation::Weight::report;
            });
        return std::move(grammar_);
    }

private:
    using Variant = std::pair<std::uint32_t, Manner>;

    Expr call(std::uint32_t instance, Manner manner, Location location) {
        const Declaration& rule = *instances_[instance].declared;
        if (rule.is_ignored && rule.name != "%whitespace")
            manner.makes_nodes = false;
        const auto [entry, added] = ids_.try_emplace({instance, manner}, instance);
        if (added) {
            if (has_variant_[instance]) {
                entry->second = static_cast<ir::RuleId>(grammar_.rules.size());
                grammar_.rules.push_back({.name = rule.name,
                                          .location = rule.location,
                                          .hidden = manner.seeks_cut,
                                          .copy_of = instance,
                                          .is_entry = true});
            }
            has_variant_[instance] = true;
            // A parse may reach only a later variant, and the first must not then be reported as unused.
            grammar_.rules[instance].is_entry =
                grammar_.rules[instance].is_entry || entry->second != instance;
            pending_.push_back(entry->first);
        }
        return ir::call(entry->second, location);
    }

    void translate_pending() {
        while (!pending_.empty()) {
            const Variant variant = pending_.back();
            pending_.pop_back();
            Expr body = body_of(variant.first, variant.second);
            grammar_.rules[ids_.at(variant)].body = std::move(body);
        }
    }

    const std::shared_ptr<const NodeType>& type_of(std::uint32_t instance) {
        const Declaration& rule = *instances_[instance].declared;
        if (!types_[instance]) {
            NodeType type{.name = rule.ast_name.empty() ? rule.name : rule.ast_name,
                          .rule = rule.name,
                          .terminal = instances_[instance].is_token || rule.is_directive(),
                          .never_collapses = rule.no_ast_opt};
            types_[instance] = input_.overlay.apply(std::move(type), input_.problems);
        }
        return types_[instance];
    }

    Expr as_node(std::uint32_t instance, Manner manner, Expr body) {
        return manner.makes_nodes
                   ? ir::node(type_of(instance), std::move(body), instances_[instance].declared->location)
                   : body;
    }

    Expr body_of(std::uint32_t index, Manner outer) {
        const Instance& instance = instances_[index];
        const Declaration& rule = *instance.declared;
        if (instance.is_transparent())
            return terms_.translate(instance.body, outer);
        const Manner manner = rule.no_whitespace ? outer.tight() : outer;
        if (manner.seeks_cut)
            return terms_.translate(instance.body, manner);
        // With no `<...>`, a token is all that its rule matches.
        const bool skips_inside =
            rule.no_whitespace && instance.is_token && !terms_.has_token(with_implied_token(instance.body));
        Expr body = !rule.levels.empty() ? operators(index, manner)
                    : instance.is_token && !rule.is_directive()
                        ? token(index, manner, skips_inside ? outer : Manner())
                        : as_node(index, manner, terms_.translate(instance.body, manner));
        if (rule.no_whitespace && !skips_inside)
            body = terms_.then_whitespace(std::move(body), outer);
        if (!rule.error_message)
            return body;
        // A body that failed as a unit would hide the errors that it recovers from, so the message is an
        // alternative instead.
        if (instance.traits.recovers || instance.is_left_recursive)
            return first_of(
                {body, failing_with(*rule.error_message, first_of({}), vm::Expectation::Weight::message)});
        return failing_with(*rule.error_message, std::move(body), vm::Expectation::Weight::message);
    }

    // Errors name a token by its rule, unless its literals say more.
    Expr token(std::uint32_t index, Manner manner, Manner at_end) {
        const Instance& instance = instances_[index];
        const Declaration& rule = *instance.declared;
        const Term& body = instance.body;
        if (manner.makes_nodes && terms_.has_uncertain_token(body))
            warn(index, "which <...> comes first in " + quote(rule.name) +
                            " depends on the input, so its node has all of the rule's text; put each in an "
                            "alternative of its own");
        const bool is_named = index != start_ &&
                              !is_spelt_out(body->form == Form::token ? body->parts[0] : body) &&
                              !instance.traits.may_be_empty && !instance.traits.recovers &&
                              !instance.is_left_recursive && !rule.name.starts_with('_');
        const bool is_unit = is_named && (body->form == Form::token || (body->form == Form::sequence &&
                                                                        body->parts[0]->form == Form::token));
        const Expr whole =
            terms_.with_token(with_implied_token(body), manner, manner.makes_nodes, [&](Expr text) {
                text = terms_.then_whitespace(std::move(text), at_end);
                return as_node(index, manner,
                               is_unit ? ir::expect({rule.name}, std::move(text)) : std::move(text));
            });
        return is_named && !is_unit ? ir::describe(rule.name, whole) : whole;
    }

    // A lookahead for the operator, where the text of its token is one of these.
    Expr operator_among(const Term& sign, Manner manner, const std::vector<Expr>& spellings) {
        const Expr listed = first_of(spellings);
        Term body = sign;
        if (sign->form == Form::call) {
            const Instance& rule = instances_[sign->instance];
            body = with_implied_token(rule.body);
            manner = rule.declared->no_whitespace ? manner.tight() : manner;
        }
        return unless(unless(terms_.with_token(body, manner, false, [&](const Expr& text) {
            return in_turn(
                {ir::make(Kind::ahead, {listed}), unless(ir::make(Kind::except, {text, listed})), text});
        })));
    }

    bool makes_one_node(const Term& term) const {
        return term->form == Form::call && !instances_[term->instance].is_transparent() &&
               !instances_[term->instance].declared->is_ignored;
    }

    Expr operators(std::uint32_t index, Manner manner) {
        const Instance& instance = instances_[index];
        const Declaration& rule = *instance.declared;
        const Term &operand = instance.body->parts[0], &sign = instance.body->parts[1]->parts[0]->parts[0];
        ir::ExprNode climb{.kind = Kind::precedence,
                           .location = rule.location,
                           .parts = {terms_.translate(operand, manner)},
                           .keeps_operator_order = true};
        std::set<std::string> seen;
        std::vector<Expr> all;
        for (std::size_t place = rule.levels.size(); place-- > 0;) {
            const Level& level = rule.levels[place];
            std::vector<Expr> spellings;
            for (const std::string& text : level.operators)
                if (seen.insert(text).second)
                    spellings.push_back(ir::literal(text));
            all.insert(all.end(), spellings.begin(), spellings.end());
            const Expr guard = operator_among(sign, manner, spellings);
            climb.parts.push_back(
                in_turn({ir::expect({"an operator"}, guard), terms_.translate(sign, manner)}));
            NodeType type = *type_of(index);
            type.level = static_cast<std::uint32_t>(climb.levels.size() + 1);
            climb.levels.push_back({level.groups_right ? ir::Fixity::infix_right : ir::Fixity::infix_left,
                                    std::make_shared<const NodeType>(std::move(type))});
        }
        // An operator with no operand after it fails the whole rule.
        const Expr any = terms_.bounded(operator_among(sign, manner, all));
        if (manner.makes_nodes && makes_one_node(operand))
            return in_turn({ir::make(std::move(climb)), unless(any)});
        if (manner.makes_nodes)
            warn(index, "the operands of " + quote(rule.name) +
                            " are not nodes, so they are not grouped by precedence; make the operand a rule");
        const Expr round = in_turn({any, terms_.translate(sign, manner), climb.parts[0]});
        return as_node(index, manner,
                       in_turn({climb.parts[0], ir::repeat(round, 0, unbounded), unless(any)}));
    }

    void warn(std::uint32_t instance, std::string message) {
        if (warned_.insert(instance).second)
            input_.problems.warn(instances_[instance].declared->location, std::move(message));
    }

    // A left-recursive rule may begin with a call of another variant of itself. That call would consume all
    // of the repetitions and leave none for the caller, so the caller is made to match just what the other
    // variant does. This loses the inner nodes, which is harmless only for a leaf.
    void join_left_recursive_variants() {
        const Nullability nullable(grammar_);
        Graph first(grammar_.rules.size());
        for (ir::RuleId rule = 0; rule < first.size(); ++rule)
            nullable.add_left_calls(grammar_.rules[rule].body, first[rule]);
        const std::vector<std::uint32_t> cycle = components(first);
        for (const auto& [variant, id] : ids_) {
            const auto& [index, manner] = variant;
            if (!instances_[index].is_left_recursive || manner.seeks_cut)
                continue;
            std::vector<ir::RuleId> reached;
            for (auto other = ids_.lower_bound({index, {}});
                 other != ids_.end() && other->first.first == index; ++other) {
                if (other->first.second.seeks_cut || cycle[other->second] == cycle[id])
                    continue;
                reached = reached.empty() ? traverse(first, {id}).postorder : reached;
                if (std::ranges::count(reached, other->second) > 0)
                    join(variant, other->first);
            }
        }
    }

    void join(const Variant& outer, const Variant& inner) {
        const Instance& instance = instances_[outer.first];
        const bool has_its_node = instance.declared->no_whitespace && inner.second == outer.second.tight();
        if (outer.second.makes_nodes && !instance.is_token && !has_its_node) {
            if (refused_.insert(outer.first).second)
                input_.problems.error(instance.declared->location,
                                      "the left recursion of " + quote(instance.declared->name) +
                                          " passes through \"~\" or a token, which is not supported; keep "
                                          "its cycle outside those");
            return;
        }
        Expr body = ir::call(ids_.at(inner));
        body = has_its_node ? body : as_node(outer.first, outer.second, body);
        body = inner.second.skips_whitespace ? body : terms_.then_whitespace(body, outer.second);
        grammar_.rules[ids_.at(outer)].body = std::move(body);
    }

    const Instances& instances_;
    const FrontEndInput& input_;
    std::uint32_t start_;
    ir::Grammar grammar_;
    VariableNames variables_;
    Terms terms_;
    std::map<Variant, ir::RuleId> ids_;
    std::vector<bool> has_variant_;
    std::vector<Variant> pending_;
    std::vector<std::shared_ptr<const NodeType>> types_;
    std::set<std::uint32_t> warned_, refused_;
};

// Runs `%word` on the literals, as a grammar of its own.
std::function<bool(const std::string&)> word_test(const Instances& instances, const FrontEndInput& input) {
    const std::optional<std::uint32_t> word = instances.find("%word");
    if (!word)
        return {};
    Problems problems;
    const Overlay none;
    const FrontEndInput apart{input.sources, input.file, input.options, none, problems};
    const auto parser = std::make_shared<Parser>(make_program(Variants(instances, apart, *word, {}).run({})),
                                                 ParseOptions{.prefix = true});
    return [parser, known = std::map<std::string, bool>()](const std::string& text) mutable {
        const auto [entry, added] = known.try_emplace(text);
        if (added)
            entry->second = static_cast<bool>(parser->recognize(text));
        return entry->second;
    };
}

std::optional<std::uint32_t> find_start(Instances& instances, const FrontEndInput& input) {
    const std::string& chosen = input.options.start;
    std::optional<std::uint32_t> start = instances.find(chosen);
    for (std::uint32_t index = 0; chosen.empty() && !start && index < instances.size(); ++index)
        if (const Declaration& rule = *instances[index].declared; !rule.is_directive() && !rule.is_macro())
            start = index;
    if (!start)
        input.problems.error({input.file, 0}, chosen.empty()
                                                  ? "the file defines no rule to start with"
                                                  : instances.names().unknown(chosen, "start rule"));
    else if (const Declaration& rule = *instances[*start].declared; rule.is_ignored)
        input.problems.error(rule.location, "the start rule " + quote(rule.name) +
                                                " makes the root, so it cannot have \"~\"");
    return start;
}

} // namespace

ir::Grammar read_grammar(const FrontEndInput& input) {
    Problems& problems = input.problems;
    const std::vector<Declaration> declarations =
        parse_declarations(input.sources[input.file].text, input.file, problems);
    if (!problems.errors.empty())
        return {};
    Instances instances(declarations, problems);
    const std::optional<std::uint32_t> start = find_start(instances, input);
    if (!start || !problems.errors.empty())
        return {};
    instances.check_loops(*start);
    std::vector<std::string_view> with_nodes;
    for (std::uint32_t index = 0; index < instances.size(); ++index)
        if (!instances[index].is_transparent() && !instances[index].declared->is_ignored)
            with_nodes.push_back(instances[index].declared->name);
    input.overlay.check_names(std::move(with_nodes), problems);
    if (!problems.errors.empty())
        return {};
    return Variants(instances, input, *start, word_test(instances, input))
        .run({.skips_whitespace = instances.find("%whitespace").has_value(),
              .makes_nodes = true,
              .checks_words = instances.find("%word").has_value()});
}

} // namespace pegvm::compiler::peg
