#include "tests/support/random_grammar.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::test {

using compiler::ir::Kind;

std::string RandomGrammars::pick(std::initializer_list<std::string_view> options) {
    return std::string(options.begin()[below(options.size())]);
}

std::string RandomGrammars::reference() {
    return R"({"r":"R)" + std::to_string(below(rule_count_)) + "\"}";
}

std::string RandomGrammars::terminal() {
    std::string text =
        below(3) > 0
            ? pick({R"("a")", R"("b")", R"("c")", R"("ab")", R"("abc")", R"("ba")", R"("é")", R"("è")",
                    R"("")"})
            : pick({R"("/[ab]/")", R"("/[a-c]+/")", R"("/a*/")", R"("/[^a]+/")", R"("/a*ab/")",
                    R"("/(ab|a)c?/")", R"("/b{2,3}/")", R"("/[b-z]/")", R"("/[+-a]/")", R"(["ab","a","b"])",
                    R"(["a","ab","é","è"])", R"(["a","b"],"repeat":"*")", R"(["ab","c","é"],"repeat":"+")"});
    if (text.front() == '"' && below(2) == 0)
        return text;
    return R"({"t":)" + text +
           pick({"", "", R"(,"ast":null)", R"(,"ast":["$","/raw"])", R"(,"ast":7)", R"(,"ast":[null])"}) +
           "}";
}

std::string RandomGrammars::parent(const std::string& form, std::size_t least_slots) {
    std::string ast =
        pick({"", "", "", R"(,"ast":null)", R"(,"ast":["$","/children"])", R"(,"ast":["$","/raw"])",
              R"(,"ast":["len",["$","/children"]])", R"(,"ast":["$","/children/1",9])",
              R"(,"ast":["push",[[]],["$","/pos"],["$","/end"]])", R"(,"children":{"0":"x","2":"y"})"});
    if (least_slots > 0 && below(3) == 0)
        ast = R"(,"ast":["$","/children/)" + std::to_string(below(least_slots)) + "\"]";
    return "{" + form + ast + (below(12) == 0 ? R"(,"description":"a thing")" : "") + "}";
}

std::string RandomGrammars::nodes(std::size_t count, int depth, bool recursive) {
    std::string all;
    while (count-- > 0)
        all += node(depth - 1, recursive) + ",";
    return "[" + all + "]";
}

std::string RandomGrammars::list(int depth, bool recursive) {
    std::string keys = pick(
        {"", "", "", R"(,"min":1)", R"(,"max":1)", R"(,"min":2,"max":3)", R"(,"max":30)", R"(,"min":3)"});
    if (below(3) == 0)
        keys += R"(,"sep":)" + node(0, recursive);
    if (below(6) > 0)
        return parent(R"("l":)" + node(depth - 1, recursive) + keys, 0);
    return R"({"l":{"p":[{"t":"/[a-c]/","ast":["$","/raw"]},)" + node(depth - 1, recursive) +
           R"(],"ast":["push",[[]],["$","/children/0"],["$","/children/1"]]},"ast":["fromEntries",["$","/children"]])" +
           keys + "}";
}

std::string RandomGrammars::precedence() {
    std::string levels;
    for (std::size_t count = 1 + below(4); count > 0; --count) {
        const std::string kind = pick({R"("prefix":)", R"("postfix":)", R"("infix":)",
                                       R"("assoc":"right","infix":)", R"("assoc":"none","infix":)"});
        const std::string level = parent(kind + pick({R"("+")", R"("-")", R"("++")", R"("*")", R"("!")",
                                                      R"("!+")", R"({"t":["+","+++","-+"]})"}),
                                         2);
        levels += level + ",";
    }
    return R"({"operand":)" + pick({R"("a")", R"({"t":"/[bc]/","ast":null})"}) + R"(,"operators":[)" +
           levels + "]}";
}

std::string RandomGrammars::stateful(int depth, bool recursive) {
    const std::string name = pick({R"("x")", R"("x")", R"("y")"});
    std::string digit = R"({"bind":)" + name + R"(,"to":"/[0-2]/"})";
    switch (below(depth > 0 ? 9 : 6)) {
    case 0:
    case 1: return R"({"same":)" + name + "}";
    case 2: return R"({"bound":)" + name + "}";
    case 3: return R"({"take":)" + name + "}";
    case 4: return digit;
    case 6: {
        const std::string separator = pick({"", R"(,"sep":"c")"});
        return "[" + digit + "," +
               parent(R"("l":)" + node(depth - 1, recursive) + R"(,"count":)" + name + separator, 0) + "]";
    }
    case 7: {
        const std::string inside = node(depth - 1, recursive);
        return R"([{"bind":)" + name + R"(,"to":)" + terminal() + "}," + inside + R"(,{"same":)" + name +
               "}]";
    }
    default:
        return R"({"bind":)" + name + R"(,"to":)" + (depth > 0 ? node(depth - 1, recursive) : terminal()) +
               "}";
    }
}

std::string RandomGrammars::node(int depth, bool recursive) {
    if (has_state_ && below(4) == 0)
        return stateful(depth, recursive);
    if (depth <= 0)
        return recursive && below(4) == 0 ? reference() : terminal();
    const std::size_t count = 1 + below(3);
    switch (below(16)) {
    case 0:
    case 1:
    case 2:
    case 3: return parent(R"("p":)" + nodes(count, depth, recursive), count);
    case 4:
    case 5:
    case 6: return parent(R"("u":)" + nodes(count + below(4), depth, recursive), 1);
    case 7:
    case 8: return list(depth, recursive);
    case 9: return R"({"opt":)" + node(depth - 1, recursive) + "}";
    case 10: {
        const std::string form = pick({R"({"and":)", R"({"not":)", R"({"token":)"});
        return form + node(depth - 1, recursive) + "}";
    }
    case 11: {
        const std::string excluded = node(1, false);
        return R"({"match":)" + node(depth - 1, recursive) + R"(,"except":)" + excluded + "}";
    }
    case 12: return precedence();
    case 13: return recursive ? alike() : terminal();
    default: return node(0, recursive);
    }
}

