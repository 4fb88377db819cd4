#include "tools/workbench/types/model.hpp"

#include "compiler/support/graph.hpp"
#include "tools/workbench/types/derived_names.hpp"
#include "tools/workbench/types/names.hpp"
#include "vm/tree/code.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

namespace ir = compiler::ir;
using compiler::NodeType;
using ir::Expr;
using ir::Fixity;
using ir::Kind;

std::optional<std::string> mapped_words(const NodeType* type, std::uint32_t slot) {
    if (type != nullptr)
        for (const compiler::Field& field : type->fields)
            if (field.slot == slot)
                return words_of_name(field.name);
    return std::nullopt;
}

// Labels give each alternative of a union a row of slots, all skipped but its own.
std::optional<std::uint32_t> own_slot(const Expr& alternative) {
    const auto is_filled = [](const Expr& part) { return part->kind != Kind::absent; };
    const std::vector<Expr>& row = alternative->parts;
    if (alternative->kind != Kind::sequence || row.size() < 2 || std::ranges::count_if(row, is_filled) != 1)
        return std::nullopt;
    return static_cast<std::uint32_t>(std::ranges::find_if(row, is_filled) - row.begin());
}

// The words of an alternative's label, unless another alternative shares it.
std::optional<std::string> label_words(const NodeType* type, const Expr& choice, const Expr& alternative) {
    const std::optional<std::uint32_t> slot = own_slot(alternative);
    if (!slot || std::ranges::count(choice->parts, slot, own_slot) != 1)
        return std::nullopt;
    return mapped_words(type, *slot);
}

// The words for the slots of an operator's node.
std::vector<std::string> operator_words(const ir::OperatorLevel& level) {
    std::vector<std::string> words{"left", "op", "right"};
    if (level.fixity == Fixity::prefix)
        words = {"op", "operand"};
    if (level.fixity == Fixity::postfix)
        words = {"operand", "op"};
    for (std::uint32_t slot = 0; slot < words.size(); ++slot)
        words[slot] = mapped_words(level.type.get(), slot).value_or(words[slot]);
    return words;
}

class Modeller {
public:
    Modeller(const ir::Grammar& grammar, compiler::Problems& problems)
        : grammar_(grammar), problems_(problems), rows_(grammar), rule_names_(grammar.rules.size()),
          rule_shapes_(grammar.rules.size()) {
        // Names go first to the rules that are already named as types, and last to tokens.
        for (const int turn : {0, 1, 2})
            for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
                const std::string name = type_name(words_of_name(grammar.rules[rule].name));
                const Expr core = rows_.core(grammar.rules[rule].body);
                const bool token = core->kind == Kind::node && core->type->terminal;
                if (turn == (name == grammar.rules[rule].name ? 0 : token ? 2 : 1))
                    rule_names_[rule] = types_.claim(token && types_.has(name) ? name + "Token" : name);
            }
    }

    Model run() {
        if (const Expr start = ir::call(grammar_.start); rows_.makes_nodes(start))
            model_.root = shape_of(start, "");
        for (const Expr& trivia : {grammar_.leading_trivia, grammar_.trailing_trivia})
            if (trivia)
                add_trivia_rules(trivia, true);
        add_trivia_rules(grammar_.entry, false);
        for (; !pending_.empty(); pending_.pop_front()) {
            const auto [view, expr] = pending_.front();
            add_trivia_rules(expr, false);
            fill(*view, expr);
        }
        report_recursive_runs();
        return std::move(model_);
    }

