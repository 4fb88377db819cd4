#include "compiler/notations/ohm/syntax.hpp"
#include "compiler/support/scanner.hpp"
#include "vm/text/utf8.hpp"

#include <unicode/uchar.h>

namespace pegvm::compiler::ohm {
namespace {

bool starts_name(char32_t c) {
    if (c < 0x80)
        return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
    return u_isalpha(static_cast<UChar32>(c)) != 0;
}

// Reading methods begin at a token, and skip the spaces after what they read.
class Parser {
public:
    Parser(std::string_view text, std::uint32_t file) : in_(text, file) {}

    std::vector<GrammarDeclaration> grammars() {
        std::vector<GrammarDeclaration> all;
        for (skip_spaces(); !in_.at_end();)
            all.push_back(grammar());
        return all;
    }

    Term lone_application() {
        skip_spaces();
        Term term = application();
        if (!in_.at_end())
            in_.expected("nothing more");
        return term;
    }

private:
    void skip_spaces(bool newlines = true) {
        for (;;) {
            const Location start = in_.here();
            if (in_.take("//")) {
                in_.skip_to_line_end();
            } else if (in_.take("/*")) {
                if (!in_.skip_to("*/"))
                    Scanner::fail(start, "this comment is not closed");
                in_.take("*/");
            } else if (!in_.at_end() && in_.peek() <= ' ' && (newlines || !in_.at_line_end())) {
                in_.next();
            } else {
                return;
            }
        }
    }

    bool take(std::string_view token) {
        if (!in_.take(token))
            return false;
        skip_spaces();
        return true;
    }

    void require(std::string_view token) {
        if (!take(token))
            in_.expected(quote(token));
    }

    std::string name(std::string_view wanted, bool newlines = true) {
        std::string text(in_.name(starts_name, wanted));
        skip_spaces(newlines);
        return text;
    }

    GrammarDeclaration grammar() {
        GrammarDeclaration grammar{in_.here(), name("a grammar's name")};
        if (take("<:")) {
            grammar.super_location = in_.here();
            grammar.super_name = name("a supergrammar's name");
        }
        require("{");
        while (!take("}"))
            grammar.rules.push_back(rule());
        return grammar;
    }

    std::optional<std::string> description() {
        const Location start = in_.here();
        if (!in_.take("(") || !in_.skip_to(")")) {
            in_.go_to(start);
            return std::nullopt;
        }
        std::string text(in_.since(start).substr(1));
        text.erase(0, text.find_first_not_of(" \t\r\n"));
        text.erase(text.find_last_not_of(" \t\r\n") + 1);
        in_.take(")");
        return text;
    }

    RuleDeclaration rule() {
        using enum RuleDeclaration::Kind;
        RuleDeclaration rule{.location = in_.here(), .name = name(R"(a rule or "}")")};
        if (take("<") && !take(">")) {
            do
                rule.parameters.push_back(name("a parameter's name"));
            while (take(","));
            require(">");
        }
        if (const std::optional<std::string> text = description()) {
            rule.description = *text;
            skip_spaces();
            require("=");
        } else if (take(":=")) {
            rule.kind = override;
        } else if (take("+=")) {
            rule.kind = extend;
        } else if (!take("=")) {
            in_.expected(R"("=", ":=" or "+=")");
        }
        take("|");
        do
            rule.alternatives.push_back(top_level_alternative(rule.kind == override));
        while (take("|"));
        return rule;
    }

    Term top_level_alternative(bool overriding) {
        const Location start = in_.here();
        if (take("...")) {
            if (!overriding)
                Scanner::fail(start, R"("..." stands for an inherited body, so it needs ":=")");
            return make_term({Form::super_splice, start});
        }
        Term body = sequence();
        if (!in_.take("--"))
            return body;
        skip_spaces(false);
        std::string case_name = name("a case's name", false);
        if (!take("\n") && !take("\r") && !in_.at("}"))
            in_.expected("the end of the line after a case's name");
        return make_term({Form::inline_case, start, std::move(case_name), {std::move(body)}});
    }

    Term sequence() {
        const Location start = in_.here();
        std::vector<Term> parts;
        while (Term part = iteration())
            parts.push_back(std::move(part));
        return parts.size() == 1 ? parts[0] : make_term({Form::sequence, start, "", std::move(parts)});
    }

    // Null where no expression starts.
    Term iteration() {
        const Location start = in_.here();
        const bool negated = take("~"), looked_ahead = !negated && take("&"), lexified = take("#");
        Term term = base();
        if (!term && in_.here().offset != start.offset)
            in_.expected("an expression");
        const auto wrap = [&](Form form) { term = make_term({form, start, "", {term}}); };
        if (lexified)
            wrap(Form::lexical);
        if (negated || looked_ahead)
            wrap(negated ? Form::negation : Form::lookahead);
        for (const auto& [sign, form] :
             {std::pair{"*", Form::star}, {"+", Form::plus}, {"?", Form::optional}}) {
            if (term && take(sign)) {
                wrap(form);
                break;
            }
        }
        return term;
    }

