#include "tests/support/reference.hpp"

#include "tests/support/reference_state.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <regex>
#include <utility>

namespace pegvm::reference {
namespace {

using namespace compiler;
using ir::Expr;
using ir::Fixity;
using ir::Kind;

struct TooSlow {};

struct Success {
    std::size_t end;
    std::vector<Node> nodes;

    void append(const Success& more) {
        end = more.end;
        nodes.insert(nodes.end(), more.nodes.begin(), more.nodes.end());
    }
};
using Attempt = std::optional<Success>;

struct Mode {
    // Whether failures are noted for the error message.
    bool notes = true;
    // Inside a token or trivia, where no trivia is skipped.
    bool lexical = false;
    // Failures at this position are not noted, since a description stands for them.
    std::size_t quiet_at = SIZE_MAX;
    // At the end of an exclusion, a regex takes its longest match that does not pass this.
    std::optional<std::size_t> limit;
    // Where other failures are not noted, these may be: errors that are recovered from, and own messages.
    bool reports = false;
    bool messages = false;
};

// All that a failure undoes.
struct State {
    Bindings variables;
    // How many tokens there have been, and where the last one and its trailing trivia ended.
    std::size_t tokens = 0;
    std::size_t token_end = 0;
    std::size_t trailing_end = 0;
    // The selected matches so far.
    std::shared_ptr<const std::vector<Node>> selected = nullptr;
};

class Matcher {
public:
    Matcher(const ir::Grammar& grammar, std::string_view input, Match& result)
        : grammar_(grammar), input_(input), result_(result) {}

    Attempt run() {
        Attempt attempt = match(grammar_.entry, skip(grammar_.leading_trivia, 0), {});
        result_.selected = state_.selected ? *state_.selected : std::vector<Node>();
        return attempt;
    }

    void note(std::size_t at, const std::vector<std::string>& expected) {
        if (at > result_.farthest)
            result_.expected.clear();
        if (at >= result_.farthest)
            result_.expected.insert(expected.begin(), expected.end());
        result_.farthest = std::max(result_.farthest, at);
    }

private:
    Attempt match(const Expr& expr, std::size_t at, Mode mode) {
        const State before = state_;
        Attempt attempt = match_kind(expr, at, mode);
        if (!attempt || expr->kind == Kind::ahead)
            state_ = before;
        return attempt;
    }

    Attempt match_kind(const Expr& expr, std::size_t at, Mode mode) {
        // The native stack bounds the depth.
        if (++work_ > 20000 ||
            stack_base_ - reinterpret_cast<std::intptr_t>(__builtin_frame_address(0)) > 4 << 20)
            throw TooSlow();
        const std::vector<Expr>& parts = expr->parts;
        if (expr->kind != Kind::regex && expr->kind != Kind::sequence && ir::unwrapped(expr) == expr)
            mode.limit.reset();
        const Mode silent{false, mode.lexical, SIZE_MAX, mode.limit};
        const auto when = [](bool matched, std::size_t end) {
            return matched ? Attempt({end, {}}) : Attempt();
        };
        switch (expr->kind) {
        case Kind::literal: return when(input_.substr(at).starts_with(expr->text), at + expr->text.size());
        case Kind::code_points: {
            const std::string_view character = vm::first_character(input_.substr(at));
            const std::uint8_t* first = vm::bytes_of(character);
            return when(!character.empty() &&
                            expr->code_points.has(vm::decode_utf8(first, first + character.size())),
                        at + character.size());
        }
        case Kind::regex: return match_regex(expr->text, at, mode.limit);
        case Kind::sequence: return match_all(parts, {at, {}}, mode);
        case Kind::choice:
            for (const Expr& part : parts)
                if (Attempt attempt = match(part, at, mode))
                    return attempt;
            return std::nullopt;
        case Kind::repeat: return match_repeat(*expr, at, mode);
        case Kind::ahead: return when(match(parts[0], at, mode).has_value(), at);
        case Kind::not_ahead: return when(!match(parts[0], at, silent), at);
        case Kind::except: return match_except(*expr, at, mode, silent);
        case Kind::call: return match_call(expr->rule, at, mode);
        case Kind::node: return match_node(*expr, at, mode);
        case Kind::bind: return match_bind(*expr, at, mode);
        case Kind::state: {
            const std::optional<std::size_t> length =
                state_.variables.apply(access_of(*expr), input_.substr(at));
            return when(length.has_value(), at + length.value_or(0));
        }
        case Kind::absent: return Success{at, {Node()}};
        case Kind::separator: {
            Attempt attempt = match(parts[0], at, mode);
            if (attempt)
                for (Node& node : attempt->nodes)
                    node.is_separator = true;
            return attempt;
        }
        case Kind::trivia: {
            const Attempt attempt =
                match(parts[0], at, {.notes = false, .lexical = true, .reports = mode.notes || mode.reports});
            return when(attempt.has_value(), attempt ? attempt->end : at);
        }
        case Kind::expect:
        case Kind::describe: {
            if (expr->weight == vm::Expectation::Weight::report) {
                if (mode.notes || mode.reports)
                    report(at, expr->expected[0]);
                return std::nullopt;
            }
            const bool is_message = expr->weight == vm::Expectation::Weight::message;
            const bool notes = mode.notes || (is_message && mode.messages);
            Mode inner = mode;
            if (expr->kind == Kind::expect) {
                inner.notes = false;
                inner.reports = mode.notes || mode.reports;
                inner.messages = is_message && notes;
            } else if (mode.notes) {
                inner.quiet_at = at;
            }
            Attempt attempt = match(parts[0], at, inner);
            const bool is_state = expr->kind == Kind::expect && parts[0]->kind == Kind::state;
            if (!attempt && notes && at != mode.quiet_at)
                note(at, is_state
                             ? std::vector{state_.variables.wanted(access_of(*parts[0]), expr->expected[0])}
                             : expr->expected);
            return attempt;
        }
        case Kind::precedence: return climb(*expr, expr->levels.size(), at, mode);
        default: throw std::logic_error("the reference matcher takes a grammar that is not normalised");
        }
    }

