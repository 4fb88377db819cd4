#include "compiler/notations/peg/instances.hpp"

#include "compiler/support/graph.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler::peg {
namespace {

constexpr std::size_t most_macro_uses = 10'000, most_expanded_terms = 500'000, deepest_expansion = 600;

// Whether the term as written has that form, outside its lookaheads. The bodies of macros do not count.
bool has_written(const Term& term, Form form) {
    if (term->form == Form::ahead || term->form == Form::not_ahead)
        return false;
    return (term->form == form && (form != Form::name || term->parts.empty())) ||
           std::ranges::any_of(term->parts, [&](const Term& part) { return has_written(part, form); });
}

bool is_operator_list(const Term& body) {
    if (body->form != Form::sequence || body->parts.size() != 2)
        return false;
    const Term &operand = body->parts[0], &loop = body->parts[1];
    if (loop->form != Form::repeat || loop->min != 0 || loop->max != unbounded)
        return false;
    const Term& round = loop->parts[0];
    return round->form == Form::sequence && round->parts.size() == 2 && operand->form == Form::name &&
           round->parts[0]->form == Form::name && round->parts[1]->form == Form::name &&
           round->parts[1]->text == operand->text && round->parts[0]->text != operand->text;
}

// An alternative that has failed once would fail again. Leaving it out lets `M(x) <- x M(x / 'a')?` end.
std::vector<Term> distinct_alternatives(const std::vector<Term>& parts) {
    std::vector<Term> distinct;
    std::set<std::uint32_t> seen;
    for (const Term& part : parts)
        for (const Term& each : part->form == Form::choice ? part->parts : std::vector{part})
            if (seen.insert(each->identity).second)
                distinct.push_back(each);
    return distinct;
}

bool mentions_cut(const Term& term) {
    return term->form == Form::cut || term->form == Form::recover ||
           std::ranges::any_of(term->parts, mentions_cut);
}

} // namespace

bool is_spelt_out(const Term& term) {
    return term->form == Form::text || term->form == Form::caseless || term->form == Form::dictionary ||
           (term->form == Form::choice && std::ranges::all_of(term->parts, is_spelt_out));
}

Instances::Instances(const std::vector<Declaration>& declarations, Problems& problems)
    : declarations_(declarations), problems_(problems) {
    for (std::uint32_t index = 0; index < declarations.size(); ++index) {
        const Declaration& rule = declarations[index];
        if (!declared_.add(rule.name, index)) {
            problems.error(rule.location, "rule " + quote(rule.name) + " is defined twice");
        } else if (!rule.is_macro()) {
            rules_.add(rule.name, size());
            instances_.push_back({&rule});
        }
        if (!rule.levels.empty() && !is_operator_list(rule.body))
            problems.error(rule.location, "precedence needs a rule of the form Operand (Operator Operand)*");
    }
    for (const Declaration& rule : declarations)
        check_names(rule.body, rule);
    arguments_.resize(size());
    for (std::uint32_t index = 0; index < size() && problems.errors.empty(); ++index) {
        const Declaration& rule = *instances_[index].declared;
        try {
            Term body = expand(rule.body, rule, std::vector(arguments_[index]));
            expanded_size_ += rule.is_macro() ? body->size : 0;
            instances_[index].body = std::move(body);
        } catch (const TooLarge&) {
            problems.error(
                rule.location,
                "the macros in " + quote(rule.name) +
                    " expand too far; a macro that calls itself may not pass on ever larger arguments");
        }
    }
    if (problems.errors.empty())
        analyse();
}

void Instances::check_names(const Term& term, const Declaration& rule) {
    for (const Term& part : term->parts)
        check_names(part, rule);
    if (term->form == Form::reference)
        referred_.insert(term->text);
    if (term->form != Form::name)
        return;
    const bool is_parameter = std::ranges::count(rule.parameters, term->text) > 0;
    const std::optional<std::uint32_t> found = declared_.find(term->text);
    if (!is_parameter && !found)
        return problems_.error(term->location, declared_.unknown(term->text));
    const std::size_t wanted = is_parameter ? 0 : declarations_[*found].parameters.size();
    if (wanted == 0 && !term->parts.empty())
        problems_.error(term->location, quote(term->text) + " is not a macro; put a space before the \"(\"");
    else if (wanted != term->parts.size())
        problems_.error(term->location, "macro " + quote(term->text) + " takes " + std::to_string(wanted) +
                                            (wanted == 1 ? " argument" : " arguments") +
                                            ", in brackets right after its name");
}

Term Instances::identified(TermNode node) {
    Likeness likeness{node.form, node.text, node.min, node.form == Form::call ? node.instance : node.max, {}};
    for (const Term& part : node.parts) {
        std::get<4>(likeness).push_back(part->identity);
        node.size += part->size;
        node.depth = std::max(node.depth, part->depth + 1);
    }
    if (node.depth > deepest_expansion || expanded_size_ + node.size > most_expanded_terms ||
        macro_uses_.size() > most_macro_uses)
        throw TooLarge();
    node.identity = identities_.try_emplace(std::move(likeness), identities_.size()).first->second;
    return make_term(std::move(node));
}

