#include "compiler/unicode/case_folding.hpp"

#include "compiler/unicode/properties.hpp"

#include <unicode/locid.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <map>

namespace pegvm::compiler::unicode {
namespace {

using vm::CaseFold;
using vm::CodePointSet;

constexpr char32_t long_s = 0x17F;

// Every folding that involves ASCII. Most grammars need no more, and are spared a scan of ICU's tables.
const std::vector<CaseFold>& ascii_case_folds() {
    static const std::vector<CaseFold> folds = [] {
        constexpr char32_t kelvin_sign = 0x212A;
        std::vector<CaseFold> list = {{long_s, 's'}, {kelvin_sign, 'k'}};
        for (char32_t letter = 'A'; letter <= 'Z'; ++letter)
            list.push_back({letter, letter - 'A' + 'a'});
        return list;
    }();
    return folds;
}

using UpperCaseGroups = std::map<icu::UnicodeString, std::vector<CodePointSet::Range>>;

icu::UnicodeString upper_case(char32_t character) {
    return icu::UnicodeString(static_cast<UChar32>(character)).toUpper(icu::Locale::getRoot());
}

UpperCaseGroups group_by_upper_case(const CodePointSet& characters) {
    UpperCaseGroups groups;
    for (const CodePointSet::Range& range : characters.ranges())
        for (char32_t character = range.first; character <= range.last; ++character)
            groups[upper_case(character)].push_back({character, character});
    return groups;
}

// As with case folding, ASCII characters need no scan of ICU's tables.
const UpperCaseGroups& upper_case_groups(bool for_ascii) {
    if (for_ascii) {
        constexpr char32_t dotless_i = 0x131;
        static const UpperCaseGroups ascii = group_by_upper_case(
            CodePointSet({{'A', 'Z'}, {'a', 'z'}, {dotless_i, dotless_i}, {long_s, long_s}}));
        return ascii;
    }
    static const UpperCaseGroups all = group_by_upper_case(case_sensitive_characters());
    return all;
}

} // namespace

const std::vector<CaseFold>& case_folds() {
    static const std::vector<CaseFold> folds = [] {
        const CodePointSet cased = case_sensitive_characters();
        std::vector<CaseFold> list;
        for (const CodePointSet::Range& range : cased.ranges()) {
            for (char32_t from = range.first; from <= range.last; ++from) {
                const auto to =
                    static_cast<char32_t>(u_foldCase(static_cast<UChar32>(from), U_FOLD_CASE_DEFAULT));
                if (to != from)
                    list.push_back({from, to});
            }
        }
        return list;
    }();
    return folds;
}

CodePointSet with_other_cases(const CodePointSet& set) {
    const bool ascii = set.empty() || set.ranges().back().last < 0x80;
    const std::vector<CaseFold>& folds = ascii ? ascii_case_folds() : case_folds();
    std::vector<CodePointSet::Range> ranges = set.ranges();
    for (const CaseFold& fold : folds)
        if (set.has(fold.from))
            ranges.push_back({fold.to, fold.to});
    const CodePointSet with_folded(ranges);
    for (const CaseFold& fold : folds)
        if (with_folded.has(fold.to))
            ranges.push_back({fold.from, fold.from});
    return CodePointSet(std::move(ranges));
}

CodePointSet with_same_upper_case(char32_t character) {
    const UpperCaseGroups& groups = upper_case_groups(character < 0x80);
    const auto group = groups.find(upper_case(character));
    return group == groups.end() ? CodePointSet::of(character) : CodePointSet(group->second);
}

} // namespace pegvm::compiler::unicode