std::string RandomGrammars::left_recursive(std::size_t rule) {
    std::string alternatives;
    for (std::size_t count = 2 + below(3); count > 0; --count) {
        const std::string head = below(4) > 0 ? R"({"r":"R)" + std::to_string(rule) + "\"}" : reference();
        alternatives += (count > 1 && below(4) > 0 ? parent(R"("p":[)" + head + "," + node(1, true) + "]", 2)
                                                   : node(1, true)) +
                        ",";
    }
    return parent(R"("u":[)" + alternatives + "]", 1);
}

// Alternatives that begin with one rule, at different depths of nodes.
std::string RandomGrammars::alike() {
    const std::string head = reference();
    std::string alternatives;
    for (std::size_t count = 2 + below(2); count > 0; --count) {
        std::string alternative = head;
        for (std::size_t depth = below(3); depth > 0; --depth) {
            alternative.insert(0, R"("p":[)")
                .append(",")
                .append(node(below(2) == 0 ? 0 : 1, true))
                .append("]");
            alternative = parent(alternative, 2);
        }
        alternatives += alternative + ",";
    }
    return parent(R"("u":[)" + alternatives + terminal() + "]", 1);
}

std::string RandomGrammars::grammar() {
    rule_count_ = 1 + below(4);
    std::string rules;
    for (std::size_t rule = 0; rule < rule_count_; ++rule)
        rules += "\"R" + std::to_string(rule) +
                 "\":" + (below(5) == 0 ? left_recursive(rule) : node(3, true)) + ",\n";
    if (has_state_)
        rules += R"("Unused":[{"bind":"x","to":""},{"bind":"y","to":""}])";
    if (has_state_ && below(4) == 0)
        return R"({"start":"R0","cst":{)" + rules +
               R"(},"trivia":{"leading":{"l":{"u":[" ",[{"bound":"y"},"#a"]]}},)" +
               pick({"", R"("trailing":[{"bound":"x"}," "])"}) + "}}";
    const std::string trivia = pick({"", "", "", "", R"(,"trivia":{"leading":"/ */"})",
                                     R"(,"trivia":{"leading":{"l":{"u":[" ",["#","a"]]}},"trailing":" "})"});
    return R"({"start":"R0","cst":{)" + rules + "}" + trivia + "}";
}

void RandomGrammars::derive(const compiler::ir::Grammar& grammar, const compiler::ir::Expr& expr, int depth,
                            std::string& text) {
    if (depth > 5 || text.size() > 24)
        return;
    const auto& parts = expr->parts;
    const std::string& held = bound_[expr->access ? expr->access->variable : 0];
    const std::size_t number = held == "1" ? 1 : held == "2" ? 2 : 0, start = text.size();
    switch (expr->kind) {
    case Kind::bind:
        derive(grammar, parts[0], depth, text);
        bound_[expr->access.value_or(vm::Access()).variable] =
            text.substr(start, text.find(' ', start) - start);
        return;
    case Kind::state:
        if (expr->access && expr->access->may_consume())
            text += expr->access->action == vm::Access::Action::take ? std::string(number, 'a') : held;
        return;
    case Kind::literal: text += expr->text; return;
    case Kind::code_points: {
        const std::string_view known = "abc+-*() #;";
        std::string members;
        std::ranges::copy_if(known, std::back_inserter(members),
                             [&](char each) { return expr->code_points.has(static_cast<char32_t>(each)); });
        text += members.empty() ? 'a' : members[below(std::min<std::size_t>(members.size(), 4))];
        return;
    }
    case Kind::regex:
        text += expr->text == "/[0-2]/" ? pick({"0", "1", "2"}) : pick({"a", "b", "ab", "bb", "aab", "c"});
        return;
    case Kind::call: return derive(grammar, grammar.rules[expr->rule].body, depth + 1, text);
    case Kind::choice:
        if (!parts.empty())
            derive(grammar, parts[below(parts.size())], depth, text);
        return;
    case Kind::except: return derive(grammar, parts[0], depth, text);
    case Kind::ahead:
    case Kind::not_ahead: return;
    case Kind::repeat:
        for (std::size_t round = 0, count = expr->access ? number : expr->min + below(3); round < count;
             ++round) {
            if (round > 0 && parts.size() > 1)
                derive(grammar, parts[1], depth, text);
            derive(grammar, parts[0], depth, text);
        }
        return;
    case Kind::precedence:
        for (std::size_t count = below(4);; --count) {
            derive(grammar, parts[below(4) > 0 ? 0 : below(parts.size())], depth, text);
            if (count == 0)
                return;
            derive(grammar, parts[1 + below(parts.size() - 1)], depth, text);
        }
    default:
        for (const auto& part : parts)
            derive(grammar, part, depth, text);
        if (expr->kind == Kind::node && grammar.has_token_trivia())
            text += pick({"", "", "", "", " ", " ", "  ", " #a"});
    }
}

std::string RandomGrammars::input(const compiler::ir::Grammar& grammar) {
    std::string text;
    bound_.clear();
    derive(grammar, grammar.entry, 0, text);
    if (const std::size_t at = below(text.size() + 1); below(3) == 0 && !vm::is_continuation(text[at])) {
        const std::size_t removed = below(2) * vm::first_character(text.substr(at)).size();
        text.replace(at, removed, pick({"", "a", "b", "c", "é", "+"}));
    }
    return text;
}

} // namespace pegvm::test
