// A cut needs no state: the alternatives after one that may pass a cut are guarded by a lookahead, which
// follows that alternative only as far as the cut.
#include "compiler/notations/peg/terms.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::compiler::peg {
namespace {

using ir::Expr;
using ir::Kind;
using Weight = vm::Expectation::Weight;

constexpr std::size_t largest_copy = 100, longest_mention = 40;
// How far macros are followed in the search for a token's text.
constexpr int deepest_token = 64;

bool fits(const Expr& expr, std::size_t& room) {
    return room-- > 0 && std::ranges::all_of(expr->parts, [&](const Expr& part) { return fits(part, room); });
}

bool is_option(const Term& term) {
    return term->form == Form::repeat && term->min == 0 && term->max == 1;
}

Expr letters_of(const Term& word) {
    if (word->form == Form::text)
        return ir::literal(word->text, word->location);
    std::vector<Expr> parts;
    for (const std::uint8_t *at = vm::bytes_of(word->text), *end = at + word->text.size(); at != end;)
        parts.push_back(one_of(in_either_case(CodePointSet::of(vm::decode_utf8(at, end))), word->location));
    return in_turn(std::move(parts), word->location);
}

std::string mention_of(const Term& term) {
    if (term->form == Form::set)
        return term->text == "."                     ? "any character"
               : term->text.size() > longest_mention ? "another character"
                                                     : vm::printable(term->text);
    return quote(term->text) + (term->form == Form::caseless ? " in any case" : "");
}

std::string exclusion_of(const Term& term, const Instances& instances) {
    switch (term->form) {
    case Form::call: return "not " + instances[term->instance].declared->name;
    case Form::set:
    case Form::text:
    case Form::caseless:
        return term->form == Form::set && term->text == "." ? "end of input" : "not " + mention_of(term);
    default: return "something else";
    }
}

} // namespace

Expr first_of(std::vector<Expr> parts, Location location) {
    return parts.size() == 1 ? parts[0] : ir::make(Kind::choice, std::move(parts), location);
}

Expr unless(Expr expr) {
    return ir::make(Kind::not_ahead, {std::move(expr)});
}

Expr failing_with(const std::string& message, Expr body, Weight weight) {
    ir::ExprNode node = *ir::expect({message}, std::move(body));
    node.weight = weight;
    return ir::make(std::move(node));
}

Expr Terms::hidden_rule(std::string name, Expr body, bool is_scope) {
    const Location location = ir::location_of(body);
    std::vector<ir::Rule>& rules = around_.grammar.rules;
    rules.push_back({.name = std::move(name),
                     .location = location,
                     .body = std::move(body),
                     .hidden = true,
                     .is_scope = is_scope});
    return ir::call(static_cast<ir::RuleId>(rules.size() - 1), location);
}

Expr Terms::bounded(Expr expr) {
    std::size_t room = largest_copy;
    return fits(expr, room) ? expr : hidden_rule("(part)", std::move(expr));
}

Expr Terms::then_whitespace(Expr expr, Manner manner) {
    if (!manner.skips_whitespace)
        return expr;
    const std::uint32_t rule = around_.instances.find("%whitespace").value_or(0);
    Expr skip = ir::make(Kind::trivia, {around_.call(rule, manner.tight().with_nodes(true), {})});
    if (!around_.instances[rule].traits.may_be_empty)
        skip = ir::expect({"whitespace"}, std::move(skip));
    const Location location = expr->location;
    return in_turn({std::move(expr), std::move(skip)}, location);
}

Expr Terms::word_end(Manner manner) {
    if (!manner.checks_words)
        return in_turn({});
    return unless(around_.call(around_.instances.find("%word").value_or(0), {}, {}));
}

Expr Terms::spelling(const Term& term, Manner manner) {
    const bool is_dictionary = term->form == Form::dictionary;
    std::vector<Term> words = is_dictionary ? term->parts : std::vector{term};
    std::ranges::stable_sort(words, std::greater(), [](const Term& word) { return word->text.size(); });
    std::vector<Expr> forms;
    std::vector<std::string> mentions;
    for (const Term& word : words) {
        // A dictionary finds no empty word.
        if (is_dictionary && word->text.empty())
            continue;
        forms.push_back(letters_of(word));
        mentions.push_back(mention_of(word));
    }
    Expr text = first_of(std::move(forms), term->location);
    if (manner.checks_words && (is_dictionary || around_.is_word(term->text)))
        text = in_turn({std::move(text), word_end(manner)}, term->location);
    return mentions.empty() ? text : ir::expect(std::move(mentions), std::move(text));
}

