#include "compiler/notations/peg/syntax.hpp"
#include "compiler/support/scanner.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler::peg {
namespace {

constexpr std::string_view blanks = " \t\r\n";
constexpr std::uint32_t largest_count = 1'000'000'000;

bool is_digit(char32_t c) {
    return c >= '0' && c <= '9';
}

bool is_letter(char32_t c) {
    if (c >= 0x80)
        return c != U'↑' && c != U'⇑' && c != U'←';
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || c == '%';
}

std::optional<CodePointSet> posix_class(std::string_view name) {
    using namespace std::string_view_literals;
    // Each pair of characters is a range.
    constexpr std::pair<std::string_view, std::string_view> classes[] = {{"alnum", "09AZaz"},
                                                                         {"alpha", "AZaz"},
                                                                         {"ascii", "\0\x7f"sv},
                                                                         {"blank", "\t\t  "},
                                                                         {"cntrl", "\0\x1f\x7f\x7f"sv},
                                                                         {"digit", "09"},
                                                                         {"graph", "!~"},
                                                                         {"lower", "az"},
                                                                         {"print", " ~"},
                                                                         {"punct", "!/:@[`{~"},
                                                                         {"space", "\t\r  "},
                                                                         {"upper", "AZ"},
                                                                         {"word", "09AZ__az"},
                                                                         {"xdigit", "09AFaf"}};
    for (const auto& [known, ends] : classes) {
        if (known != name)
            continue;
        CodePointSet set;
        for (std::size_t at = 0; at < ends.size(); at += 2)
            set = set | CodePointSet::range(vm::bytes_of(ends)[at], vm::bytes_of(ends)[at + 1]);
        return set;
    }
    return std::nullopt;
}

// A file that C++ includes has its grammar in a raw string. Gives the bounds of that, or of all the text.
std::pair<std::size_t, std::size_t> inside_raw_string(std::string_view text) {
    const std::size_t first = std::min(text.find_first_not_of(blanks), text.size()),
                      open = text.find('(', first);
    if (text.substr(first, 2) == "R\"" && open != std::string_view::npos) {
        const std::string closer = ")" + std::string(text.substr(first + 2, open - first - 2)) + "\"";
        if (const std::string_view body = text.substr(0, text.find_last_not_of(" \t\r\n;") + 1);
            body.ends_with(closer))
            return {open + 1, std::max(open + 1, body.size() - closer.size())};
    }
    return {0, text.size()};
}

class DeclarationParser : Scanner {
public:
    using Scanner::go_to;
    using Scanner::Scanner;

    std::vector<Declaration> run(Problems& problems) {
        std::vector<Declaration> declarations;
        for (skip_spaces(); !at_end();) {
            const Location start = here();
            try {
                declarations.push_back(declaration());
            } catch (const SyntaxError& error) {
                problems.errors.push_back(error.problem);
                go_to({start.file, std::max(start.offset, error.problem.location.offset)});
                do {
                    skip_to_line_end();
                    skip_spaces();
                } while (!at_end() && !at_declaration());
            }
        }
        return declarations;
    }

private:
    bool at_any(std::string_view characters) const {
        return !at_end() && characters.find(rest()[0]) != std::string_view::npos;
    }

    void skip_spaces() {
        for (bool in_comment = false; !at_end() && (in_comment || at_any(blanks) || at("#")); next())
            in_comment = (in_comment || at("#")) && !at_any("\r\n");
    }

    bool accept(std::string_view sign) {
        if (!take(sign))
            return false;
        skip_spaces();
        return true;
    }

    void require(std::string_view sign) {
        if (!accept(sign))
            expected(quote(sign));
    }

    std::string identifier(std::string_view wanted) {
        std::string text(name(is_letter, wanted));
        skip_spaces();
        return text;
    }

    bool accept_arrow() { return accept("<-") || accept("←"); }

