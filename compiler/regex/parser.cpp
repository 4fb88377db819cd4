#include "compiler/regex/parser.hpp"

#include "compiler/regex/scanner.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace pegvm::compiler::regex {
namespace {

struct Flags {
    bool ignore_case = false;
    bool multiline = false;
    bool dot_all = false;

    void set(char32_t letter, bool value) {
        if (letter == 'i')
            ignore_case = value;
        else if (letter == 'm')
            multiline = value;
        else if (letter == 's')
            dot_all = value;
    }
};

// Groups by their numbers, which start at 1.
struct Groups {
    std::uint64_t count = 0;
    std::map<std::string, std::vector<std::uint64_t>> named;
    std::set<std::uint64_t> numbers_used;
    std::set<std::string> names_used;

    // The groups that need a capture, each with its index.
    std::map<std::uint64_t, std::uint32_t> captures() const {
        std::map<std::uint64_t, std::uint32_t> indexes;
        for (const std::uint64_t number : numbers_used)
            if (number <= count)
                indexes[number];
        for (const auto& [name, numbers] : named)
            if (names_used.contains(name))
                for (const std::uint64_t number : numbers)
                    indexes[number];
        std::uint32_t next = 0;
        for (auto& [number, index] : indexes)
            index = next++;
        return indexes;
    }
};

struct Bounds {
    std::uint64_t min;
    std::uint64_t max;
};

CodePointSet line_characters() {
    return ~CodePointSet({{'\n', '\n'}, {'\r', '\r'}, {0x2028, 0x2029}});
}

Term word_boundary(bool ignore_case, bool negated) {
    const Term word = set(word_characters(ignore_case));
    return choice({sequence({look(word, true, false), look(word, false, !negated)}),
                   sequence({look(word, true, true), look(word, false, negated)})});
}

class Parser {
public:
    // A backreference may come before its group, so a regex that has one is read twice. The second time,
    // `all_groups` is what the first found.
    Parser(Scanner body, Flags flags, const Groups* all_groups)
        : scanner_(body), flags_(flags), all_groups_(all_groups) {
        if (all_groups != nullptr)
            captures_ = all_groups->captures();
    }

    Term parse() {
        Term root = parse_alternatives();
        if (const std::size_t from = scanner_.offset(); scanner_.take(")"))
            scanner_.fail("a bracket closes no group", from);
        return root;
    }
    const Groups& groups() const { return groups_; }

private:
    // The groups in the finished alternatives of a choice that is still open.
    struct EarlierAlternatives {
        std::uint64_t after;
        std::uint64_t last;
    };

    Term parse_alternatives() {
        open_choices_.push_back({groups_.count, groups_.count});
        std::vector<Term> alternatives;
        do {
            open_choices_.back().last = groups_.count;
            std::vector<Term> parts;
            while (!scanner_.at_end() && !scanner_.sees("|") && !scanner_.sees(")"))
                parts.push_back(parse_term());
            alternatives.push_back(sequence(parts));
        } while (scanner_.take("|"));
        open_choices_.pop_back();
        return choice(alternatives);
    }

    Term parse_term() {
        if (Term assertion = parse_assertion())
            return assertion;
        Term atom = parse_atom();
        const std::optional<Bounds> bounds = parse_quantifier();
        if (!bounds)
            return atom;
        // No input is long enough to tell larger counts apart.
        const auto min = static_cast<std::uint32_t>(std::min<std::uint64_t>(bounds->min, unbounded - 1));
        const auto max = static_cast<std::uint32_t>(std::min<std::uint64_t>(bounds->max, unbounded));
        return repeat(std::move(atom), min, max, scanner_.take("?"));
    }

    // The terms that take no quantifier.
    Term parse_assertion() {
        const std::size_t from = scanner_.offset();
        const auto edge = [&](bool behind) {
            return look(set(flags_.multiline ? line_characters() : CodePointSet::all()), behind, true);
        };
        if (scanner_.take("^"))
            return flags_.multiline || lookbehind_depth_ > 0 ? edge(true) : make({.kind = TermKind::start});
        if (scanner_.take("$"))
            return edge(false);
        if (const bool negated = scanner_.take("\\B"); negated || scanner_.take("\\b"))
            return word_boundary(flags_.ignore_case, negated);
        if (const bool negated = scanner_.take("(?<!"); negated || scanner_.take("(?<=")) {
            ++lookbehind_depth_;
            Term body = parse_group_body(from);
            --lookbehind_depth_;
            return look(std::move(body), true, negated);
        }
        return nullptr;
    }

    Term parse_atom() {
        const std::size_t from = scanner_.offset();
        if (parse_quantifier())
            scanner_.fail("a quantifier has nothing to repeat", from);
        if (scanner_.take("."))
            return set(flags_.dot_all ? CodePointSet::all() : line_characters());
        if (scanner_.take("("))
            return parse_group(from);
        if (Term backreference = parse_backreference())
            return backreference;
        return set(scanner_.take_set(flags_.ignore_case));
    }

    // A brace that does not begin a well-formed count is an ordinary character.
    std::optional<Bounds> parse_quantifier() {
        const std::size_t from = scanner_.offset();
        if (scanner_.take("*"))
            return Bounds{0, UINT64_MAX};
        if (scanner_.take("+"))
            return Bounds{1, UINT64_MAX};
        if (scanner_.take("?"))
            return Bounds{0, 1};
        if (const auto min = scanner_.take("{") ? scanner_.take_number() : std::nullopt) {
            const std::uint64_t max = scanner_.take(",") ? scanner_.take_number().value_or(UINT64_MAX) : *min;
            if (scanner_.take("}")) {
                if (*min > max)
                    scanner_.fail("a count is out of order", from);
                return Bounds{*min, max};
            }
        }
        scanner_.rewind(from);
        return std::nullopt;
    }

