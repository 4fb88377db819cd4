// In a syntactic context Ohm skips spaces before every terminal and application. Skipping twice is the same
// as skipping once, so this tracks where spaces have just been skipped, and skips once before a set of
// alternatives. The next byte then tells them apart, and left recursion shows plainly.
#include "compiler/notations/ohm/translate.hpp"

#include "compiler/ir/rule_names.hpp"
#include "compiler/json/document.hpp"
#include "compiler/notations/building.hpp"
#include "compiler/unicode/case_folding.hpp"
#include "compiler/unicode/properties.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler::ohm {
namespace {

using ir::Expr;
using ir::Kind;

// Limits for rules with arguments, since one application may lead to new ones without end.
constexpr std::size_t deepest_argument = 100;
constexpr std::size_t most_specialised_terms = 300'000;

Term substitute(const Term& term, const std::vector<Term>& arguments) {
    if (term->form == Form::parameter)
        return arguments[term->index];
    std::vector<Term> parts;
    parts.reserve(term->parts.size());
    for (const Term& part : term->parts)
        parts.push_back(substitute(part, arguments));
    return with_parts(term, std::move(parts));
}

// Whether in a syntactic context the term does nothing before it skips spaces.
bool begins_by_skipping(const Term& term) {
    switch (term->form) {
    case Form::alternation:
    case Form::extension: return std::ranges::all_of(term->parts, begins_by_skipping);
    case Form::sequence:
    case Form::plus: return !term->parts.empty() && begins_by_skipping(term->parts[0]);
    case Form::terminal:
    case Form::range:
    case Form::application: return true;
    default: return false;
    }
}

Expr characters(const CodePointSet& set, Location location) {
    return ir::make({.kind = Kind::code_points, .location = location, .code_points = set});
}

Expr in_categories(const TermNode& term) {
    CodePointSet set;
    for (std::size_t i = 0; i < term.text.size(); i += 2)
        set = set | unicode::property_set(term.text.substr(i, 2)).value_or(CodePointSet());
    return characters(set, term.location);
}

// ohm-js compares the upper case of each UTF-16 unit, and half of a surrogate pair has none.
CodePointSet cases_of(char32_t character) {
    return character > 0xFFFF ? CodePointSet::of(character) : unicode::with_same_upper_case(character);
}

Expr in_any_case(const TermNode& terminal) {
    std::vector<Expr> letters;
    for (const std::uint8_t *at = vm::bytes_of(terminal.text), *end = at + terminal.text.size(); at != end;)
        letters.push_back(characters(cases_of(vm::decode_utf8(at, end)), terminal.location));
    return ir::make(Kind::sequence, std::move(letters), terminal.location);
}

// The term as a message shows it. The alternatives of each choice become names that spell them.
Term with_abridged_choices(const Term& term) {
    std::vector<Term> parts(term->parts.size());
    std::ranges::transform(term->parts, parts.begin(), with_abridged_choices);
    if (term->form == Form::alternation) {
        std::vector<std::string> texts(parts.size());
        std::ranges::transform(parts, texts.begin(), to_text);
        parts.clear();
        for (std::string& text : abridged(std::move(texts)))
            parts.push_back(make_term({Form::application, term->location, std::move(text)}));
    }
    return with_parts(term, std::move(parts));
}

class Translator {
public:
    Translator(const Grammar& grammar, const Overlay& overlay, Problems& problems)
        : grammar_(grammar), overlay_(overlay), problems_(problems) {}

