// Definition, overriding and extension of rules.
#include "compiler/notations/ohm/grammars.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace pegvm::compiler::ohm {
namespace {

class RuleBuilder {
public:
    RuleBuilder(Grammar& grammar, const RuleDeclaration& declaration, Problems& problems)
        : grammar_(grammar), declaration_(declaration), problems_(problems) {}

    void run() {
        const std::string& name = declaration_.name;
        std::set<std::string_view> seen;
        for (const std::string& parameter : declaration_.parameters)
            if (!seen.insert(parameter).second)
                problems_.error(declaration_.location,
                                "duplicate parameter name " + quote(parameter) + " in rule " + quote(name));

        const Rule* inherited =
            declaration_.kind == RuleDeclaration::Kind::define ? nullptr : find_inherited(name);
        if (declaration_.kind != RuleDeclaration::Kind::define && inherited == nullptr)
            problems_.error(declaration_.location,
                            std::string(declaration_.kind == RuleDeclaration::Kind::extend
                                            ? "cannot extend"
                                            : "cannot override") +
                                " rule " + quote(name) + " because it is not declared in " +
                                grammar_.super->name + suggestion(name, grammar_.super->rule_names()));
        std::vector<Term> alternatives;
        for (const Term& alternative : declaration_.alternatives)
            alternatives.push_back(resolve(alternative, inherited));
        Term body = alternatives.size() == 1
                        ? alternatives[0]
                        : make_term({Form::alternation, alternatives[0]->location, "", alternatives});
        if (declaration_.kind == RuleDeclaration::Kind::extend && inherited != nullptr)
            body = make_term({Form::extension, body->location, "", {body, inherited->body}});
        install(name, declaration_.location, body, declaration_.description, inherited);
    }

private:
    const Rule* find_inherited(std::string_view name) const {
        return grammar_.super != nullptr ? grammar_.super->find(name) : nullptr;
    }

    Term resolve(const Term& alternative, const Rule* inherited) {
        if (alternative->form == Form::super_splice) {
            if (std::exchange(spliced_, true))
                problems_.error(alternative->location, R"("..." can appear at most once in a rule body)");
            return inherited != nullptr ? inherited->body
                                        : make_term({Form::sequence, alternative->location});
        }
        if (alternative->form != Form::inline_case)
            return bind_parameters(alternative);
        TermNode call{Form::application, alternative->location, declaration_.name + "_" + alternative->text};
        install(call.text, call.location, bind_parameters(alternative->parts[0]), "",
                declaration_.kind == RuleDeclaration::Kind::override ? find_inherited(call.text) : nullptr);
        for (const std::string& parameter : declaration_.parameters)
            call.parts.push_back(bind_parameters(make_term({Form::application, call.location, parameter})));
        return make_term(std::move(call));
    }

    Term bind_parameters(const Term& term) {
        const std::vector<std::string>& names = declaration_.parameters;
        if (const auto found = std::ranges::find(names, term->text);
            term->form == Form::application && found != names.end()) {
            if (!term->parts.empty())
                problems_.error(term->location,
                                "the parameter " + quote(term->text) + " cannot be given arguments");
            return make_term({.form = Form::parameter,
                              .location = term->location,
                              .text = term->text,
                              .index = static_cast<std::size_t>(found - names.begin())});
        }
        std::vector<Term> parts;
        parts.reserve(term->parts.size());
        for (const Term& part : term->parts)
            parts.push_back(bind_parameters(part));
        return with_parts(term, std::move(parts));
    }

    void install(const std::string& name, Location location, const Term& body, const std::string& description,
                 const Rule* replaced) {
        const std::size_t count = declaration_.parameters.size();
        if (const Rule* existing = grammar_.find(name);
            replaced == nullptr && existing != nullptr && !existing->may_be_redefined) {
            const bool is_own = grammar_.own_rules.contains(name);
            problems_.error(location,
                            "duplicate declaration of rule " + quote(name) +
                                (is_own ? ""
                                        : ", which " + grammar_.name +
                                              R"( inherits; ":=" overrides a rule and "+=" extends it)"));
        } else if (replaced != nullptr && replaced->parameter_count != count) {
            problems_.error(location, "wrong number of parameters for rule " + quote(name) + ": expected " +
                                          std::to_string(replaced->parameter_count) + ", got " +
                                          std::to_string(count));
        } else {
            grammar_.own_rules[name] = {location, count,
                                        replaced != nullptr ? replaced->description : description, body};
        }
    }

    Grammar& grammar_;
    const RuleDeclaration& declaration_;
    Problems& problems_;
    bool spliced_ = false;
};

} // namespace

const Rule* Grammar::find(std::string_view rule) const {
    for (const Grammar* grammar = this; grammar != nullptr; grammar = grammar->super)
        if (const auto found = grammar->own_rules.find(rule); found != grammar->own_rules.end())
            return &found->second;
    return nullptr;
}

std::vector<std::string_view> Grammar::rule_names() const {
    std::vector<std::string_view> names;
    for (const Grammar* grammar = this; grammar != nullptr; grammar = grammar->super)
        for (const auto& rule : grammar->own_rules)
            names.push_back(rule.first);
    return names;
}

void declare_rules(Grammar& grammar, const GrammarDeclaration& declaration, Problems& problems) {
    for (const RuleDeclaration& rule : declaration.rules) {
        if (grammar.default_start.empty() && grammar.super != nullptr &&
            rule.kind == RuleDeclaration::Kind::define)
            grammar.default_start = rule.name;
        RuleBuilder(grammar, rule, problems).run();
    }
}

} // namespace pegvm::compiler::ohm