Expr Terms::back_reference(const Term& term, Manner manner) {
    const auto use = [&](vm::Access::Action action) {
        return ir::expect_state(around_.variables.access(action, term->text, term->location), term->text,
                                term->location);
    };
    Expr same = use(vm::Access::Action::same);
    if (manner.checks_words)
        same = first_of({in_turn({word_end(manner), same}), in_turn({same, word_end(manner)})});
    return in_turn({use(vm::Access::Action::bound), std::move(same)}, term->location);
}

// The error is reported only if the recovery will succeed.
Expr Terms::recovery(const Term& term, Manner manner) {
    const Term& label = term->parts[0];
    const std::string message = label->form == Form::call
                                    ? around_.instances[label->instance].declared->error_message.value_or("")
                                    : "";
    const Expr skipped = bounded(translate(label, manner.with_nodes(false)));
    const Expr report = first_of({failing_with(message, first_of({}), Weight::report), in_turn({})});
    Expr succeeds = unless(unless(skipped));
    if (!message.empty())
        succeeds = failing_with(message, std::move(succeeds), Weight::message);
    return in_turn({std::move(succeeds), report, skipped}, term->location);
}

Expr Terms::alternatives(const Term& choice, Manner manner, const std::function<Expr(const Term&)>& each) {
    // The alternatives after the current one, in reverse order.
    std::vector<Expr> later;
    const auto all_later = [&] { return first_of({later.rbegin(), later.rend()}, choice->location); };
    for (std::size_t index = choice->parts.size(); index-- > 0;) {
        const Term& part = choice->parts[index];
        if (!later.empty() && around_.instances.traits_of(part).cuts)
            later = {in_turn({unless(translate(part, manner.seeking_cut(true))), bounded(all_later())})};
        later.push_back(each(part));
    }
    return all_later();
}

Expr Terms::translate(const Term& term, Manner manner) {
    if (const auto known = translated_.find({term, manner}); known != translated_.end())
        return known->second = bounded(known->second);
    Expr expr = manner.seeks_cut ? bounded(seek_cut(term, manner)) : match(term, manner);
    return translated_[{term, manner}] = std::move(expr);
}

// A part of a term that cuts is needed again by the lookahead for that cut. If its first use were a full
// copy, each level of nesting would hold a copy of all the levels inside it.
Expr Terms::translate_shared(const Term& term, Manner manner) {
    const Expr expr = translate(term, manner);
    return translated_[{term, manner}] = bounded(expr);
}

Expr Terms::match(const Term& term, Manner manner) {
    const Location location = term->location;
    const bool cuts = around_.instances.traits_of(term).cuts;
    const auto same_way = [&](const Term& part) {
        return cuts ? translate_shared(part, manner) : translate(part, manner);
    };
    switch (term->form) {
    case Form::text:
    case Form::caseless:
    case Form::dictionary: return then_whitespace(spelling(term, manner), manner);
    case Form::set: return ir::expect({mention_of(term)}, one_of(term->characters, location));
    case Form::call: return around_.call(term->instance, manner, location);
    case Form::choice:
    case Form::labelled: return alternatives(term, manner, same_way);
    case Form::repeat: {
        // A repeat drops a round that matches nothing, with its nodes, so such an option becomes a choice.
        const Expr item = same_way(term->parts[0]);
        if (is_option(term) && around_.instances.traits_of(term->parts[0]).may_be_empty)
            return first_of({item, in_turn({})});
        return ir::repeat(item, term->min, term->max, location);
    }
    case Form::ahead: {
        const Expr inner = same_way(term->parts[0]);
        const bool captures = around_.instances.traits_of(term->parts[0]).captures;
        return ir::make(Kind::ahead, {captures ? hidden_rule("(scope)", inner, true) : inner}, location);
    }
    case Form::not_ahead:
        return ir::expect({exclusion_of(term->parts[0], around_.instances)},
                          ir::make(Kind::not_ahead, {same_way(term->parts[0])}, location));
    case Form::token: return then_whitespace(translate(term->parts[0], manner.tight()), manner);
    case Form::ignored: return translate(term->parts[0], manner.with_nodes(false));
    case Form::scope: return hidden_rule("(scope)", same_way(term->parts[0]), true);
    case Form::capture:
        if (!around_.instances.is_referred_to(term->text))
            return same_way(term->parts[0]);
        return ir::use_variable(around_.variables.access(vm::Access::Action::bind, term->text, location),
                                same_way(term->parts[0]), location);
    case Form::reference: return then_whitespace(back_reference(term, manner), manner);
    case Form::recover: return recovery(term, manner);
    default: {
        std::vector<Expr> parts(term->parts.size());
        std::ranges::transform(term->parts, parts.begin(), same_way);
        return in_turn(std::move(parts), location);
    }
    }
}