    bool at_declaration() {
        const Location start = here();
        accept("~");
        bool found = is_letter(peek());
        if (found) {
            identifier("");
            if (accept("(")) {
                while (is_letter(peek())) {
                    identifier("");
                    accept(",");
                }
                found = accept(")");
            }
        }
        found = found && accept_arrow();
        go_to(start);
        return found;
    }

    Declaration declaration() {
        Declaration rule{.location = here(), .is_ignored = accept("~")};
        rule.name = name(is_letter, "the name of a rule");
        if (accept("(")) {
            do
                rule.parameters.push_back(identifier("the name of a parameter"));
            while (accept(","));
            require(")");
        }
        skip_spaces();
        if (at("(") && !rule.is_macro())
            fail(here(), "a macro's parameters follow its name with no space");
        if (!accept_arrow())
            expected("\"<-\"");
        rule.body = choice();
        if (accept("{") && !accept("}")) {
            std::set<std::string> given;
            do
                instruction(rule, given);
            while (accept(";"));
            require("}");
        }
        if (!at_end() && !at("~") && !is_letter(peek()))
            expected("an expression or the next rule");
        return rule;
    }

    void instruction(Declaration& rule, std::set<std::string>& given) {
        const Location start = here();
        const std::string word = identifier("an instruction");
        if (!given.insert(word).second)
            fail(start, "the instruction " + quote(word) + " is given twice");
        if (word == "precedence") {
            do
                rule.levels.push_back(level());
            while (at_any("LR"));
        } else if (word == "error_message") {
            rule.error_message = quoted();
            skip_spaces();
        } else if (word == "ast_name") {
            require(":");
            rule.ast_name = identifier("the name of a type of node");
        } else if (word == "no_ast_opt") {
            rule.no_ast_opt = true;
        } else if (word == "no_whitespace") {
            rule.no_whitespace = true;
        } else {
            fail(start, "unknown instruction " + quote(word) +
                            suggestion(word, {"precedence", "error_message", "ast_name", "no_ast_opt",
                                              "no_whitespace"}));
        }
    }

    // Reads one level of `precedence`. A "#" may be an operator here, so it does not begin a comment.
    Level level() {
        if (!at_any("LR"))
            expected(R"("L" or "R")");
        Level level{.groups_right = next() == 'R'};
        for (;;) {
            const Location before = here();
            while (at_any(blanks))
                next();
            const Location start = here();
            if (at_end() || at_any("LR}") || start.offset == before.offset)
                break;
            const std::string_view word = rest().substr(0, rest().find_first_of(blanks));
            if (at_any("'\"") && word.find(word[0], 1) != std::string_view::npos) {
                level.operators.push_back(quoted());
                continue;
            }
            while (!at_end() && !at_any(blanks) && !at_any("LR}"))
                next();
            level.operators.emplace_back(since(start));
        }
        if (level.operators.empty())
            expected("an operator");
        return level;
    }

    static Term joined(Form form, Location location, std::vector<Term> parts) {
        return parts.size() == 1 ? parts[0] : make_term({form, location, "", std::move(parts)});
    }

    static Term around(Form form, Location location, Term part) {
        return make_term({form, location, "", {std::move(part)}});
    }

    Term choice() {
        const Nested nested(*this);
        const Location start = here();
        std::vector<Term> parts;
        // An empty first alternative would hide all the others, so a slash there is only layout.
        accept("/");
        do
            parts.push_back(sequence());
        while (accept("/"));
        return joined(Form::choice, start, std::move(parts));
    }

    Term sequence() {
        const Location start = here();
        std::vector<Term> parts;
        for (;;) {
            const Location location = here();
            if (accept("↑"))
                parts.push_back(make_term({Form::cut, location}));
            else if (accept("&"))
                parts.push_back(around(Form::ahead, location, suffixed()));
            else if (accept("!"))
                parts.push_back(around(Form::not_ahead, location, suffixed()));
            else if ((at_any("~(<$'\"[.") || is_letter(peek())) && !at_declaration())
                parts.push_back(suffixed());
            else
                return joined(Form::sequence, start, std::move(parts));
        }
    }