Term Instances::expand(const Term& term, const Declaration& rule, const std::vector<Term>& arguments) {
    TermNode node = *term;
    for (Term& part : node.parts)
        part = expand(part, rule, arguments);
    if (node.form != Form::name)
        return identified(std::move(node));
    if (const auto parameter = std::ranges::find(rule.parameters, node.text);
        parameter != rule.parameters.end())
        return arguments[static_cast<std::size_t>(parameter - rule.parameters.begin())];
    TermNode call{.form = Form::call, .location = node.location, .instance = find(node.text).value_or(0)};
    if (!node.parts.empty()) {
        Likeness use{Form::name, node.text, 0, 0, {}};
        for (Term& argument : node.parts) {
            if (node.text == rule.name && argument->form == Form::choice && !mentions_cut(argument))
                argument = identified(
                    {Form::choice, argument->location, "", distinct_alternatives(argument->parts)});
            std::get<4>(use).push_back(argument->identity);
        }
        const auto [entry, added] = macro_uses_.try_emplace(std::move(use), size());
        if (added) {
            instances_.push_back({&declarations_[declared_.find(node.text).value_or(0)]});
            arguments_.push_back(std::move(node.parts));
        }
        call.instance = entry->second;
    }
    return identified(std::move(call));
}

Traits Instances::traits_of(const Term& term) const {
    Traits all{.may_be_empty = true};
    bool any_empty = false;
    for (const Term& part : term->parts) {
        const Traits each = traits_of(part);
        all = {all.may_be_empty && each.may_be_empty, all.cuts || each.cuts, all.recovers || each.recovers,
               all.captures || each.captures, all.has_token || each.has_token};
        any_empty = any_empty || each.may_be_empty;
    }
    switch (term->form) {
    case Form::text:
    case Form::caseless: return {term->text.empty()};
    case Form::set:
    case Form::reference: return {};
    case Form::ahead:
    case Form::not_ahead: return {true, false, all.recovers};
    case Form::cut: return {true, true};
    // A recovery never counts as empty, so it is allowed in a loop. The loop ends if it skips nothing.
    case Form::recover: return {false, true, true, all.captures};
    case Form::call:
        all = instances_[term->instance].traits;
        all.has_token = all.has_token && instances_[term->instance].declared->is_macro();
        break;
    case Form::dictionary:
    case Form::choice: all.cuts = false; [[fallthrough]];
    case Form::labelled: all.may_be_empty = any_empty; break;
    case Form::repeat: all.may_be_empty = all.may_be_empty || term->min == 0; break;
    case Form::capture: all.captures = all.captures || is_referred_to(term->text); break;
    case Form::token: all.has_token = true; break;
    default: break;
    }
    return all;
}

void Instances::add_calls(const Term& term, bool only_at_start, std::vector<std::uint32_t>& calls) const {
    if (term->form == Form::call)
        calls.push_back(term->instance);
    for (const Term& part : term->parts) {
        add_calls(part, only_at_start, calls);
        if (only_at_start && term->form == Form::sequence && !traits_of(part).may_be_empty)
            return;
    }
}

Graph Instances::calls(bool only_at_start) const {
    Graph graph(size());
    for (std::uint32_t index = 0; index < size(); ++index)
        add_calls(instances_[index].body, only_at_start, graph[index]);
    return graph;
}

void Instances::analyse() {
    const Graph all = calls(false);
    solve(traverse_all(all).postorder, reversed(all), [&](std::uint32_t index) {
        const Traits traits = traits_of(instances_[index].body);
        return std::exchange(instances_[index].traits, traits) != traits;
    });
    const Graph first = calls(true);
    const std::vector<std::uint32_t> cycle = components(first);
    for (std::uint32_t index = 0; index < size(); ++index) {
        Instance& instance = instances_[index];
        const Term& written = instance.declared->body;
        instance.is_left_recursive = std::ranges::any_of(
            first[index], [&](std::uint32_t callee) { return cycle[callee] == cycle[index]; });
        instance.is_token = instance.declared->levels.empty() &&
                            (has_written(written, Form::token) || !has_written(written, Form::name));
    }
}

void Instances::check_loops(std::uint32_t start) const {
    std::vector<std::uint32_t> roots{start};
    for (const std::string_view directive : {"%whitespace", "%word"})
        if (const std::optional<std::uint32_t> rule = find(directive))
            roots.push_back(*rule);
    // A left-recursive rule may be repeated even if it can be empty, since its innermost call fails.
    const auto is_endless = [&](const Term& item) {
        return traits_of(item).may_be_empty &&
               (item->form != Form::call || !instances_[item->instance].is_left_recursive);
    };
    std::set<std::uint32_t> reported;
    for (const std::uint32_t index : traverse(calls(false), roots).postorder)
        for (std::vector<Term> pending{instances_[index].body}; !pending.empty();) {
            const Term term = std::move(pending.back());
            pending.pop_back();
            pending.insert(pending.end(), term->parts.begin(), term->parts.end());
            if (term->form == Form::repeat && term->max == unbounded && is_endless(term->parts[0]) &&
                reported.insert(term->location.offset).second)
                problems_.error(term->location,
                                "infinite loop in " + quote(instances_[index].declared->name) +
                                    ": what is repeated can match without consuming anything");
        }
}

} // namespace pegvm::compiler::peg