    // Backtracking does not undo a report. One without a message is about the farthest failure so far.
    void report(std::size_t at, const std::string& message) {
        const std::size_t place = message.empty() ? std::max(at, result_.farthest) : at;
        const bool is_repeated = !recoveries_.insert(at).second;
        if (!result_.reports.empty() && place <= result_.reports.back())
            return;
        // Whether the engine repeats a recovery depends on what it has memoised.
        if (is_repeated && place != at)
            throw TooSlow();
        result_.reports.push_back(place);
    }

    static vm::Access access_of(const ir::ExprNode& expr) { return expr.access.value_or(vm::Access()); }

    bool has_trivia(const Mode& mode) const { return grammar_.has_token_trivia() && !mode.lexical; }

    std::size_t after_token(std::size_t end) {
        state_.trailing_end = skip(grammar_.trailing_trivia, end);
        state_.token_end = end;
        ++state_.tokens;
        return skip(grammar_.leading_trivia, state_.trailing_end);
    }

    // The trivia after the text is no part of it, and is matched again with the new binding.
    Attempt match_bind(const ir::ExprNode& bind, std::size_t at, Mode mode) {
        Attempt attempt = match(bind.parts[0], at, mode);
        if (!attempt)
            return attempt;
        const std::size_t end = has_trivia(mode) ? state_.token_end : attempt->end;
        state_.variables.bind(access_of(bind), input_.substr(at, end - at));
        attempt->end = has_trivia(mode) ? after_token(end) : end;
        return attempt;
    }

    // The leading trivia after a scope belongs to the next token, which is outside.
    Attempt leave_scope(Attempt attempt, const State& before, Mode mode) {
        state_.variables = before.variables;
        if (attempt && has_trivia(mode) && state_.tokens != before.tokens)
            attempt->end = skip(grammar_.leading_trivia, state_.trailing_end);
        return attempt;
    }

    Attempt match_body(const ir::Rule& rule, std::size_t at, Mode mode) {
        const State before = state_;
        const Attempt attempt = match(rule.body, at, mode);
        return rule.is_scope ? leave_scope(attempt, before, mode) : attempt;
    }

    Attempt match_counted(const ir::ExprNode& repeat, std::size_t at, Mode mode) {
        const vm::Access access = access_of(repeat);
        if (!match(ir::expect_state(access, grammar_.variables[access.variable], {}), at, mode))
            return std::nullopt;
        std::vector<Expr> all;
        for (std::size_t left = state_.variables.number(access).value_or(0); left > 0; --left)
            all.insert(all.end(), repeat.parts.begin(),
                       left > 1 ? repeat.parts.end() : repeat.parts.begin() + 1);
        return match_all(all, {at, {}}, mode);
    }