    Term suffixed() {
        const Location start = here();
        Term term = primary();
        if (const auto count = repetition())
            term = make_term({.form = Form::repeat,
                              .location = start,
                              .parts = {term},
                              .min = count->first,
                              .max = count->second});
        if (!accept("^") && !accept("⇑"))
            return term;
        const Location location = here();
        const Term label =
            make_term({Form::name, location, identifier("the name of a rule to recover with")});
        return make_term({Form::labelled, start, "", {term, around(Form::recover, location, label)}});
    }

    std::optional<std::pair<std::uint32_t, std::uint32_t>> repetition() {
        if (accept("?"))
            return {{0, 1}};
        if (accept("*"))
            return {{0, unbounded}};
        if (accept("+"))
            return {{1, unbounded}};
        const Location start = here();
        if (!accept("{") || (!is_digit(peek()) && !at(","))) {
            go_to(start);
            return std::nullopt;
        }
        const bool has_min = !at(",");
        const std::uint32_t min = has_min ? number() : 0;
        const std::uint32_t max = !accept(",") ? min : has_min && at("}") ? unbounded : number();
        require("}");
        return {{min, std::max(min, max)}};
    }

    std::uint32_t number() {
        const Location start = here();
        if (!is_digit(peek()))
            expected("a number");
        std::uint64_t value = 0;
        while (is_digit(peek()))
            if ((value = value * 10 + (next() - '0')) > largest_count)
                fail(start, "a count may be at most " + std::to_string(largest_count));
        skip_spaces();
        return static_cast<std::uint32_t>(value);
    }

    Term closed_by(std::string_view closer) {
        Term inner = choice();
        require(closer);
        return inner;
    }

    Term primary() {
        const Location start = here();
        if (accept("("))
            return closed_by(")");
        if (accept("<"))
            return around(Form::token, start, closed_by(">"));
        if (accept("$("))
            return around(Form::scope, start, closed_by(")"));
        if (take("$"))
            return capture_or_reference(start);
        if (accept("."))
            return make_term(
                {.form = Form::set, .location = start, .text = ".", .characters = CodePointSet::all()});
        if (at("["))
            return character_class();
        if (at_any("'\""))
            return words();
        return accept("~") ? around(Form::ignored, start, use("the name of a rule")) : use("an expression");
    }

    Term use(std::string_view wanted) {
        TermNode use{Form::name, here(), std::string(name(is_letter, wanted))};
        if (accept("(")) {
            do
                use.parts.push_back(choice());
            while (accept(","));
            require(")");
        }
        skip_spaces();
        if (use.text == "%recover" && use.parts.size() == 1)
            use.form = Form::recover;
        return make_term(std::move(use));
    }

    Term capture_or_reference(Location start) {
        const std::string text(name(is_letter, "the name of a capture"));
        if (accept("<")) {
            Term inner = closed_by(">");
            captures_.insert(text);
            return make_term({Form::capture, start, text, {std::move(inner)}});
        }
        if (!captures_.contains(text))
            fail(start,
                 "no capture " + quote("$" + text + "<...>") + " is written before this back-reference");
        skip_spaces();
        return make_term({Form::reference, start, text});
    }

    Term words() {
        const Location start = here();
        std::vector<Term> parts;
        do {
            const Location location = here();
            std::string text = quoted();
            parts.push_back(make_term({take("i") ? Form::caseless : Form::text, location, std::move(text)}));
            if (parts.back()->form != parts[0]->form)
                fail(location, "either all the words of a dictionary ignore case, or none does");
            skip_spaces();
        } while (accept("|"));
        return joined(Form::dictionary, start, std::move(parts));
    }

    std::string quoted() {
        const Location start = here();
        if (!at_any("'\""))
            expected("a string");
        const char32_t closer = next();
        std::string text;
        while (peek() != closer) {
            if (at_end())
                fail(start, "this string is never closed");
            const Location location = here();
            const char32_t read = character();
            if (CodePointSet::of(read).empty())
                fail(location, "a surrogate is not a character");
            vm::append_utf8(text, read);
        }
        next();
        return text;
    }

