// Each statement draws at most one random piece, so that a seed gives the same grammar on every compiler.
#include "tests/support/random_peg.hpp"

namespace pegvm::test {

std::string RandomPegGrammars::pick(std::initializer_list<std::string_view> options) {
    return std::string(options.begin()[below(options.size())]);
}

std::string RandomPegGrammars::rule_name() {
    return "R" + std::to_string(below(rule_count_));
}

std::string RandomPegGrammars::label() {
    return below(6) == 0 ? rule_name() : pick({"skip", "missing"});
}

std::string RandomPegGrammars::terminal() {
    if (is_in_macro_ && below(2) == 0)
        return "p";
    if (!captures_.empty() && below(5) == 0)
        return std::string("$") + captures_[below(captures_.size())];
    return pick({"'a'", "'a'", "'b'", "'c'", "'ab'", "'é'", "'+'", "''", "'aB'i", "[ab]", "[^a]", "[B-C]i",
                 ".", "'a' | 'ab' | 'b'", "'A'i | 'ab'i", "Atom", "Atom", "~Atom"});
}

std::string RandomPegGrammars::terms(std::size_t count, std::string_view separator, int depth) {
    std::string all = term(depth);
    while (--count > 0)
        all.append(separator).append(term(depth));
    return all;
}

// An endless loop over what may be empty is refused, so most loops get a character to consume.
std::string RandomPegGrammars::repetition(int depth) {
    const std::string item = "(" + term(depth - 1);
    if (below(2) == 0)
        return item + ")" + pick({"?", "?", "{2}", "{,2}", "{1,3}"});
    const std::string progress = pick({" 'a'", " [bc]", " Atom", " ';'", " 'b'", ""});
    return item + progress + ")" + pick({"*", "*", "+", "{2,}"});
}

std::string RandomPegGrammars::capture(int depth) {
    const std::string inside = term(depth - 1), name = pick({"x", "x", "y"});
    captures_ += name;
    return "$" + name + "< " + inside + " >";
}

// A macro that used another could expand without end.
std::string RandomPegGrammars::macro_use(int depth) {
    if (is_in_macro_)
        return terminal();
    const std::string name = pick({"Any", "Any", "List", "Chain"});
    return name + "(" + term(depth - 1) + ")";
}

std::string RandomPegGrammars::term(int depth) {
    if (depth <= 0) {
        if (below(5) > 0)
            return terminal();
        const std::string ignored = below(6) == 0 ? "~" : "";
        return ignored + rule_name();
    }
    switch (below(has_labels_ ? 20 : 17)) {
    case 0:
    case 1:
    case 2: return "(" + terms(2 + below(2), " ", depth - 1) + ")";
    case 3:
    case 4:
    case 5: return "(" + terms(2 + below(3), " / ", depth - 1) + ")";
    case 6:
    case 7: return repetition(depth);
    case 8: {
        const std::string sign = pick({"&(", "!("});
        return sign + term(depth - 1) + ")";
    }
    case 9: return "< " + term(depth - 1) + " >";
    case 10: return capture(depth);
    case 11: return "$( " + terms(1 + below(2), " ", depth - 1) + " )";
    case 12: return "(" + terms(2, " ↑ ", depth - 1) + ")";
    case 13: return macro_use(depth);
    case 14: return below(2) == 0 ? "Sum" : rule_name();
    case 17:
    case 18: {
        const std::string tried = "(" + term(depth - 1) + ")^";
        return tried + label();
    }
    case 19: return "%recover(" + (below(2) == 0 ? label() : term(depth - 1)) + ")";
    default: return term(0);
    }
}

std::string RandomPegGrammars::rule(std::size_t number) {
    const std::string name = "R" + std::to_string(number);
    std::string text = (number > 0 && below(8) == 0 ? "~" : "") + name + " <- ";
    if (below(6) == 0)
        text += name + " " + term(1) + " / ";
    text += below(2) == 0 ? term(3) : terms(2, " ", 2);
    if (below(4) == 0)
        text += pick({" {no_whitespace}", " {no_ast_opt}", " {ast_name: Named}", " {error_message 'wrong'}"});
    return text + "\n";
}

std::string RandomPegGrammars::grammar() {
    rule_count_ = 1 + below(4);
    has_labels_ = below(3) == 0;
    captures_.clear();
    std::string text;
    for (std::size_t number = 0; number < rule_count_; ++number)
        text += rule(number);
    is_in_macro_ = true;
    text += "Any(p) <- " + terms(2, " ", 1) + " / p\n";
    is_in_macro_ = false;
    text += "List(p) <- p (',' p)*\nChain(p) <- Chain(p) '-' p / p\n";
    text += "Atom <- " + pick({"[a-c]", "< [a-c]+ >", "'a' / 'b'", "'(' < [ab] > ')'"}) + "\n";
    text += "Sum <- " +
            pick({"Atom (Sign Atom)*", "Atom (Sign Atom)*", "R0 (Sign R0)*", "Any('a') (Sign Any('a'))*"});
    text += " {precedence " + pick({"L + - L *", "L + R ++ *", "R + L -", "L ++ L +"}) + "}\n";
    text += "Sign <- " + pick({"[-+*]", "< '++' / [-+*] >", "'+' / '++' / '*'", "'+' | '++' | '-'"}) + "\n";
    text += "skip <- " + pick({".", "[^;]*", "(!'b' .)+", "Atom"}) + "\n";
    text += "missing <- '' {error_message 'missing'}\n";
    text += pick({"", "", "", "%whitespace <- ' '*\n", "%whitespace <- ' '*\n",
                  "%whitespace <- (' ' / Comment)*\nComment <- '#' [ab]\n", "%whitespace <- ' '\n",
                  "%whitespace <- (' ' / Comment)*\nComment <- '#' [ab]^missing\n"});
    return text + pick({"", "", "", "%word <- [a-c]+\n"});
}

} // namespace pegvm::test