private:
    // Reading one would recurse with the length of the input.
    void report_recursive_runs() {
        std::map<std::string, std::uint32_t> runs;
        for (std::uint32_t index = 0; index < model_.views.size(); ++index)
            if (model_.views[index].extent == View::Extent::run)
                runs[model_.views[index].name] = index;
        compiler::Graph parts(model_.views.size());
        for (const auto& [name, index] : runs)
            for (const Member& member : model_.views[index].members)
                if (const auto run = runs.find(member.shape.name); run != runs.end())
                    parts[index].push_back(run->second);
        const std::vector<bool> recursive = compiler::traverse_all(parts).is_cycle_head;
        for (const auto& [name, index] : runs)
            if (recursive[index])
                problems_.error(model_.views[index].location,
                                "this contains itself, so a view needs it to have a node: "
                                "make it a rule that is not a fragment, or a repetition");
    }

    void add_trivia_rules(const Expr& expr, bool in_trivia) {
        if (expr->kind == Kind::call && in_trivia && rows_.makes_nodes(expr))
            shape_of_rule(expr->rule);
        if (expr->kind != Kind::node || !expr->type->terminal)
            for (const Expr& part : expr->parts)
                add_trivia_rules(part, in_trivia || expr->kind == Kind::trivia);
    }

    // The views are filled in later, so that nothing recurses along a chain of rules.
    Shape add_view(std::string name, const Expr& core) {
        View& view = model_.views.emplace_back(View{.name = name, .location = core->location});
        pending_.emplace_back(&view, core);
        return {std::move(name)};
    }

    Shape shape_of_rule(ir::RuleId rule) {
        std::vector<ir::RuleId> aliases;
        while (!rule_shapes_[rule]) {
            const Expr core = rows_.core(grammar_.rules[rule].body);
            if (core->kind == Kind::call) {
                aliases.push_back(rule);
                rule = core->rule;
            } else {
                rule_shapes_[rule] = add_view(rule_names_[rule], core);
            }
        }
        Shape shape = rule_shapes_[rule].value_or(Shape());
        for (const ir::RuleId alias : aliases) {
            rule_shapes_[alias] = shape;
            model_.aliases.emplace_back(rule_names_[alias], shape.name);
        }
        return shape;
    }

    // A node keeps its own name where that is free. Anything else is named after the place where it stands.
    std::string name_for(const NodeType* type, const std::string& owner, const std::string& words) {
        if (type == nullptr || !has_own_name(*type))
            return types_.claim(owner + type_name(words));
        const std::string own = type_name(words_of_name(type->name));
        return types_.claim(types_.has(own) ? owner + (own == owner ? type_name(words) : own) : own);
    }

    Shape shape_of(const Expr& expr, const std::string& owner, const std::string& words = "item") {
        const Expr core = rows_.core(expr);
        const bool anonymous = core->kind == Kind::node && !has_own_name(*core->type);
        Shape shape;
        if (core->kind == Kind::call) {
            shape = shape_of_rule(core->rule);
        } else if (anonymous && is_short_list(core->parts[0])) {
            shape = shape_of(core->parts[0]->parts[0], owner, words);
            ++shape.short_lists;
        } else if (is_short_list(core)) {
            shape = shape_of(core->parts[0], owner, words);
            View& list =
                model_.views.emplace_back(View{.name = types_.claim(owner + type_name(words) + "Option"),
                                               .form = View::Form::list,
                                               .extent = View::Extent::run,
                                               .members = {{.shape = shape}},
                                               .location = core->location});
            decide_list(list, core);
            shape.bare_list = list.name;
            ++shape.short_lists;
        } else if (!anonymous || !core->type->terminal) {
            shape = add_view(name_for(core->type.get(), owner, words), core);
        }
        shape.optional = rows_.is_optional(expr);
        return shape;
    }

    bool is_short_list(const Expr& body) const {
        return body->kind == Kind::repeat && body->max == 1 && rows_.makes_nodes(body->parts[0]);
    }

    void fill(View& view, const Expr& core) {
        const Row row = rows_(core);
        const bool is_node = core->kind == Kind::node;
        view.extent = is_node             ? View::Extent::parent
                      : row.is_one_node() ? View::Extent::same
                                          : View::Extent::run;
        view.looks = row.at[0];
        if (is_node && core->type->terminal)
            return;
        const Expr& body = is_node ? core->parts[0] : core;
        if (core->kind == Kind::precedence)
            fill_precedence(view, core);
        else if (body->kind == Kind::repeat && rows_.makes_nodes(body->parts[0]))
            fill_list(view, body);
        else if (const Expr inner = rows_.core(body);
                 inner->kind == Kind::choice && rows_.makes_nodes(inner) && body->label.empty())
            fill_choice(view, inner, core->type.get());
        else
            fill_sequence(view, body, core->type.get());
    }

    void fill_list(View& view, const Expr& list) {
        view.form = View::Form::list;
        const std::vector<Expr>& parts = list->parts;
        view.members.push_back({.shape = shape_of(parts[0], view.name)});
        if (parts.size() > 1 && parts[1]->kind == Kind::separator && rows_.makes_nodes(parts[1]->parts[0]))
            view.members.push_back({.shape = shape_of(parts[1]->parts[0], view.name, "separator")});
        if (view.extent != View::Extent::parent)
            decide_list(view, list);
    }

    // A list without a node ends where no item begins.
    void decide_list(View& view, const Expr& list) {
        const Row after = rows_.after(list);
        Row items = rows_(list);
        items.lengths[0] = false;
        view.may_be_last = after.at[0].contains({.past_end = true});
        view.members[0].test[0] = items.at[0];
        if (!rule_out(items, Row::empty(), after, view.members[0].test))
            problems_.error(list->location,
                            "a view cannot tell this from what follows it; make it a rule of its own");
    }

    void add_fields(const Expr& expr, std::vector<Expr>& fields) const {
        if (!rows_.makes_nodes(expr))
            return;
        if (expr->kind != Kind::sequence || !expr->label.empty())
            return fields.push_back(expr);
        for (const Expr& part : expr->parts)
            add_fields(part, fields);
    }

    void fill_sequence(View& view, const Expr& body, const NodeType* type) {
        view.form = View::Form::sequence;
        const bool has_slots = body->kind == Kind::sequence && body->label.empty();
        const std::vector<Expr> parts = has_slots ? body->parts : std::vector{body};
        // Names from a `children` map come first, so that no derived name takes one.
        Scope scope;
        std::vector<std::string> mapped(parts.size());
        for (std::uint32_t slot = 0; slot < parts.size(); ++slot)
            if (const std::optional<std::string> words = mapped_words(type, slot))
                mapped[slot] = scope.claim(member_name(*words));
        for (std::uint32_t slot = 0; slot < parts.size(); ++slot) {
            std::vector<Expr> fields;
            add_fields(parts[slot], fields);
            for (const Expr& field : fields) {
                constexpr const char* delimited[] = {"open", "content", "close"};
                const std::string name =
                    !mapped[slot].empty()
                        ? mapped[slot]
                        : scope.claim(member_name(body->delimited ? delimited[slot]
                                                                  : words_for(field, grammar_, rows_)));
                view.members.push_back(
                    {name, shape_of(field, view.name, name), has_slots ? std::optional(slot) : std::nullopt});
                if (view.members.back().shape.optional && slot >= vm::Role::slot_count)
                    problems_.error(field->location, "a view cannot have an optional part after the first " +
                                                         std::to_string(vm::Role::slot_count) +
                                                         "; split this sequence");
            }
        }
    }

    void fill_choice(View& view, const Expr& choice, const NodeType* type) {
        // Labels come first, so that no derived name takes one.
        Scope scope;
        std::map<const ir::ExprNode*, std::string> labels;
        for (const Expr& part : choice->parts)
            if (const std::optional<std::string> words = label_words(type, choice, part);
                words && rows_.makes_nodes(part))
                labels[part.get()] = scope.claim(member_name(*words));
        std::vector<Row> rows;
        std::vector<compiler::Location> places;
        for (const Expr& part : choice->parts) {
            if (!rows_.makes_nodes(part))
                continue;
            const auto label = labels.find(part.get());
            add_alternative(view, part,
                            label != labels.end()
                                ? label->second
                                : scope.claim(member_name(words_for(part, grammar_, rows_))));
            // The skipped slots around a labelled alternative are not in the tree.
            const std::optional<std::uint32_t> slot = own_slot(part);
            rows.push_back(rows_(slot ? part->parts[*slot] : part));
            places.push_back(rows_.core(part)->location);
        }
        if (rows.size() < choice->parts.size()) {
            rows.push_back(Row::empty());
            places.push_back(choice->location);
        }
        decide_choice(view, rows, places,
                      view.extent == View::Extent::run ? rows_.after(choice) : Row::past_end());
    }

    void add_alternative(View& view, const Expr& part, const std::string& name) {
        view.members.push_back({name, shape_of(part, view.name, name)});
        view.members.back().shape.optional = false;
    }

    // There is a row for each alternative, and perhaps a last one for those that leave no node.
    void decide_choice(View& view, const std::vector<Row>& rows,
                       const std::vector<compiler::Location>& places, const Row& after) {
        view.form = View::Form::choice;
        for (std::size_t own = 0; own < view.members.size(); ++own) {
            Test& test = view.members[own].test;
            test[0] = rows[own].then(after).at[0];
            for (std::size_t later = own + 1; later < rows.size(); ++later)
                if (!rule_out(rows[own], rows[later], after, test))
                    return problems_.error(
                        places[later],
                        "this alternative needs a name of its own, because it looks like another in "
                        "the tree: give it a \"type\", a case name or a rule");
        }
    }

    bool is_token(Expr expr) const {
        if (!rows_.makes_nodes(expr) || rows_.is_optional(expr))
            return false;
        for (expr = rows_.core(expr); expr->kind == Kind::call;)
            expr = rows_.core(grammar_.rules[expr->rule].body);
        return expr->kind == Kind::node && expr->type->terminal;
    }

    // Levels share a view if they differ only in the token that is their operator.
    std::vector<std::vector<std::size_t>> group_levels(const ir::ExprNode& precedence) const {
        std::vector<std::vector<std::size_t>> groups;
        for (std::size_t level = 0; level < precedence.levels.size(); ++level) {
            const ir::OperatorLevel& own = precedence.levels[level];
            const auto group = std::ranges::find_if(groups, [&](const std::vector<std::size_t>& members) {
                const ir::OperatorLevel& other = precedence.levels[members[0]];
                return own.type->name == other.type->name && operator_words(own) == operator_words(other) &&
                       (own.fixity == Fixity::prefix) == (other.fixity == Fixity::prefix) &&
                       is_token(precedence.parts[level + 1]) && is_token(precedence.parts[members[0] + 1]);
            });
            (group != groups.end() ? *group : groups.emplace_back()).push_back(level);
        }
        return groups;
    }

    void fill_precedence(View& view, const Expr& precedence) {
        Scope scope;
        std::vector<Row> rows;
        std::vector<compiler::Location> places;
        const Expr& operand = precedence->parts[0];
        if (rows_.makes_nodes(operand)) {
            add_alternative(view, operand, scope.claim("operand"));
            rows.push_back(rows_(operand));
            places.push_back(operand->location);
        }
        for (const std::vector<std::size_t>& group : group_levels(*precedence)) {
            const ir::OperatorLevel& level = precedence->levels[group[0]];
            const bool named = has_own_name(*level.type) && level.type->name != level.type->rule;
            const std::string words = named                             ? words_of_name(level.type->name)
                                      : level.fixity == Fixity::prefix  ? "prefix"
                                      : level.fixity == Fixity::postfix ? "postfix"
                                                                        : "infix";
            View& application = model_.views.emplace_back(
                View{name_for(named ? level.type.get() : nullptr, view.name, words), View::Form::sequence});
            for (const std::size_t each : group)
                application.looks.insert({level.type->name, precedence->levels[each].type->level});
            fill_application(application, {.name = view.name, .optional = rows_.is_optional(precedence)},
                             *precedence, group);
            view.members.push_back({scope.claim(member_name(words)), {application.name}});
            rows.push_back(Row::one(application.looks));
            places.push_back(precedence->parts[group[0] + 1]->location);
        }
        decide_choice(view, rows, places, Row::past_end());
    }

    void fill_application(View& view, const Shape& operand, const ir::ExprNode& precedence,
                          const std::vector<std::size_t>& group) {
        const ir::OperatorLevel& level = precedence.levels[group[0]];
        const Expr& sign = precedence.parts[group[0] + 1];
        const std::vector<std::string> words = operator_words(level);
        Scope scope;
        for (std::uint32_t slot = 0; slot < words.size(); ++slot) {
            const std::string name = scope.claim(member_name(words[slot]));
            if (slot != (level.fixity == Fixity::prefix ? 0 : 1))
                view.members.push_back({name, operand, slot});
            else if (rows_.makes_nodes(sign))
                view.members.push_back(
                    {name, group.size() > 1 ? Shape() : shape_of(sign, view.name, name), slot});
        }
    }

    const ir::Grammar& grammar_;
    compiler::Problems& problems_;
    Rows rows_;
    Scope types_;
    std::vector<std::string> rule_names_;
    std::vector<std::optional<Shape>> rule_shapes_;
    std::deque<std::pair<View*, Expr>> pending_;
    Model model_;
};

} // namespace

Model make_model(const ir::Grammar& grammar, compiler::Problems& problems) {
    return Modeller(grammar, problems).run();
}

} // namespace pegvm::workbench
