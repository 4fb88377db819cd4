#include "compiler/notations/pest/syntax.hpp"
#include "compiler/support/scanner.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <charconv>

namespace pegvm::compiler::pest {
namespace {

using Action = vm::Access::Action;

// Postfix operators deepen a term without brackets.
constexpr std::size_t deepest_term = 300;
constexpr std::uint32_t largest_number = INT32_MAX;

bool is_name_letter(char32_t c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

// Reading methods begin at a token, and skip the spaces after what they read.
class Parser {
public:
    Parser(std::string_view text, std::uint32_t file) : text_(text), in_(text, file) {}

    std::vector<Declaration> rules(Problems& problems) {
        std::vector<Declaration> all;
        while (!in_.at_end()) {
            const Location start = in_.here();
            try {
                end_token();
                if (!in_.at_end())
                    all.push_back(rule());
            } catch (const Scanner::SyntaxError& error) {
                problems.errors.push_back(error.problem);
                skip_to_next_rule(start);
            }
        }
        return all;
    }

private:
    // Doc comments are comments too.
    void end_token() {
        token_end_ = in_.here().offset;
        for (;;) {
            if (in_.at("//"))
                in_.skip_to_line_end();
            else if (in_.at("/*"))
                skip_block_comment();
            else if (!in_.take(" ") && !in_.take("\t") && !in_.take("\r") && !in_.take("\n"))
                return;
        }
    }

    void skip_block_comment() {
        const Location start = in_.here();
        std::size_t depth = 0;
        do {
            if (in_.at_end())
                Scanner::fail(start, "this comment is not closed");
            if (in_.take("/*"))
                ++depth;
            else if (in_.take("*/"))
                --depth;
            else
                in_.next();
        } while (depth > 0);
    }

    // A line that begins with a name and "=" is unlikely to be inside a rule.
    bool at_rule() const {
        const std::string_view rest = in_.rest();
        const std::size_t after_name = rest.find_first_of(" \t\r\n="),
                          sign = rest.find_first_not_of(" \t", after_name);
        return is_name_letter(in_.peek()) && sign != std::string_view::npos && rest[sign] == '=';
    }

    void skip_to_next_rule(Location broken) {
        if (in_.here().offset > broken.offset && at_rule())
            return;
        while (in_.skip_to_line_end() && in_.next() != 0 && !at_rule()) {
        }
    }

    bool take(std::string_view token) {
        if (!in_.take(token))
            return false;
        end_token();
        return true;
    }

    void require(std::string_view token) {
        if (!take(token))
            in_.expected(quote(token));
    }

    void close(std::string_view bracket) {
        if (!take(bracket))
            in_.expected(R"("~", "|" or )" + quote(bracket));
    }

    std::string name(std::string_view wanted) {
        std::string text(in_.name(is_name_letter, wanted));
        end_token();
        return text;
    }

    Declaration rule() {
        Declaration rule{in_.here(), name("a rule's name")};
        require("=");
        rule.modifier = take("_")   ? Modifier::silent
                        : take("@") ? Modifier::atomic
                        : take("$") ? Modifier::compound
                        : take("!") ? Modifier::non_atomic
                                    : Modifier::none;
        require("{");
        rule.body = choice();
        close("}");
        return rule;
    }

    Term finished(Term term) const {
        term.written = text_.substr(term.location.offset, token_end_ - term.location.offset);
        for (const Term& part : term.parts)
            term.depth = std::max(term.depth, part.depth + 1);
        if (term.depth > deepest_term)
            Scanner::fail(term.location, "this has more than " + std::to_string(deepest_term) +
                                             " levels of operators; move inner parts to rules of their own");
        return term;
    }

    Term around(Term outer, Term inner) const {
        outer.parts.push_back(std::move(inner));
        return finished(std::move(outer));
    }

    Term choice() {
        take("|");
        Term all{Form::choice, in_.here()};
        do
            all.parts.push_back(sequence());
        while (take("|"));
        return all.parts.size() == 1 ? std::move(all.parts[0]) : finished(std::move(all));
    }

    Term sequence() {
        Term all{Form::sequence, in_.here()};
        do {
            Term part = tagged();
            if (part.form == Form::sequence)
                std::ranges::move(part.parts, std::back_inserter(all.parts));
            else
                all.parts.push_back(std::move(part));
        } while (take("~"));
        return all.parts.size() == 1 ? std::move(all.parts[0]) : finished(std::move(all));
    }

    Term tagged() {
        const Location start = in_.here();
        if (!in_.take("#"))
            return prefixed();
        Term tag{Form::tagged, start, name("a tag's name")};
        require("=");
        return around(std::move(tag), prefixed());
    }

    Term prefixed() {
        const Location start = in_.here();
        if (in_.at("&") || in_.at("!")) {
            const Scanner::Nested nested(in_);
            const Form form = in_.next() == '&' ? Form::ahead : Form::not_ahead;
            end_token();
            return around({form, start}, prefixed());
        }
        Term term = atom();
        while (const auto bounds = repetition())
            term =
                around({.form = Form::repeat, .location = start, .min = bounds->first, .max = bounds->second},
                       std::move(term));
        return term;
    }

    std::optional<std::pair<std::uint32_t, std::uint32_t>> repetition() {
        const Location start = in_.here();
        if (take("?"))
            return {{0, 1}};
        if (take("*"))
            return {{0, unbounded}};
        if (take("+"))
            return {{1, unbounded}};
        if (!take("{"))
            return std::nullopt;
        const std::optional<std::uint32_t> min = number(), max = take(",") ? number() : min;
        if (!min && !max)
            in_.expected("a number");
        require("}");
        if (max == 0U)
            Scanner::fail(start, "this repeats at most 0 times; remove what it repeats");
        // pest writes out `max` copies, of which the first `min` are required.
        return {{std::min(min.value_or(0), max.value_or(unbounded)), max.value_or(unbounded)}};
    }

    std::optional<std::uint32_t> number() {
        const std::string_view rest = in_.rest();
        std::uint32_t value = 0;
        const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
        if (end == rest.data())
            return std::nullopt;
        if (error != std::errc() || value > largest_number)
            Scanner::fail(in_.here(), "this number is above " + std::to_string(largest_number));
        take({rest.data(), end});
        return value;
    }

    Term bracketed() {
        const Scanner::Nested nested(in_);
        require("(");
        Term inner = choice();
        close(")");
        return inner;
    }

    Term atom() {
        const Location start = in_.here();
        if (in_.at("("))
            return bracketed();
        if (in_.at("\""))
            return finished({Form::text, start, string()});
        if (take("^"))
            return finished({Form::caseless, start, string()});
        if (in_.at("'"))
            return range();
        Term term{Form::name, start, name("an expression")};
        if (term.text == "PUSH")
            return around({Form::push, start}, bracketed());
        if (term.text == "PUSH_LITERAL") {
            require("(");
            term = {.form = Form::push_literal,
                    .location = start,
                    .access = {.action = Action::push, .text = string()}};
            require(")");
        } else if (term.text == "PEEK" && take("[")) {
            term = {.form = Form::slice, .location = start, .access = {.action = Action::slice}};
            read_index(term.access.first);
            require("..");
            read_index(term.access.last);
            require("]");
        }
        return finished(std::move(term));
    }

    void read_index(vm::Access::Index& index) {
        const bool from_top = in_.take("-");
        const Location start = in_.here();
        const std::optional<std::uint32_t> distance = number();
        if (from_top && distance.value_or(0) == 0)
            Scanner::fail(start, R"(expected a number above 0 after "-")");
        if (distance)
            index = {*distance, from_top};
    }

    Term range() {
        Term term{Form::range, in_.here()};
        const char32_t first = character();
        if (!take(".."))
            in_.expected(R"("..", as single quotes are only for ranges)");
        if (const char32_t last = character(); first <= last)
            term.characters = CodePointSet::range(first, last);
        return finished(std::move(term));
    }

    char32_t character() {
        const Location start = in_.here();
        if (!in_.take("'"))
            in_.expected("a character such as 'z'");
        const char32_t value = unescaped();
        if (!take("'"))
            Scanner::fail(start,
                          "single quotes hold one character of a range; other text goes in double quotes");
        return value;
    }

    std::string string() {
        const Location start = in_.here();
        if (!in_.take("\""))
            in_.expected("a string");
        std::string text;
        while (!take("\"")) {
            if (in_.at_end())
                Scanner::fail(start, "this string is not closed");
            vm::append_utf8(text, unescaped());
        }
        return text;
    }

    char32_t unescaped() {
        constexpr std::u32string_view letters = U"nrt0\\'\"", meanings(U"\n\r\t\0\\'\"", letters.size());
        const Location start = in_.here();
        if (!in_.take("\\"))
            return in_.next();
        const char32_t letter = in_.next();
        if (const std::size_t index = letters.find(letter); index != std::u32string_view::npos)
            return meanings[index];
        const std::optional<char32_t> value = letter == 'x'                    ? in_.take_hex(2, 2)
                                              : letter == 'u' && in_.take("{") ? in_.take_hex(1, 6)
                                                                               : std::nullopt;
        if (!value || (letter == 'u' && !in_.take("}")))
            Scanner::fail(start, R"(invalid escape; there are \n \r \t \0 \\ \' \" \xHH and \u{HH})");
        if (!CodePointSet::all().has(*value))
            Scanner::fail(start, "this escape is not a Unicode character");
        return *value;
    }

    std::string_view text_;
    Scanner in_;
    // Where the last token ended.
    std::size_t token_end_ = 0;
};

} // namespace

std::vector<Declaration> parse_rules(std::string_view text, std::uint32_t file, Problems& problems) {
    return Parser(text, file).rules(problems);
}

} // namespace pegvm::compiler::pest