    Attempt match_all(const std::vector<Expr>& parts, Success so_far, Mode mode) {
        const std::optional<std::size_t> limit = mode.limit;
        for (const Expr& part : parts) {
            mode.limit = &part == &parts.back() ? limit : std::nullopt;
            const Attempt attempt = match(part, so_far.end, mode);
            if (!attempt)
                return std::nullopt;
            so_far.append(*attempt);
        }
        return so_far;
    }

    static const std::regex& regex_for(const std::string& written) {
        static std::map<std::string, std::regex> compiled;
        return compiled.try_emplace(written, written.substr(1, written.rfind('/') - 1)).first->second;
    }

    Attempt match_regex(const std::string& written, std::size_t at, std::optional<std::size_t> limit) const {
        for (std::size_t end = limit.value_or(0) + 1; limit && end-- > at;)
            if (std::regex_match(input_.data() + at, input_.data() + end, regex_for(written)))
                return Success{end, {}};
        std::cmatch found;
        if (limit || !std::regex_search(input_.data() + at, input_.data() + input_.size(), found,
                                        regex_for(written), std::regex_constants::match_continuous))
            return std::nullopt;
        return Success{at + static_cast<std::size_t>(found.length()), {}};
    }

    Attempt match_repeat(const ir::ExprNode& repeat, std::size_t at, Mode mode) {
        if (repeat.access)
            return match_counted(repeat, at, mode);
        const bool separated = repeat.parts.size() > 1;
        const State at_start = state_;
        State kept = state_;
        Success all{at, {}};
        for (std::uint32_t count = 0; count < repeat.max; ++count) {
            const Attempt round = separated && count > 0
                                      ? match_all({repeat.parts[1], repeat.parts[0]}, {all.end, {}}, mode)
                                      : match(repeat.parts[0], all.end, mode);
            if (!round && count < repeat.min)
                return std::nullopt;
            // An empty first element stays if a separator follows it.
            if (!round || (round->end == all.end && count >= repeat.min && !(separated && count == 0)))
                break;
            all.append(*round);
            kept = state_;
        }
        state_ = all.end == at && repeat.min == 0 ? at_start : kept;
        return all.end == at && repeat.min == 0 ? Success{at, {}} : all;
    }

    // The end of the last token, of its trailing trivia, and of all its trivia, for a match that began in the
    // state `before` and has just reached `end`.
    std::array<std::size_t, 3> ends_of(std::size_t end, const State& before) const {
        if (state_.tokens == before.tokens)
            return {end, end, end};
        return {state_.token_end, state_.trailing_end, end};
    }

    // Two texts are the same if they end at the same place. The engine compares the ends after all trivia,
    // unless a `bind` or a scope keeps some of it out. A case is left undecided if that choice matters.
    Attempt match_except(const ir::ExprNode& except, std::size_t at, Mode mode, Mode silent) {
        const State before = state_;
        const Attempt attempt = match(except.parts[0], at, mode);
        if (!attempt)
            return std::nullopt;
        const std::array ends = ends_of(attempt->end, before);
        const std::size_t first = has_trivia(mode) && !grammar_.variables.empty() ? 0 : ends.size() - 1;
        std::set<bool> verdicts;
        for (std::size_t which = first; which < ends.size(); ++which)
            verdicts.insert(excludes(except.parts[1], {at, ends[which], which}, silent, false));
        if (verdicts.size() > 1)
            throw TooSlow();
        return verdicts.contains(true) ? std::nullopt : attempt;
    }

    struct TestedText {
        std::size_t start;
        std::size_t end;
        // The index of `end` in the result of `ends_of`.
        std::size_t which_end;
    };

    // Whether an alternative of the expression matches just that text.
    bool excludes(const Expr& expr, const TestedText& tested, Mode mode, bool in_scope) {
        const bool is_terminal = expr->kind == Kind::node && expr->type->terminal;
        const auto any_of = [&](const Expr& choice, const auto& wrap) {
            return std::ranges::any_of(choice->parts, [&](const Expr& part) {
                return excludes(wrap(part), tested, mode, in_scope);
            });
        };
        if (expr->kind == Kind::choice || expr->kind == Kind::expect || expr->kind == Kind::describe ||
            (expr->kind == Kind::node && !is_terminal))
            return any_of(expr, [](const Expr& part) { return part; });
        if (expr->kind == Kind::call) {
            if (++opened_rules_ > 5)
                throw TooSlow();
            const ir::Rule& rule = grammar_.rules[expr->rule];
            const bool found = excludes(rule.body, tested, mode, in_scope || rule.is_scope);
            --opened_rules_;
            return found;
        }
        if (is_terminal) {
            if (const Expr& text = ir::unwrapped(expr); text->kind == Kind::choice)
                return any_of(text, [&](const Expr& part) { return ir::with_parts(expr, {part}); });
        }
        mode.limit = tested.end;
        const State before = state_;
        Attempt attempt = match(expr, tested.start, mode);
        if (in_scope)
            attempt = leave_scope(attempt, before, mode);
        const bool is_same = attempt && ends_of(attempt->end, before)[tested.which_end] == tested.end;
        state_ = before;
        return is_same;
    }

