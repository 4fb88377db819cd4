// pest skips spaces between the parts of a sequence and between rounds. Skipping twice is the same as
// skipping once, so where a skip follows, `a (skip a)* skip` is written `(a skip)+`. The next byte then
// decides whether a loop goes on, and no spaces are read twice.
#include "compiler/notations/pest/terms.hpp"

#include "compiler/notations/building.hpp"
#include "compiler/notations/pest/built_ins.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler::pest {
namespace {

using ir::Expr;
using ir::Kind;

// A larger expression that is needed twice becomes a rule, or nested repetitions would double it each time.
constexpr std::size_t largest_copy = 200;
constexpr std::size_t longest_mention = 40;
// Doubling this many times gives more rounds than an input has bytes.
constexpr int doublings = 32;

// Makes the expression optional. Unlike a repeat, the result keeps a match that is empty.
Expr or_nothing(Expr expr) {
    return ir::make(Kind::choice, {std::move(expr), ir::make(Kind::sequence)});
}

Expr in_either_case(const Term& term) {
    std::vector<Expr> parts;
    for (std::string_view rest = term.text; !rest.empty();) {
        const auto is_letter = [](char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; };
        const auto others = static_cast<std::size_t>(std::ranges::find_if(rest, is_letter) - rest.begin());
        const auto lower = static_cast<char32_t>(rest[0] | 0x20);
        parts.push_back(
            others > 0 ? ir::literal(std::string(rest.substr(0, others)), term.location)
                       : one_of(CodePointSet::of(lower) | CodePointSet::of(lower - 0x20), term.location));
        rest.remove_prefix(std::max<std::size_t>(others, 1));
    }
    return ir::expect({quote(term.text) + " in any case"}, in_turn(std::move(parts), term.location));
}

std::string exclusion_of(const Term& term) {
    if (term.written.size() > longest_mention || term.written.find_first_of("\r\n") != std::string_view::npos)
        return "something else";
    const std::string text = vm::printable(term.written);
    return "not " + (term.form == Form::choice || term.form == Form::sequence ? "(" + text + ")" : text);
}

class TermTranslator {
public:
    TermTranslator(const Declaration& rule, const Surroundings& surroundings)
        : rule_(rule), around_(surroundings), skip_(surroundings.skip) {}

    // Whether spaces have just been skipped, and whether the expression is to end by skipping them.
    struct Spaces {
        bool before = false;
        bool after = false;
    };

    Expr translate(const Term& term, Spaces spaces) {
        switch (term.form) {
        case Form::sequence: return translate_sequence(term, spaces);
        case Form::repeat: return translate_repeat(term, spaces);
        case Form::tagged: {
            const std::string_view outer = std::exchange(tag_, term.text);
            Expr inner = translate(term.parts[0], spaces);
            tag_ = outer;
            return inner;
        }
        default: {
            const bool stays = term.form == Form::ahead || term.form == Form::not_ahead;
            const bool skips = spaces.after && !(stays && spaces.before);
            Expr alone = translate_alone(term, {spaces.before});
            return skips && skip_ ? in_turn({std::move(alone), skip_}) : alone;
        }
        }
    }

private:
    Expr translate_alone(const Term& term, Spaces spaces) {
        const Location location = term.location;
        std::vector<Expr> parts;
        parts.reserve(term.parts.size());
        for (const Term& part : term.parts)
            parts.push_back(translate(part, spaces));
        switch (term.form) {
        case Form::text: return ir::expect({quote(term.text)}, ir::literal(term.text, location));
        case Form::caseless: return in_either_case(term);
        case Form::range: return ir::expect({vm::printable(term.written)}, one_of(term.characters, location));
        case Form::name: {
            Expr named = around_.resolve(term);
            const bool is_tagged = !tag_.empty() && around_.rules.traits_of(term).makes_pairs;
            return is_tagged ? ir::labelled(std::string(tag_), std::move(named)) : named;
        }
        case Form::ahead: return ir::make(Kind::ahead, std::move(parts), location);
        case Form::not_ahead:
            return ir::expect({exclusion_of(term.parts[0])},
                              ir::make(Kind::not_ahead, std::move(parts), location));
        case Form::push: return ir::use_variable({vm::Access::Action::push}, parts[0], location);
        case Form::push_literal: return ir::use_variable(term.access, nullptr, location);
        case Form::slice: return ir::expect_state(term.access, stack_name, location);
        default: return ir::make(Kind::choice, std::move(parts), location);
        }
    }

    // pest's optimiser turns `(a ~ b)* ~ a` at the end of a sequence into `a ~ (b ~ a)*`, which matches more.
    bool ends_as_list(const Term& sequence) const {
        const Term &loop = sequence.parts[sequence.parts.size() - 2], &last = sequence.parts.back();
        if (loop.form != Form::repeat || loop.min != 0 || loop.max != unbounded ||
            loop.parts[0].form != Form::sequence || !are_alike(loop.parts[0].parts[0], last))
            return false;
        // pest's optimiser first joins the neighbouring strings of an atomic rule, which can prevent that
        // rewrite.
        return rule_.modifier != Modifier::atomic ||
               (last.form != Form::text && last.form != Form::caseless) ||
               std::ranges::any_of(loop.parts[0].parts,
                                   [&](const Term& part) { return part.form != last.form; });
    }

