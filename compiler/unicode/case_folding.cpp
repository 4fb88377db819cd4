#include "compiler/unicode/case_folding.hpp"

#include "compiler/unicode/properties.hpp"

#include <unicode/uchar.h>

namespace pegvm::compiler::unicode {
namespace {

using vm::CaseFold;
using vm::CodePointSet;

// Every folding that involves ASCII. Most grammars need no more, and are spared a scan of ICU's tables.
const std::vector<CaseFold>& ascii_case_folds() {
    static const std::vector<CaseFold> folds = [] {
        constexpr char32_t long_s = 0x17F;
        constexpr char32_t kelvin_sign = 0x212A;
        std::vector<CaseFold> list = {{long_s, 's'}, {kelvin_sign, 'k'}};
        for (char32_t letter = 'A'; letter <= 'Z'; ++letter)
            list.push_back({letter, letter - 'A' + 'a'});
        return list;
    }();
    return folds;
}

} // namespace

const std::vector<CaseFold>& case_folds() {
    static const std::vector<CaseFold> folds = [] {
        const CodePointSet cased = property_set("Case_Sensitive").value_or(CodePointSet::all());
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

} // namespace pegvm::compiler::unicode
