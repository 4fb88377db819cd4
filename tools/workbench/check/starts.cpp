// To stay small, `needed` is cut short and `enough` loses entries. Both then claim less.
#include "tools/workbench/check/starts.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/regex/regex.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using compiler::regex::TermKind;
using ir::Kind;

constexpr std::size_t most_starts = 64;
constexpr std::size_t longest_start = 64;

bool includes(const vm::CodePointSet* whole, const vm::CodePointSet* part) {
    auto around = whole->ranges().begin();
    for (const vm::CodePointSet::Range& range : part->ranges()) {
        while (around != whole->ranges().end() && around->last < range.first)
            ++around;
        if (around == whole->ranges().end() || around->first > range.first || around->last < range.last)
            return false;
    }
    return true;
}

Starts exactly(const Start& start) {
    return {{start}, {start}};
}

Starts lookaround() {
    return {{Start()}, {}};
}

void loosen(std::vector<Start>& starts) {
    for (Start& start : starts)
        start.exact = false;
}

// It may go on to consume more, but cannot fail for that.
Starts open_ended(Starts starts) {
    loosen(starts.needed);
    loosen(starts.enough);
    return starts;
}

Start joined(Start head, const Start& tail) {
    head.characters.insert(head.characters.end(), tail.characters.begin(), tail.characters.end());
    head.exact = tail.exact && head.characters.size() <= longest_start;
    head.characters.resize(std::min(head.characters.size(), longest_start));
    return head;
}

Starts in_turn(const Starts& first, const Starts& second) {
    Starts both{{}, {}};
    const bool has_room = first.needed.size() * second.needed.size() <= most_starts;
    for (const Start& head : first.needed) {
        if (!head.exact || !has_room)
            both.needed.push_back({head.characters, false});
        else
            for (const Start& tail : second.needed)
                both.needed.push_back(joined(head, tail));
    }
    for (const Start& head : first.enough) {
        if (head.exact) {
            for (const Start& tail : second.enough)
                if (both.enough.size() < most_starts &&
                    head.characters.size() + tail.characters.size() <= longest_start)
                    both.enough.push_back(joined(head, tail));
        } else if (second.never_fails()) {
            both.enough.push_back({head.characters, false});
        }
    }
    return both;
}

Starts either(Starts first, Starts second) {
    // The first may match instead, and end elsewhere.
    if (!first.needed.empty())
        loosen(second.enough);
    first.needed.insert(first.needed.end(), second.needed.begin(), second.needed.end());
    if (first.needed.size() > most_starts)
        first.needed = Starts().needed;
    if (first.enough.size() < most_starts)
        first.enough.insert(first.enough.end(), second.enough.begin(), second.enough.end());
    return first;
}

Starts repeated(const Starts& item, std::uint32_t min, std::uint32_t max) {
    if (min == 0) {
        Starts some = open_ended(item);
        some.needed.emplace_back();
        return {std::move(some.needed), {{{}, false}}};
    }
    if (min > longest_start)
        return {open_ended(item).needed, {}};
    Starts all = item;
    for (std::uint32_t round = 1; round < min; ++round)
        all = in_turn(all, item);
    return min == max ? all : open_ended(all);
}

} // namespace

bool Starts::never_fails() const {
    return covers({});
}

bool Starts::covers(const Start& start) const {
    return std::ranges::any_of(enough, [&](const Start& mine) {
        return mine.characters.size() <= start.characters.size() &&
               std::equal(mine.characters.begin(), mine.characters.end(), start.characters.begin(), includes);
    });
}

StartAnalysis::StartAnalysis(const ir::Grammar& grammar)
    : grammar_(grammar), groups_(compiler::left_recursive_groups(grammar, compiler::Nullability(grammar))),
      rules_(grammar.rules.size()) {
    for (const ir::RuleId rule : compiler::traverse_all(compiler::call_graph(grammar)).postorder) {
        rules_[rule] = of(grammar.rules[rule].body);
        // A call may get a seed, or fail for want of one.
        if (is_left_recursive(rule))
            rules_[rule].enough.clear();
    }
}

Starts StartAnalysis::of_text(std::string_view text) {
    Start start;
    for (const std::uint8_t *at = vm::bytes_of(text), *end = at + text.size(); at != end;) {
        const char32_t character = vm::decode_utf8(at, end);
        start.characters.push_back(
            &singles_.try_emplace(character, vm::CodePointSet::of(character)).first->second);
    }
    return exactly(start);
}

Starts StartAnalysis::of_sequence(std::span<const ir::Expr> parts) {
    Starts all = exactly({});
    for (const ir::Expr& part : parts)
        all = in_turn(all, of(part));
    return all;
}

Starts StartAnalysis::of(const ir::Expr& expr) {
    switch (expr->kind) {
    case Kind::literal: return of_text(expr->text);
    case Kind::code_points: return exactly({{&expr->code_points}});
    case Kind::regex: return of(expr->regex->root);
    case Kind::call: return rules_[expr->rule];
    case Kind::ahead:
    case Kind::not_ahead: return lookaround();
    case Kind::except: return {of(expr->parts[0]).needed, {}};
    case Kind::token:
    case Kind::state:
    case Kind::precedence: return {};
    case Kind::choice: {
        Starts any{{}, {}};
        for (const ir::Expr& part : expr->parts)
            any = either(std::move(any), of(part));
        return any;
    }
    case Kind::repeat:
        if (expr->access)
            return {};
        if (expr->parts.size() > 1 && expr->min > 1)
            return {open_ended(of(expr->parts[0])).needed, {}};
        return repeated(of(expr->parts[0]), expr->min, expr->max);
    case Kind::node:
        if (expr->type->terminal && grammar_.has_token_trivia())
            return open_ended(of(expr->parts[0]));
        [[fallthrough]];
    default: return of_sequence(expr->parts);
    }
}

Starts StartAnalysis::of(const compiler::regex::Term& term) {
    switch (term->kind) {
    case TermKind::set: return exactly({{&term->characters}});
    case TermKind::look:
    case TermKind::start: return lookaround();
    case TermKind::backreference: return {};
    case TermKind::repeat: return repeated(of(term->body()), term->min, term->max);
    default: break;
    }
    const bool is_choice = term->kind == TermKind::choice;
    Starts all = is_choice ? Starts{{}, {}} : exactly({});
    for (const compiler::regex::Term& part : term->parts)
        all = is_choice ? either(std::move(all), of(part)) : in_turn(all, of(part));
    return all;
}

} // namespace pegvm::workbench