    Expr translate_sequence(const Term& sequence, Spaces spaces) {
        std::vector<const Term*> terms;
        for (const Term& part : sequence.parts)
            terms.push_back(&part);
        Term turned;
        if (ends_as_list(sequence)) {
            const Term& loop = *terms[terms.size() - 2];
            turned = loop;
            std::vector<Term>& round = turned.parts[0].parts;
            round.erase(round.begin());
            round.push_back(sequence.parts.back());
            terms[terms.size() - 2] = loop.parts[0].parts.data();
            terms.back() = &turned;
        }
        std::vector<Expr> parts;
        for (std::size_t index = 0; index < terms.size(); ++index)
            parts.push_back(translate(
                *terms[index], {spaces.before || index > 0, spaces.after || index + 1 < terms.size()}));
        return in_turn(std::move(parts), sequence.location);
    }

    Expr translate_repeat(const Term& loop, Spaces spaces) {
        const Term& item = loop.parts[0];
        const Rounds rounds{*this, around_.rules.traits_of(item), loop.location};
        if (!skip_ || (spaces.after && (spaces.before || loop.min > 0)))
            return rounds(translate(item, spaces), loop.min, loop.max);
        if (loop.max == 1)
            return in_turn(
                {rounds(translate(item, {spaces.before}), loop.min, 1), spaces.after ? skip_ : nullptr});

        const Expr once = shared(translate(item, {spaces.before})), spaced = in_turn({once, skip_});
        if (loop.max == unbounded) {
            if (spaces.after)
                return in_turn({rounds(spaced, 0, unbounded), skip_});
            return in_turn(
                {loop.min > 0 ? rounds(spaced, loop.min, loop.min) : nullptr, rounds.separated(once)});
        }
        // Each optional round is a part of a sequence, so spaces are skipped after one that is absent too.
        return in_turn({loop.min == 0 ? in_turn({rounds(once, 0, 1), skip_}) : spaced,
                        rounds(spaced, std::clamp(loop.min, 1U, loop.max - 1) - 1, loop.max - 2),
                        rounds(spaces.after ? spaced : once, loop.min == loop.max ? 1 : 0, 1)});
    }

    // A repeat stops at an optional round that is empty, and pest keeps such a round.
    struct Rounds {
        TermTranslator& translator;
        Traits item;
        Location location;

        Expr operator()(Expr round, std::uint32_t min, std::uint32_t max) const {
            if (max <= 1 && min == max)
                return max == 0 ? nullptr : round;
            if (!item.may_be_empty || min == max || (max == unbounded && !item.changes_stack))
                return ir::repeat(std::move(round), min, max, location);
            if (max == 1)
                return or_nothing(std::move(round));
            round = translator.shared(round);
            return in_turn({(*this)(round, min, min),
                            max == unbounded ? or_nothing(translator.doubled(round))
                                             : (*this)(or_nothing(round), max - min, max - min)});
        }

        // Any number, with spaces between them and none after the last.
        Expr separated(const Expr& round) const {
            if (item.may_be_empty)
                return or_nothing(
                    in_turn({round, (*this)(in_turn({translator.skip_, round}), 0, unbounded)}));
            return ir::make({.kind = Kind::repeat,
                             .location = location,
                             .parts = {round, translator.skip_},
                             .max = unbounded});
        }
    };

    // One or more rounds, which may do nothing but change the stack, as in `DROP*`.
    Expr doubled(Expr rounds) {
        for (int level = 0; level < doublings; ++level)
            rounds = as_rule(in_turn({rounds, or_nothing(rounds)}));
        return rounds;
    }

    Expr shared(const Expr& expr) {
        std::size_t size = 0;
        ir::walk(expr, [&](const Expr&) { ++size; });
        return size > largest_copy ? as_rule(expr) : expr;
    }

    Expr as_rule(Expr body) {
        return add_hidden_rule(around_.grammar, rule_.name + " (repeated)", rule_.location, std::move(body));
    }

    const Declaration& rule_;
    const Surroundings& around_;
    Expr skip_;
    // The innermost tag around the current term. It is put on each rule name in the term, so the pairs of
    // skipped spaces and comments do not get it.
    std::string_view tag_;
};

} // namespace

Expr translate_body(const Declaration& rule, const Surroundings& surroundings) {
    return TermTranslator(rule, surroundings).translate(rule.body, {});
}

Expr add_hidden_rule(ir::Grammar& grammar, std::string name, Location location, Expr body) {
    grammar.rules.push_back(
        {.name = std::move(name), .location = location, .body = std::move(body), .hidden = true});
    return ir::call(static_cast<ir::RuleId>(grammar.rules.size() - 1));
}

} // namespace pegvm::compiler::pest