    ir::Grammar run(const Term& start) {
        const Expr call = apply(start);
        result_.start = call->rule;
        skip_ = ir::make(Kind::trivia, {apply(make_term({Form::application, start->location, "spaces"}))});
        skips_once_ = grammar_.find("spaces")->body->form == Form::star;
        if (!skips_once_)
            skip_ = ir::make(Kind::choice, {skip_, ir::make(Kind::sequence)});
        result_.entry = is_syntactic(start->text) ? ir::make(Kind::sequence, {skip_, call, skip_}) : call;
        translate_pending();
        std::set<std::string> reached;
        for (const Term& application : applications_)
            reached.insert(application->text);
        for (const auto& [name, rule] : grammar_.own_rules) {
            // The warning is given here, because the IR does not show which rules are inherited, and lacks
            // those with parameters that are never applied.
            if (!reached.contains(name) && problems_.errors.empty())
                problems_.warn(rule.location, unreachable_rule(name));
            if (rule.parameter_count == 0)
                apply(make_term({Form::application, rule.location, name}));
        }
        translate_pending();
        return std::move(result_);
    }

private:
    struct Context {
        bool syntactic;
        // Spaces have just been skipped.
        bool skipped;
    };

    void translate_pending() {
        for (; translated_ < applications_.size() && problems_.errors.empty(); ++translated_) {
            const Term application = applications_[translated_];
            const Rule& rule = *grammar_.find(application->text);
            const Term body =
                application->parts.empty() ? rule.body : substitute(rule.body, application->parts);
            specialised_terms_ += application->parts.empty() ? 0 : body->size;
            if (application->depth > deepest_argument || specialised_terms_ > most_specialised_terms) {
                problems_.error(application->location, "the arguments of rule " + quote(application->text) +
                                                           " grow without end; rules are specialised for "
                                                           "their arguments when the grammar is loaded");
                return;
            }
            const bool syntactic = is_syntactic(application->text);
            Expr node = ir::node(type_of(application->text),
                                 translate(body, {syntactic, syntactic && skips_once_}), rule.location);
            result_.rules[translated_].body =
                rule.description.empty() ? node : described(node, rule.description, syntactic);
        }
    }

    Expr apply(const Term& application) {
        std::string name = to_text(application);
        const auto [entry, added] = rule_ids_.try_emplace(name, applications_.size());
        if (added) {
            applications_.push_back(application);
            result_.rules.push_back({std::move(name), grammar_.find(application->text)->location});
        }
        return ir::call(entry->second, application->location);
    }

    std::shared_ptr<const NodeType> type_of(const std::string& name, bool is_default = false) {
        std::shared_ptr<const NodeType>& type = types_[{name, is_default}];
        if (type)
            return type;
        NodeType made{.name = name,
                      .rule = name,
                      .terminal = is_default && name == "Text",
                      .has_default_name = is_default};
        // Where a rule has the name of a default type, the expression for that name is the rule's.
        return type = is_default && grammar_.find(name) != nullptr
                          ? std::make_shared<const NodeType>(std::move(made))
                          : overlay_.apply(std::move(made), problems_);
    }

    Expr leaf(std::string expected, const Expr& text) {
        return ir::node(type_of("Text", true), ir::expect({std::move(expected)}, text), text->location);
    }

    Expr after_skipping(Expr expr) const { return ir::make(Kind::sequence, {skip_, std::move(expr)}); }

    // Here a syntactic rule relies on its callers to skip spaces. In ohm-js the rule skips them itself, so
    // its description must cover the spaces too.
    Expr apply_from_lexical(const Term& application) {
        const std::string& description = grammar_.find(application->text)->description;
        Expr call = after_skipping(apply(application));
        return description.empty() ? call : described(call, description, true);
    }

    static Expr described(const Expr& expr, const std::string& description, bool syntactic) {
        return ir::make({.kind = Kind::expect,
                         .location = expr->location,
                         .parts = {expr},
                         .expected = {vm::printable(description)},
                         .spans_tokens = syntactic});
    }

