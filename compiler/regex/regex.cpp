#include "compiler/regex/regex.hpp"

#include "compiler/regex/dfa_builder.hpp"
#include "compiler/regex/nfa_builder.hpp"
#include "compiler/regex/parser.hpp"
#include "compiler/regex/possessive.hpp"
#include "compiler/regex/scanner.hpp"
#include "compiler/regex/simplify.hpp"
#include "vm/regex/automaton.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using regex::Term;

std::string excerpt(std::string_view text) {
    constexpr std::size_t max_bytes = 80;
    if (text.size() <= max_bytes)
        return vm::printable(text);
    std::size_t size = max_bytes;
    while (size > 0 && vm::is_continuation(vm::bytes_of(text)[size]))
        --size;
    return vm::printable(text.substr(0, size)) + "...";
}

vm::Automaton nondeterministic_automaton(const Term& root) {
    if (!regex::fits_linear_engines(root))
        return {.engine = vm::RegexEngine::backtracker, .nfa = regex::build_backtracking_nfa(root)};
    return {.engine = vm::RegexEngine::pike_vm, .nfa = regex::build_linear_nfa(root)};
}

vm::Automaton fastest_automaton(const Term& root) {
    vm::Automaton automaton = nondeterministic_automaton(root);
    if (automaton.engine == vm::RegexEngine::pike_vm)
        if (std::optional<vm::Dfa> dfa = regex::build_dfa(automaton.nfa))
            return {.engine = vm::RegexEngine::dfa, .dfa = *std::move(dfa)};
    return automaton;
}

} // namespace

std::shared_ptr<const Regex> parse_regex(std::string_view body, std::string_view flags, Location location,
                                         Problems& problems, vm::Alphabet alphabet) {
    try {
        return std::make_shared<const Regex>(Regex{regex::parse(body, flags, alphabet)});
    } catch (const regex::SyntaxError& error) {
        problems.error(location, "invalid regex /" + excerpt(body) + "/" + excerpt(flags) + " at \"" +
                                     excerpt(error.fragment) + "\": " + error.reason);
        return nullptr;
    }
}

Pattern compile_regex(const Regex& regex) {
    const Term root = regex::simplify(regex.root);
    if (Pattern possessive = regex::possessive_pattern(root))
        return possessive;
    return pattern::automaton(std::make_shared<const vm::Automaton>(fastest_automaton(root)),
                              regex::first_characters(root).lead_bytes(), root->nullable());
}

Pattern compile_exclusion(const Regex& regex) {
    const Term root = regex::simplify(regex.root);
    if (root->min_length == root->max_length)
        return compile_regex(regex);
    PatternNode longest =
        *pattern::automaton(std::make_shared<const vm::Automaton>(nondeterministic_automaton(root)),
                            regex::first_characters(root).lead_bytes(), root->nullable());
    longest.within_except = true;
    // A faster test comes first, and rejects most texts. That test does not stop at the end of the excepted
    // text, so it covers only the terms before the first one of unbounded length.
    std::vector<Term> head = root->kind == regex::TermKind::sequence ? root->parts : std::vector{root};
    head.erase(std::ranges::find_if(head, [](const Term& part) { return part->max_length == unbounded; }),
               head.end());
    return pattern::sequence(
        {pattern::ahead(compile_regex({regex::sequence(head)})), pattern::make(std::move(longest))});
}

std::shared_ptr<const vm::Automaton> compile_search(const Regex& regex) {
    const Term skipped = regex::repeat(regex::set(CodePointSet::all()), 0, unbounded, true);
    return std::make_shared<const vm::Automaton>(
        fastest_automaton(regex::simplify(regex::sequence({skipped, regex.root}))));
}

bool may_match_empty(const Regex& regex) {
    return regex.root->nullable();
}

bool needs_backtracking(const Regex& regex) {
    const Term root = regex::simplify(regex.root);
    return !regex::fits_linear_engines(root) && regex::possessive_pattern(root) == nullptr;
}

} // namespace pegvm::compiler