    Term parse_group(std::size_t from) {
        if (const bool negated = scanner_.take("?!"); negated || scanner_.take("?="))
            return look(parse_group_body(from), false, negated);
        if (scanner_.take("?<")) {
            name_next_group(scanner_.take_group_name(from), from);
        } else if (scanner_.take("?")) {
            const Flags outer = flags_;
            parse_modifiers(from);
            Term body = parse_group_body(from);
            flags_ = outer;
            return body;
        }
        const auto capture = captures_.find(++groups_.count);
        Term body = parse_group_body(from);
        if (capture == captures_.end())
            return body;
        return make({.kind = TermKind::capture, .parts = {std::move(body)}, .group = capture->second});
    }

    // What lies between `(?` and `:`, such as `i-s`.
    void parse_modifiers(std::size_t from) {
        std::u32string seen;
        while (!scanner_.take(":")) {
            const char32_t letter = scanner_.at_end() ? 0 : scanner_.take_character();
            if (std::u32string_view(U"ims-").find(letter) == seen.npos || seen.find(letter) != seen.npos)
                scanner_.fail("ECMAScript has no such kind of group", from);
            seen += letter;
            flags_.set(letter, seen.find('-') == seen.npos);
        }
        if (seen == U"-")
            scanner_.fail("ECMAScript has no such kind of group", from);
    }

    Term parse_group_body(std::size_t from) {
        if (open_choices_.size() > max_group_nesting)
            scanner_.fail("groups nest more than " + std::to_string(max_group_nesting) + " deep", from);
        Term body = parse_alternatives();
        if (!scanner_.take(")"))
            scanner_.fail("a group is not closed by \")\"", from);
        return body;
    }

    // Groups may share a name only if they are in different alternatives.
    void name_next_group(const std::string& name, std::size_t from) {
        std::vector<std::uint64_t>& numbers = groups_.named[name];
        const auto holds_namesake = [&](const EarlierAlternatives& earlier) {
            return numbers.back() > earlier.after && numbers.back() <= earlier.last;
        };
        if (!numbers.empty() && std::none_of(open_choices_.begin(), open_choices_.end(), holds_namesake))
            scanner_.fail("a group name is used twice", from);
        numbers.push_back(groups_.count + 1);
    }

    Term parse_backreference() {
        const std::size_t from = scanner_.offset();
        if (scanner_.take("\\k<"))
            return refer_to_name(scanner_.take_group_name(from), from);
        if (const auto number =
                !scanner_.sees("\\0") && scanner_.take("\\") ? scanner_.take_number() : std::nullopt) {
            groups_.numbers_used.insert(*number);
            if (all_groups_ == nullptr)
                return empty();
            if (*number <= all_groups_->count)
                return refer_to(*number);
            // A longer number is an octal escape.
            if (*number < 10)
                scanner_.fail("there is no such group", from);
        }
        scanner_.rewind(from);
        return nullptr;
    }

    Term refer_to_name(const std::string& name, std::size_t from) {
        groups_.names_used.insert(name);
        if (all_groups_ == nullptr)
            return empty();
        const auto found = all_groups_->named.find(name);
        if (found == all_groups_->named.end())
            scanner_.fail("there is no such group", from);
        // At most one of the groups with this name has captured anything.
        std::vector<Term> references;
        for (const std::uint64_t number : found->second)
            references.push_back(refer_to(number));
        return sequence(references);
    }

    Term refer_to(std::uint64_t number) const {
        return make({.kind = TermKind::backreference,
                     .group = captures_.at(number),
                     .ignore_case = flags_.ignore_case});
    }

    Scanner scanner_;
    Flags flags_;
    const Groups* all_groups_;
    std::map<std::uint64_t, std::uint32_t> captures_;
    Groups groups_;
    std::vector<EarlierAlternatives> open_choices_;
    std::size_t lookbehind_depth_ = 0;
};

Flags parse_flags(std::string_view letters) {
    Flags flags;
    for (std::size_t i = 0; i < letters.size(); ++i) {
        if (std::string_view("dgimsuy").find(letters[i]) == std::string_view::npos)
            throw SyntaxError{"a flag must be one of d, g, i, m, s, u and y",
                              vm::first_character(letters.substr(i))};
        if (letters.find(letters[i]) != i)
            throw SyntaxError{"a flag is given twice", letters.substr(i, 1)};
        flags.set(letters[i], true);
    }
    return flags;
}

} // namespace

Term parse(std::string_view body, std::string_view flags, vm::Alphabet alphabet) {
    if (const std::size_t invalid = vm::find_invalid_utf8(body); invalid != std::string_view::npos)
        throw SyntaxError{"a byte is not UTF-8", body.substr(invalid, 1)};
    const Flags initial = parse_flags(flags);
    Parser first(Scanner(body, alphabet), initial, nullptr);
    const Term root = first.parse();
    const Groups& groups = first.groups();
    return groups.numbers_used.empty() && groups.names_used.empty()
               ? root
               : Parser(Scanner(body, alphabet), initial, &groups).parse();
}

} // namespace pegvm::compiler::regex