    Attempt match_call(ir::RuleId rule, std::size_t at, Mode mode) {
        const std::string& name = grammar_.rules[rule].name;
        const bool is_selected =
            !in_selected_ && (grammar_.select == name || grammar_.select == caller_ + "/" + name);
        const bool was_in_selected = std::exchange(in_selected_, in_selected_ || is_selected);
        const std::string caller = std::exchange(caller_, name);
        Attempt attempt = match_rule(rule, at, mode);
        caller_ = caller;
        in_selected_ = was_in_selected;
        if (attempt && is_selected) {
            std::vector<Node> all = state_.selected ? *state_.selected : std::vector<Node>();
            all.push_back({nullptr, at, attempt->end, attempt->nodes});
            state_.selected = std::make_shared<const std::vector<Node>>(std::move(all));
        }
        return attempt;
    }

    // Left recursion: a rule that meets itself gets the last result, and is run until that stops growing.
    Attempt match_rule(ir::RuleId rule, std::size_t at, Mode mode) {
        const auto [entry, is_new] =
            seeds_.try_emplace({rule, at, mode.lexical && grammar_.has_token_trivia()});
        Seed& seed = entry->second;
        if (!is_new) {
            seed.was_read = true;
            // This matcher does not know which variables a seed sets and which it leaves alone.
            if (seed.result && !grammar_.variables.empty() && state_.variables != seed.began_with)
                throw TooSlow();
            // Nor can it follow a seed that comes after an empty selected match.
            if (seed.result && state_.selected != seed.selected_before)
                throw TooSlow();
            state_ = seed.result ? seed.state : state_;
            return seed.result;
        }
        seed.began_with = state_.variables;
        seed.selected_before = state_.selected;
        for (const State before = state_;; state_ = before) {
            const Attempt attempt = match_body(grammar_.rules[rule], at, mode);
            if (!attempt || (seed.result && attempt->end <= seed.result->end))
                break;
            seed.result = attempt;
            seed.state = state_;
            if (!seed.was_read)
                break;
        }
        state_ = seed.state;
        return seeds_.extract(entry).mapped().result;
    }

    std::size_t skip(const Expr& trivia, std::size_t at) {
        const Attempt attempt = trivia ? match(trivia, at, {false, true}) : std::nullopt;
        return attempt ? attempt->end : at;
    }

    Success make_parent(const NodeType& type, std::size_t pos, Success children) const {
        std::size_t end = children.end;
        if (grammar_.has_token_trivia()) {
            end = pos;
            for (const Node& child : children.nodes)
                end = child.end > child.pos ? child.end : end;
        }
        return {children.end, {{&type, pos, end, std::move(children.nodes)}}};
    }

    Attempt match_node(const ir::ExprNode& node, std::size_t at, Mode mode) {
        const NodeType& type = *node.type;
        Mode inner = mode;
        inner.lexical = mode.lexical || type.terminal;
        Attempt attempt = match(node.parts[0], at, inner);
        if (!attempt || !type.terminal)
            return attempt ? make_parent(type, at, *attempt) : attempt;
        const std::size_t end = attempt->end;
        return Success{mode.lexical ? end : after_token(end), {{&type, at, end}}};
    }

    // The longest of an operator's literals that matches here. The operator must be a terminal.
    Expr longest_literal(const Expr& sign, std::size_t at) const {
        const Expr& text = ir::unwrapped(sign);
        Expr longest;
        for (const Expr& entry : text->kind == Kind::choice ? text->parts : std::vector{text})
            if (input_.substr(at).starts_with(entry->text) &&
                (!longest || entry->text.size() > longest->text.size()))
                longest = entry;
        return longest;
    }