// Gives an expression that succeeds if matching the term at this position would pass a cut.
Expr Terms::seek_cut(const Term& term, Manner manner) {
    const auto matched = [&](const Term& part) { return translate_shared(part, manner.seeking_cut(false)); };
    const auto cuts = [&](const Term& part) { return around_.instances.traits_of(part).cuts; };
    switch (term->form) {
    case Form::cut:
    case Form::recover: return in_turn({});
    case Form::call: return around_.call(term->instance, manner, term->location);
    case Form::token: return translate(term->parts[0], manner.tight());
    case Form::labelled: {
        const Expr fails = unless(matched(term->parts[0]));
        return cuts(term->parts[0]) ? first_of({translate(term->parts[0], manner), fails}) : fails;
    }
    case Form::repeat: {
        if (term->max == 0)
            return first_of({});
        const Expr found = translate(term->parts[0], manner);
        const Expr round = in_turn({unless(found), matched(term->parts[0])});
        return term->max == 1
                   ? found
                   : in_turn(
                         {ir::repeat(round, 0, term->max == unbounded ? unbounded : term->max - 1), found});
    }
    case Form::sequence: {
        Expr later;
        for (auto part = term->parts.rbegin(); part != term->parts.rend(); ++part) {
            if (later)
                later = in_turn({matched(*part), bounded(later)});
            if (cuts(*part))
                later = later && (*part)->form != Form::cut ? first_of({translate(*part, manner), later})
                                                            : translate(*part, manner);
        }
        return later;
    }
    default: return translate(term->parts[0], manner);
    }
}

Terms::Presence Terms::token_in(const Term& term, int depth) {
    if (!around_.instances.traits_of(term).has_token)
        return Presence::never;
    // The entry is made first, so that the search ends when a macro calls itself.
    if (const auto [known, added] = tokens_.try_emplace(term, Presence::sometimes); !added)
        return known->second;
    const auto of = [&](const Term& part) { return token_in(part, depth + 1); };
    Presence first = Presence::never;
    if (term->form == Form::call) {
        if (const Instance& callee = around_.instances[term->instance];
            callee.is_transparent() && !callee.declared->is_ignored)
            first = depth > deepest_token ? Presence::sometimes : of(callee.body);
    } else if (term->form == Form::choice) {
        first = of(term->parts[0]);
        for (const Term& part : term->parts)
            first = of(part) == first ? first : Presence::sometimes;
    } else if (term->form != Form::ahead && term->form != Form::not_ahead && term->form != Form::ignored &&
               term->form != Form::recover) {
        for (const Term& part : term->parts)
            first = first == Presence::never ? of(part) : first;
        if (term->form == Form::token)
            first = Presence::always;
        else if (first == Presence::always &&
                 (term->form == Form::labelled || term->form == Form::capture || term->form == Form::scope ||
                  (term->form == Form::repeat && term->min == 0)))
            first = Presence::sometimes;
    }
    return tokens_[term] = first;
}

bool Terms::has_uncertain_token(const Term& term) {
    if (token_in(term) != Presence::sometimes)
        return false;
    return (term->form != Form::choice && !is_option(term)) ||
           std::ranges::any_of(term->parts, [&](const Term& part) { return has_uncertain_token(part); });
}

Expr Terms::with_token(const Term& term, Manner manner, bool nodes_inside, const Wrap& wrap) {
    Placing placing{nodes_inside, wrap};
    return place_token(term, manner, placing);
}

Expr Terms::place_token(const Term& term, Manner manner, Placing& placing) {
    const auto placed = [&](const Term& part) { return place_token(part, manner, placing); };
    const Wrap& wrap = placing.wrap;
    const Manner outside = manner.with_nodes(false);
    const Presence presence = token_in(term);
    if (term->form == Form::choice && presence != Presence::never)
        return alternatives(term, outside, placed);
    if (is_option(term) && presence != Presence::never)
        return first_of({placed(term->parts[0]), wrap(in_turn({}))}, term->location);
    if (presence != Presence::always)
        return wrap(translate(term, manner.with_nodes(placing.nodes_inside)));
    switch (term->form) {
    case Form::call: {
        Expr& macro = placing.macros[{term->instance, manner}];
        return macro = macro ? macro : bounded(placed(around_.instances[term->instance].body));
    }
    case Form::token: {
        const Term& inner = term->parts[0];
        return then_whitespace(place_token(inner, manner.tight(), placing), manner);
    }
    case Form::repeat:
        return in_turn(
            {placed(term->parts[0]), ir::repeat(translate(term->parts[0], outside), term->min - 1,
                                                term->max == unbounded ? unbounded : term->max - 1)});
    default: {
        std::vector<Expr> parts;
        bool found = false;
        for (const Term& part : term->parts) {
            const bool is_first = !found && token_in(part) == Presence::always;
            parts.push_back(is_first ? placed(part) : translate(part, outside));
            found = found || is_first;
        }
        return in_turn(std::move(parts), term->location);
    }
    }
}

} // namespace pegvm::compiler::peg
