// The static errors of a grammar. Whatever ohm-js does not check, such as arity under `~`, is not checked
// here either, since a grammar that loads there must load here.
#include "compiler/notations/ohm/grammars.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler::ohm {
namespace {

// How many children a match of the term has in ohm-js.
std::size_t arity(const Term& term) {
    switch (term->form) {
    case Form::negation: return 0;
    case Form::application: return 1;
    case Form::sequence: {
        std::size_t total = 0;
        for (const Term& part : term->parts)
            total += arity(part);
        return total;
    }
    default: return term->parts.empty() ? 1 : arity(term->parts[0]);
    }
}

void check_arities(const Term& term, const std::string& rule, Problems& problems) {
    if (term->form == Form::negation || term->form == Form::lexical || term->form == Form::application)
        return;
    const bool extends = term->form == Form::extension;
    if (extends || term->form == Form::alternation) {
        const std::size_t wanted = arity(term->parts[extends ? 1 : 0]);
        for (const Term& part : term->parts)
            if (arity(part) != wanted)
                problems.error(part->location,
                               "rule " + quote(rule) + " has alternatives of inconsistent arity: expected " +
                                   std::to_string(wanted) + ", got " + std::to_string(arity(part)) +
                                   "; give them case names, as in \"-- name\"");
    }
    if (!extends)
        for (const Term& part : term->parts)
            check_arities(part, rule, problems);
}

class ApplicationChecker {
public:
    ApplicationChecker(const Grammar& grammar, Problems& problems) : grammar_(grammar), problems_(problems) {}

    void check(const Term& term, bool syntactic, bool may_be_syntactic = false) {
        const Rule* rule =
            term->form == Form::application ? check_application(*term, syntactic, may_be_syntactic) : nullptr;
        for (const Term& part : term->parts)
            check(part, syntactic && term->form != Form::lexical,
                  rule != nullptr && rule->body->form == Form::between_spaces);
    }

private:
    const Rule* check_application(const TermNode& application, bool syntactic, bool may_be_syntactic) {
        const std::string name = quote(application.text);
        const auto error = [&](std::string message) {
            problems_.error(application.location, std::move(message));
        };
        const Rule* rule = grammar_.find(application.text);
        if (rule == nullptr) {
            error("rule " + name + " is not declared in grammar " + grammar_.name +
                  (problems_.errors.size() < most_suggestions
                       ? suggestion(application.text, grammar_.rule_names())
                       : ""));
            return nullptr;
        }
        if (is_syntactic(application.text) && !syntactic && !may_be_syntactic)
            error("cannot apply syntactic rule " + name + " in a lexical context; applySyntactic<" +
                  application.text + "> allows it");
        if (application.parts.size() != rule->parameter_count) {
            error("wrong number of arguments for rule " + name + ": expected " +
                  std::to_string(rule->parameter_count) + ", got " +
                  std::to_string(application.parts.size()));
            return rule;
        }
        for (const Term& argument : application.parts)
            if (arity(argument) != 1)
                problems_.error(argument->location, "an argument of rule " + name +
                                                        " must have arity 1, not " +
                                                        std::to_string(arity(argument)));
        if (rule->body->form == Form::case_insensitive && application.parts[0]->form != Form::terminal)
            error(R"(the argument of caseInsensitive must be a terminal, such as "abc")");
        if (rule->body->form == Form::between_spaces) {
            if (application.parts[0]->form != Form::application || !is_syntactic(application.parts[0]->text))
                error("the argument of applySyntactic must be an application of a syntactic rule");
            else if (syntactic)
                error("applySyntactic is not needed in a syntactic context");
        }
        return rule;
    }

    const Grammar& grammar_;
    Problems& problems_;
};

// A rule's nullability depends on that of its arguments. Each such case is solved on demand, with a work
// list.
class Nullability {
public:
    explicit Nullability(const Grammar& grammar) : grammar_(grammar) {}

    // The term's own parameters count as not nullable.
    bool operator()(const Term& term) {
        for (;;) {
            const bool nullable = evaluate(term, nullptr);
            if (stale_.empty())
                return nullable;
            while (!stale_.empty()) {
                Entry* entry = stale_.back();
                stale_.pop_back();
                if (!entry->second.nullable && evaluate(entry->first.first->body, entry)) {
                    entry->second.nullable = true;
                    stale_.insert(stale_.end(), entry->second.readers.begin(), entry->second.readers.end());
                }
            }
        }
    }

private:
    struct State;
    using Case = std::pair<const Rule*, std::vector<bool>>;
    using Entry = std::pair<const Case, State>;
    struct State {
        bool nullable = false;
        std::set<Entry*> readers;
    };
    // The number of cases can be exponential in a rule's parameters. Leaving some out can only cause an error
    // to go unreported.
    static constexpr std::size_t most_cases = 200'000;

    bool evaluate(const Term& term, Entry* reader) {
        const auto nullable = [&](const Term& part) { return evaluate(part, reader); };
        switch (term->form) {
        case Form::terminal: return term->text.empty();
        case Form::parameter: return reader != nullptr && reader->first.second[term->index];
        case Form::application: return read(*term, reader);
        case Form::alternation:
        case Form::extension: return std::ranges::any_of(term->parts, nullable);
        case Form::range:
        case Form::category:
        case Form::plus: return false;
        case Form::star:
        case Form::optional:
        case Form::lookahead:
        case Form::negation: return true;
        default: return std::ranges::all_of(term->parts, nullable);
        }
    }

    bool read(const TermNode& application, Entry* reader) {
        Case wanted{grammar_.find(application.text), {}};
        for (const Term& argument : application.parts)
            wanted.second.push_back(evaluate(argument, reader));
        if (cases_.size() >= most_cases)
            return false;
        const auto [entry, added] = cases_.try_emplace(std::move(wanted));
        if (added)
            stale_.push_back(&*entry);
        if (reader != nullptr)
            entry->second.readers.insert(reader);
        return entry->second.nullable;
    }

    const Grammar& grammar_;
    std::map<Case, State> cases_;
    std::vector<Entry*> stale_;
};

void check_iterations(const Term& term, Nullability& nullable, Problems& problems) {
    if ((term->form == Form::star || term->form == Form::plus) && nullable(term->parts[0]))
        problems.error(term->location,
                       "the nullable expression " + to_text(term->parts[0]) + " is not allowed inside " +
                           (term->form == Form::star ? "*" : "+") + ", since it could loop for ever");
    for (const Term& part : term->parts)
        check_iterations(part, nullable, problems);
}

} // namespace

void check(const Grammar& grammar, Problems& problems) {
    for (const auto& [name, rule] : grammar.own_rules)
        ApplicationChecker(grammar, problems).check(rule.body, is_syntactic(name));
    // Nullability follows applications, also those of the supergrammars.
    Nullability nullable(grammar);
    const bool applications_are_valid = problems.errors.empty();
    for (const auto& [name, rule] : grammar.own_rules) {
        check_arities(rule.body, name, problems);
        if (applications_are_valid)
            check_iterations(rule.body, nullable, problems);
    }
}

void check_start(const Grammar& grammar, const Term& application, Problems& problems) {
    ApplicationChecker(grammar, problems).check(application, is_syntactic(application->text));
}

} // namespace pegvm::compiler::ohm