    // The operator of `level` with only that literal, or null if another operator that may stand here has a
    // longer one.
    Expr longest_sign(const ir::ExprNode& table, std::size_t level, std::size_t at) const {
        const Expr& sign = table.parts[level + 1];
        if (table.keeps_operator_order)
            return sign;
        const Expr own = longest_literal(sign, at);
        for (std::size_t other = 0; own && other < table.levels.size(); ++other) {
            const Expr rival = longest_literal(table.parts[other + 1], at);
            if (rival && rival->text.size() > own->text.size() &&
                (table.levels[other].fixity == Fixity::prefix) ==
                    (table.levels[level].fixity == Fixity::prefix))
                return nullptr;
        }
        return own ? ir::with_parts(sign, {own}) : sign;
    }

    // Applies the operator of `level` after what is in `left`, which is empty for a prefix.
    Attempt apply(const ir::ExprNode& table, std::size_t level, std::size_t start, const Success& left,
                  Mode mode) {
        const Fixity fixity = table.levels[level].fixity;
        const Expr sign = longest_sign(table, level, left.end);
        const State before = state_;
        Attempt children = sign ? match_all({sign}, left, mode) : std::nullopt;
        if (children && fixity != Fixity::postfix) {
            const Attempt right =
                climb(table, level + (fixity == Fixity::infix_right ? 1 : 0), children->end, mode);
            if (!right) {
                state_ = before;
                return std::nullopt;
            }
            children->append(*right);
        }
        return children ? make_parent(*table.levels[level].type, start, *children) : children;
    }

    // Precedence climbing over the levels below `ceiling`. `floor` keeps a level that does not associate from
    // being used twice.
    Attempt climb(const ir::ExprNode& table, std::size_t ceiling, std::size_t at, Mode mode) {
        const auto floor_after = [&](std::size_t applied) {
            std::size_t floor = 0;
            for (std::size_t level = 0; level <= applied; ++level)
                floor = table.levels[level].fixity == Fixity::infix_none ? level + 1 : floor;
            return table.levels[applied].fixity == Fixity::postfix ? 0 : floor;
        };
        Attempt left;
        std::size_t floor = 0;
        for (std::size_t level = 0; level < table.levels.size() && !left; ++level)
            if (table.levels[level].fixity == Fixity::prefix &&
                (left = apply(table, level, at, {at, {}}, mode)))
                floor = floor_after(level);
        if (!left)
            left = match(table.parts[0], at, mode);
        for (std::size_t level = floor; left && level < ceiling;) {
            const Attempt applied = table.levels[level].fixity == Fixity::prefix
                                        ? std::nullopt
                                        : apply(table, level, at, *left, mode);
            level = applied ? floor_after(level) : level + 1;
            left = applied ? applied : left;
        }
        return left;
    }

    struct Seed {
        Attempt result;
        bool was_read = false;
        Bindings began_with;
        std::shared_ptr<const std::vector<Node>> selected_before;
        State state;
    };

    const ir::Grammar& grammar_;
    std::string_view input_;
    Match& result_;
    std::map<std::tuple<ir::RuleId, std::size_t, bool>, Seed> seeds_;
    State state_;
    // Where a recovery has begun.
    std::set<std::size_t> recoveries_;
    std::string caller_;
    bool in_selected_ = false;
    // How many rules `excludes` is inside.
    int opened_rules_ = 0;
    int work_ = 0;
    std::intptr_t stack_base_ = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));
};

// Where trivia follows tokens, an empty node lies at the end of the sibling before it, or else at its
// parent's start.
void place_empty_nodes(Node& parent) {
    std::size_t position = parent.pos;
    for (Node& child : parent.children) {
        if (child.pos == child.end)
            child.pos = child.end = position;
        place_empty_nodes(child);
        position = child.end;
    }
}

} // namespace

Match match(const ir::Grammar& grammar, std::string_view input, bool prefix) {
    Match result;
    try {
        Matcher matcher(grammar, input, result);
        Attempt attempt = matcher.run();
        if (attempt && grammar.has_token_trivia())
            place_empty_nodes(attempt->nodes.at(0));
        std::ranges::for_each(result.selected, place_empty_nodes);
        if (attempt && (prefix || attempt->end == input.size()))
            return {Match::Verdict::matched, attempt->nodes.at(0), attempt->end, result.selected,
                    result.reports};
        if (attempt)
            matcher.note(attempt->end, {"end of input"});
    } catch (const TooSlow&) {
        result.verdict = Match::Verdict::too_slow;
    }
    return result;
}

} // namespace pegvm::reference
