// Regexes that may be slow, and the two ways in which `\b` is not what it seems.
#include "compiler/expression/expression.hpp"
#include "compiler/regex/regex.hpp"
#include "compiler/unicode/properties.hpp"
#include "tools/workbench/check/check.hpp"
#include "vm/regex/automaton.hpp"

#include <algorithm>
#include <set>

namespace pegvm::workbench {
namespace {

namespace regex = compiler::regex;
using regex::TermKind;

// Whether the JSON string at the place has the escape `\b`. In a regex's class a backspace is all it can
// mean.
bool has_backspace_escape(const LoadedGrammar& loaded, Location place, bool is_regex) {
    const std::string_view text = std::string_view(loaded.sources[place.file].text).substr(place.offset);
    bool in_class = false, is_escaped = false;
    for (std::size_t at = 1; text.starts_with('"') && at + 1 < text.size() && text[at] != '"'; ++at) {
        const bool is_json_escape = text[at] == '\\';
        const char character = text[is_json_escape ? ++at : at];
        if (is_json_escape && character == 'b' && !in_class)
            return true;
        if (is_regex && !is_escaped && (character == '[' || character == ']'))
            in_class = character == '[';
        is_escaped = !is_escaped && character == '\\';
    }
    return false;
}

// The characters that the term takes for those of words, if it is `\b`.
const vm::CodePointSet* word_characters_of(const regex::Term& term) {
    if (term->kind != TermKind::choice || term->max_length != 0 || term->parts[0]->parts.size() != 2)
        return nullptr;
    const regex::Term &before = term->parts[0]->parts[0], &after = term->parts[0]->parts[1];
    const bool is_boundary = before->is_peek() && before->behind && after->is_peek() && after->negated &&
                             before->body()->characters == after->body()->characters;
    return is_boundary ? &before->body()->characters : nullptr;
}

// A class such as `\S` or `.` has such letters too, but is not about them.
bool has_other_letters(const vm::CodePointSet& characters, const vm::CodePointSet& word) {
    static const vm::CodePointSet letters = compiler::unicode::property_set("L").value_or(vm::CodePointSet());
    return regex::overlap(characters - word, letters) && !(characters.has('!') && characters.has('%'));
}

// What to write in place of a `\b` that stands beside a letter beyond ASCII, or nothing.
std::string better_boundary(const regex::Term& term) {
    const std::vector<regex::Term>& parts = term->parts;
    for (auto part = parts.begin(); part != parts.end(); ++part) {
        const vm::CodePointSet* word = term->kind == TermKind::sequence ? word_characters_of(*part) : nullptr;
        if (word != nullptr &&
            has_other_letters(regex::last_characters(regex::sequence({parts.begin(), part})), *word))
            return R"((?![\\p{L}\\p{N}_]))";
        if (word != nullptr &&
            has_other_letters(regex::first_characters(regex::sequence({part + 1, parts.end()})), *word))
            return R"((?<![\\p{L}\\p{N}_]))";
        if (std::string inner = better_boundary(*part); !inner.empty())
            return inner;
    }
    return "";
}

bool looks_far_behind(const regex::Term& term) {
    return (term->behind && !term->is_peek()) || std::ranges::any_of(term->parts, looks_far_behind);
}

class RegexChecker {
public:
    RegexChecker(const LoadedGrammar& loaded, compiler::Problems& problems)
        : loaded_(loaded), problems_(problems) {}

    void check_terminal(const ir::ExprNode& terminal) {
        if (terminal.kind == ir::Kind::regex) {
            const regex::Term& root = terminal.regex->root;
            check_boundaries(root, terminal.location);
            if (compiler::needs_backtracking(*terminal.regex))
                warn_of_backtracking(terminal.location, !root->has_groups && !looks_far_behind(root));
        } else if (terminal.kind == ir::Kind::literal && loaded_.options.syntax == Syntax::json &&
                   has_backspace_escape(loaded_, terminal.location, false)) {
            problems_.warn(terminal.location,
                           R"(in JSON "\b" is a backspace; for the edge of a word write a regex, such as )"
                           R"("/if\\b/", and for a backspace "\u0008")");
        }
    }

    void check_searches(const compiler::Term& term) {
        if (term.regex) {
            check_boundaries(term.regex->root, term.regex_location);
            if (compiler::compile_search(*term.regex)->engine == vm::RegexEngine::backtracker)
                warn_of_backtracking(term.regex_location, false);
        }
        for (const compiler::Term& operand : term.operands)
            check_searches(operand);
    }

private:
    void check_boundaries(const regex::Term& root, Location place) {
        if (has_backspace_escape(loaded_, place, true))
            problems_.warn(
                place,
                R"(in JSON "\b" is a backspace; for the edge of a word write "\\b", and for a backspace "\u0008")");
        if (const std::string better = better_boundary(root); !better.empty())
            problems_.warn(place,
                           R"(\\b knows only ASCII letters, and here it stands beside another; write )" +
                               better + " in its place");
    }

    void warn_of_backtracking(Location place, bool rules_can_do_it) {
        problems_.warn(
            place,
            std::string("this regex needs backtracking, which can take exponential time; ") +
                (rules_can_do_it
                     ? R"(write its long lookaheads with "and" or "not", and its large counts with "l")"
                     : "do without its backreferences, long lookarounds and large counts, or if "
                       "they are needed, end its line with // check: ignore"));
    }

    const LoadedGrammar& loaded_;
    compiler::Problems& problems_;
};

} // namespace

void check_regexes(const LoadedGrammar& loaded, compiler::Problems& problems) {
    RegexChecker checker(loaded, problems);
    walk_grammar(loaded.grammar, [&](const ir::Expr& expr) { checker.check_terminal(*expr); });
    std::set<const compiler::Expression*> seen;
    walk_types(loaded.grammar, [&](const compiler::NodeType& type, const ir::Expr&) {
        if (type.ast && seen.insert(type.ast.get()).second)
            checker.check_searches(type.ast->root);
    });
}

} // namespace pegvm::workbench