    char32_t character() {
        const Location start = here();
        if (!take("\\"))
            return next();
        constexpr std::string_view letters = "fnrtv'\"[]\\^-", meanings = "\f\n\r\t\v'\"[]\\^-";
        if (at_any(letters))
            return vm::bytes_of(meanings)[letters.find(static_cast<char>(next()))];
        if (constexpr std::string_view octal = "01234567"; at_any(octal)) {
            char32_t value = 0;
            for (int left = 3; left > 0 && at_any(octal); --left)
                value = value * 8 + (next() - '0');
            return value;
        }
        const std::optional<char32_t> value = take("x")   ? take_hex(1, 2)
                                              : take("u") ? take_hex(4, at("0") || at("10") ? 6 : 5)
                                                          : std::nullopt;
        if (!value)
            fail(start,
                 R"(unknown escape; there are \f \n \r \t \v \' \" \[ \] \\ \^ \-, \101, \x41 and \u0041)");
        return *value;
    }

    // Such as \d or [:^alpha:].
    std::optional<CodePointSet> named_class() {
        const Location start = here();
        std::string_view title;
        bool is_negated = false;
        if (take("\\") && at_any("dDwWsS")) {
            is_negated = at_any("DWS");
            title = at_any("dD") ? "digit" : at_any("wW") ? "word" : "space";
            next();
        } else if (go_to(start); take("[:")) {
            is_negated = take("^");
            const Location first = here();
            while (peek() >= 'a' && peek() <= 'z')
                next();
            title = since(first);
            title = take(":]") ? title : "";
        }
        if (title.empty()) {
            go_to(start);
            return std::nullopt;
        }
        const std::optional<CodePointSet> set = posix_class(title);
        if (!set)
            fail(start, "unknown class " + quote(title));
        return is_negated ? ~*set : *set;
    }

    Term character_class() {
        const Location start = here();
        next();
        const bool is_negated = take("^");
        std::vector<CodePointSet::Range> ranges;
        if (at("]"))
            expected(R"(a character (write "]" as \]))");
        while (!take("]")) {
            if (at_end())
                fail(start, "this class is never closed");
            if (const std::optional<CodePointSet> named = named_class())
                ranges.insert(ranges.end(), named->ranges().begin(), named->ranges().end());
            else
                ranges.push_back(range());
        }
        CodePointSet set(std::move(ranges));
        set = take("i") ? in_either_case(set) : set;
        Term term = make_term({.form = Form::set,
                               .location = start,
                               .text = std::string(since(start)),
                               .characters = is_negated ? ~set : set});
        skip_spaces();
        return term;
    }

    CodePointSet::Range range() {
        const Location start = here();
        const char32_t first = character();
        const Location dash = here();
        if (!take("-") || at("]") || at_end() || (at("\\") && named_class())) {
            go_to(dash);
            return {first, first};
        }
        const char32_t last = character();
        if (last < first)
            fail(start, "this range ends before it begins");
        return {first, last};
    }

    std::set<std::string> captures_;
};

} // namespace

std::vector<Declaration> parse_declarations(std::string_view text, std::uint32_t file, Problems& problems) {
    const auto [start, end] = inside_raw_string(text);
    DeclarationParser parser(text.substr(0, end), file);
    parser.go_to({file, static_cast<std::uint32_t>(start)});
    return parser.run(problems);
}

CodePointSet in_either_case(const CodePointSet& set) {
    CodePointSet both = set;
    for (char32_t upper = 'A'; upper <= 'Z'; ++upper)
        if (set.has(upper) || set.has(upper | 0x20))
            both = both | CodePointSet::of(upper) | CodePointSet::of(upper | 0x20);
    return both;
}

} // namespace pegvm::compiler::peg
