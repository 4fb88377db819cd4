#include "compiler/notations/parsuna/syntax.hpp"
#include "compiler/support/scanner.hpp"
#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::compiler::parsuna {
namespace {

bool starts_name(char32_t c) {
    return c == '_' || (c < 0x80 && (c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

// Reading methods begin at a token, and skip the spaces after what they read.
class Parser {
public:
    Parser(std::string_view text, std::uint32_t file) : in_(text, file) {}

    std::vector<Declaration> declarations(Problems& problems) {
        std::vector<Declaration> all;
        for (skip_spaces(); !in_.at_end();) {
            try {
                all.push_back(declaration());
            } catch (const Scanner::SyntaxError& error) {
                problems.errors.push_back(error.problem);
                skip_to_next_declaration();
            }
        }
        return all;
    }

private:
    void skip_spaces() {
        while (in_.take(" ") || in_.take("\t") || in_.take("\r") || in_.take("\n") ||
               (in_.take("//") && in_.skip_to_line_end())) {
        }
    }

    // A semicolon that ends its line is unlikely to be inside a literal.
    void skip_to_next_declaration() {
        while (in_.skip_to(";")) {
            const Location semicolon = in_.here();
            take(";");
            if (in_.since(semicolon).find_first_of("\r\n") != std::string_view::npos)
                return;
        }
    }

    bool take(std::string_view token) {
        if (!in_.take(token))
            return false;
        skip_spaces();
        return true;
    }

    std::string name(std::string_view wanted) {
        std::string text(in_.name(starts_name, wanted));
        skip_spaces();
        return text;
    }

    [[noreturn]] static void unsupported(Location location, std::string_view what) {
        Scanner::fail(location, std::string(what) + " are later parsuna syntax, which is unsupported");
    }

    Declaration declaration() {
        if (in_.at("@"))
            unsupported(in_.here(), "lexer modes (@mode)");
        Declaration declaration{.location = in_.here()};
        if (in_.at("_?"))
            Scanner::fail(in_.here(), "a fragment cannot be a skip token");
        declaration.skipped = take("?");
        declaration.name = name("a token's or a rule's name");
        if (!take("="))
            in_.expected(R"("=")");
        declaration.body = alternation();
        if (take("->")) {
            do {
                const Location start = in_.here();
                const std::string action = name(R"("skip")");
                if (action == "push" || action == "pop" || action == "mode")
                    unsupported(start, "lexer modes (-> " + action + ")");
                if (action != "skip")
                    Scanner::fail(start,
                                  "the action " + quote(action) + R"( is unsupported; there is only "skip")");
                declaration.skipped = true;
            } while (take(","));
        }
        if (!take(";"))
            in_.expected(in_.at("=") ? R"(";" before the name of the next declaration)" : R"(";")");
        return declaration;
    }

    Term alternation() {
        Term all{Form::alternation, in_.here()};
        do
            all.parts.push_back(sequence());
        while (take("|"));
        return all.parts.size() == 1 ? std::move(all.parts[0]) : std::move(all);
    }

    Term sequence() {
        Term all{Form::sequence, in_.here()};
        for (;;) {
            const Location start = in_.here();
            std::string name = label();
            std::optional<Term> term = atom();
            if (!term && !name.empty())
                in_.expected("what the label names");
            if (!term)
                break;
            // Repeating a repetition adds nothing, and must not nest without bound.
            std::optional<Form> repetition;
            for (bool more = true; std::exchange(more, false);)
                for (const auto& [sign, form] :
                     {std::pair{"?", Form::optional}, {"*", Form::star}, {"+", Form::plus}})
                    if (take(sign))
                        more = true, repetition = repetition.value_or(form) == form ? form : Form::star;
            all.parts.push_back(repetition ? wrapped(*repetition, term->location, std::move(*term))
                                           : std::move(*term));
            if (!name.empty()) {
                all.parts.back() = wrapped(Form::sequence, start, std::move(all.parts.back()));
                all.parts.back().label = std::move(name);
            }
        }
        return all.parts.size() == 1 ? std::move(all.parts[0]) : std::move(all);
    }

    // Takes `name:` if that is next.
    std::string label() {
        const Location start = in_.here();
        if (starts_name(in_.peek()))
            if (const std::string_view text = in_.name(starts_name, ""); take(":"))
                return std::string(text);
        in_.go_to(start);
        return "";
    }

    static Term wrapped(Form form, Location location, Term&& inner) {
        Term outer{form, location};
        outer.parts.push_back(std::move(inner));
        return outer;
    }

    std::optional<Term> atom() {
        const Location start = in_.here();
        if (in_.at("(") || in_.at("!")) {
            const Scanner::Nested nested(in_);
            if (take("!")) {
                std::optional<Term> inner = atom();
                if (!inner)
                    in_.expected("a character to negate");
                return wrapped(Form::negation, start, std::move(*inner));
            }
            take("(");
            Term inner = alternation();
            if (!take(")"))
                in_.expected("\")\"");
            return inner;
        }
        if (in_.at("\"")) {
            Term text{Form::text, start};
            for (const char32_t character : literal('"'))
                vm::append_utf8(text.text, character);
            return text;
        }
        if (in_.at("'"))
            return range();
        if (take("."))
            return Term{.form = Form::characters, .location = start, .characters = vm::CodePointSet::all()};
        if (!starts_name(in_.peek()))
            return std::nullopt;
        return Term{Form::name, start, name("")};
    }

    char32_t character() {
        const Location start = in_.here();
        if (!in_.at("'"))
            in_.expected("a character such as 'z'");
        const std::u32string text = literal('\'');
        if (text.size() != 1)
            Scanner::fail(start,
                          "single quotes hold exactly one character; longer text goes in double quotes");
        return text[0];
    }

    Term range() {
        const Location start = in_.here();
        const char32_t first = character(), last = take("..") ? character() : first;
        if (last < first)
            Scanner::fail(start, "this range is empty: its first character comes after its last");
        return {
            .form = Form::characters, .location = start, .characters = vm::CodePointSet::range(first, last)};
    }

    std::u32string literal(char closer) {
        const Location start = in_.here();
        std::u32string text;
        for (in_.next(); !take({&closer, 1});) {
            if (in_.at_limit_of_literal())
                Scanner::fail(start, "this literal is not closed on its line");
            text += in_.at("\\") ? escape() : in_.next();
        }
        return text;
    }

    char32_t escape() {
        const Location start = in_.here();
        in_.next();
        for (const auto& [letter, meaning] : {std::pair{"n", U'\n'},
                                              {"r", U'\r'},
                                              {"t", U'\t'},
                                              {"0", U'\0'},
                                              {"\\", U'\\'},
                                              {"'", U'\''},
                                              {"\"", U'"'}})
            if (in_.take(letter))
                return meaning;
        const std::optional<char32_t> value = in_.take("u{") ? in_.take_hex(1, 6) : std::nullopt;
        if (!value || !in_.take("}"))
            Scanner::fail(start, R"(invalid escape; there are \n \r \t \0 \\ \' \" and \u{H})");
        if (!vm::CodePointSet::all().has(*value))
            Scanner::fail(start, "this escape is not a Unicode character");
        return *value;
    }

    Scanner in_;
};

} // namespace

std::vector<Declaration> parse_declarations(std::string_view text, std::uint32_t file, Problems& problems) {
    return Parser(text, file).declarations(problems);
}

} // namespace pegvm::compiler::parsuna