    Term base() {
        const Location start = in_.here();
        if (in_.at("\""))
            return terminal_or_range();
        if (take("(")) {
            const Scanner::Nested nested(in_);
            std::vector<Term> parts;
            do
                parts.push_back(sequence());
            while (take("|"));
            require(")");
            return parts.size() == 1 ? parts[0] : make_term({Form::alternation, start, "", std::move(parts)});
        }
        if (!starts_name(in_.peek()))
            return nullptr;
        Term term = application();
        if (!at_rest_of_rule_head())
            return term;
        in_.go_to(start);
        return nullptr;
    }

    // Nothing ends a rule but the start of the next.
    bool at_rest_of_rule_head() {
        const Location start = in_.here();
        bool found = in_.at(":=") || in_.at("+=") || in_.at("=");
        if (!found && description()) {
            // What follows may be the inside of a terminal, where "/*" opens no comment.
            try {
                skip_spaces();
                found = in_.at("=");
            } catch (const Scanner::SyntaxError&) {
                found = false;
            }
        }
        in_.go_to(start);
        return found;
    }

    Term application() {
        TermNode application{Form::application, in_.here(), name("a rule's name")};
        if (take("<")) {
            const Scanner::Nested nested(in_);
            do
                application.parts.push_back(sequence());
            while (take(","));
            require(">");
        }
        return make_term(std::move(application));
    }

    char32_t escape() {
        constexpr std::string_view letters = "\\\"'bfnrt", meanings = "\\\"'\b\f\n\r\t";
        const Location start = in_.here();
        in_.next();
        std::optional<char32_t> value;
        if (in_.take("u{")) {
            value = in_.take_hex(1, 6);
            value = in_.take("}") ? value : std::nullopt;
        } else if (in_.take("u")) {
            value = in_.take_hex(4, 4);
        } else if (in_.take("x")) {
            value = in_.take_hex(2, 2);
        } else if (const char32_t letter = in_.next(); letter < 0x80) {
            const std::size_t index = letters.find(static_cast<char>(letter));
            value = index != std::string_view::npos ? std::optional<char32_t>(meanings[index]) : std::nullopt;
        }
        if (!value)
            Scanner::fail(start,
                          R"(invalid escape; there are \\ \" \' \b \f \n \r \t \xHH \uHHHH and \u{H})");
        if (*value > vm::max_code_point)
            Scanner::fail(start, "invalid code point; the last is \\u{10FFFF}");
        return *value;
    }

    std::u32string characters() {
        const Location start = in_.here();
        std::u32string text;
        for (in_.next(); !take("\"");) {
            if (in_.at_limit_of_literal())
                Scanner::fail(start, "this terminal is not closed on its line");
            text += in_.at("\\") ? escape() : in_.next();
        }
        return text;
    }

    static std::string to_utf8(const std::u32string& text) {
        std::string utf8;
        for (std::size_t i = 0; i < text.size(); ++i) {
            char32_t c = text[i];
            if (c >> 10 == 0xD800 >> 10 && text[i + 1] >> 10 == 0xDC00 >> 10)
                c = 0x10000 + ((c & 0x3FF) << 10 | (text[++i] & 0x3FF));
            // A lone surrogate becomes bytes that no valid input has.
            vm::append_utf8(utf8, c);
        }
        return utf8;
    }

    Term terminal_or_range() {
        const Location start = in_.here();
        const std::u32string first = characters();
        if (!take(".."))
            return make_term({Form::terminal, start, to_utf8(first)});
        if (!in_.at("\""))
            in_.expected("the terminal that ends the range");
        const std::u32string last = characters();
        if (first.size() != 1 || last.size() != 1)
            Scanner::fail(start, "each end of a range must be one character");
        vm::CodePointSet set = vm::CodePointSet::range(first[0], last[0]);
        // In ohm-js such a range matches any other character too, as its two UTF-16 units in turn.
        if (first[0] <= 0xD800 && last[0] >= 0xDFFF && last[0] <= 0xFFFF)
            set = set | vm::CodePointSet::range(0x10000, vm::max_code_point);
        return make_term({Form::range, start, quote(to_utf8(first)) + ".." + quote(to_utf8(last)), {}, set});
    }

    Scanner in_;
};

} // namespace

std::optional<std::vector<GrammarDeclaration>> parse_grammars(std::string_view text, std::uint32_t file,
                                                              Problems& problems) {
    try {
        return Parser(text, file).grammars();
    } catch (const Scanner::SyntaxError& error) {
        problems.errors.push_back(error.problem);
        return std::nullopt;
    }
}

Term parse_application(std::string_view text, std::uint32_t file, Problems& problems) {
    try {
        return Parser(text, file).lone_application();
    } catch (const Scanner::SyntaxError& error) {
        problems.errors.push_back(error.problem);
        return nullptr;
    }
}

} // namespace pegvm::compiler::ohm