    Expr translate(const Term& term, Context context) {
        const bool is_atom = term->parts.empty() || term->form == Form::application;
        if (context.syntactic && !context.skipped && (skips_once_ || is_atom) && begins_by_skipping(term))
            return after_skipping(translate(term, {true, true}));
        const Location location = term->location;
        switch (term->form) {
        case Form::terminal: return leaf(quote(term->text), ir::literal(term->text, location));
        case Form::range: return leaf(term->text, characters(term->characters, location));
        case Form::category: return leaf(term->text, in_categories(*term));
        case Form::end:
            return leaf("end of input",
                        ir::make(Kind::not_ahead, {characters(CodePointSet::all(), location)}, location));
        case Form::case_insensitive:
            return leaf(quote(term->parts[0]->text) + " in any case", in_any_case(*term->parts[0]));
        case Form::between_spaces:
            return ir::make(Kind::sequence, {translate(term->parts[0], context), skip_}, location);
        case Form::application:
            return !context.syntactic && is_syntactic(term->text) ? apply_from_lexical(term) : apply(term);
        case Form::lexical: return translate(term->parts[0], {false, false});
        case Form::lookahead: return ir::make(Kind::ahead, {translate(term->parts[0], context)}, location);
        case Form::negation:
            return ir::expect({exclusion_of(term->parts[0])},
                              ir::make(Kind::not_ahead, {translate(term->parts[0], context)}, location));
        case Form::star: return translate_list(*term, 0, unbounded, context);
        case Form::plus: return translate_list(*term, 1, unbounded, context);
        case Form::optional: return translate_list(*term, 0, 1, context);
        default: return translate_parts(*term, context);
        }
    }

    Expr translate_parts(const TermNode& term, Context context) {
        const bool in_turn = term.form == Form::sequence;
        std::vector<Expr> parts;
        for (const Term& part : term.parts) {
            parts.push_back(translate(part, context));
            if (in_turn && part->form != Form::lookahead && part->form != Form::negation)
                context.skipped = false;
        }
        return ir::make(in_turn ? Kind::sequence : Kind::choice, std::move(parts), term.location);
    }

    // A list starts at its first item, and an empty one leaves the spaces before it alone.
    Expr translate_list(const TermNode& term, std::uint32_t min, std::uint32_t max, Context context) {
        const auto list = [&](Expr items) {
            return ir::node(type_of("List", true), std::move(items), term.location);
        };
        const Term& item = term.parts[0];
        if (!context.syntactic || !skips_once_ || !begins_by_skipping(item))
            return list(ir::repeat(translate(item, {context.syntactic, context.skipped && max == 1}), min,
                                   max, term.location));
        Expr items = list(ir::make({.kind = Kind::repeat,
                                    .location = term.location,
                                    .parts = {translate(item, {true, true}), skip_},
                                    .min = context.skipped ? min : 1,
                                    .max = max}));
        if (context.skipped)
            return items;
        return ir::make(Kind::choice, {after_skipping(items), list(ir::make(Kind::sequence))}, term.location);
    }

    std::string exclusion_of(const Term& term) const {
        const Rule* rule = term->form == Form::application ? grammar_.find(term->text) : nullptr;
        if (rule != nullptr && !rule->description.empty())
            return "not " + vm::printable(rule->description);
        const std::string excluded = to_text(with_abridged_choices(term));
        return excluded.size() > longest_exclusion ? "something else" : "not " + excluded;
    }

    const Grammar& grammar_;
    const Overlay& overlay_;
    Problems& problems_;
    ir::Grammar result_;
    Expr skip_;
    // False if the grammar has its own `spaces`, of which a second match could consume more.
    bool skips_once_ = true;
    std::map<std::string, ir::RuleId> rule_ids_;
    std::vector<Term> applications_;
    std::size_t translated_ = 0;
    std::size_t specialised_terms_ = 0;
    std::map<std::pair<std::string, bool>, std::shared_ptr<const NodeType>> types_;
};

} // namespace

ir::Grammar translate(const Grammar& grammar, const Term& start, const Overlay& overlay, Problems& problems) {
    return Translator(grammar, overlay, problems).run(start);
}

} // namespace pegvm::compiler::ohm
