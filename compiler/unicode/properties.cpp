#include "compiler/unicode/properties.hpp"

#include <unicode/uchar.h>
#include <unicode/uniset.h>

#include <algorithm>
#include <array>
#include <string>

namespace pegvm::compiler::unicode {
namespace {

using vm::CodePointSet;

// The binary properties that ECMAScript has. ICU has more, and some of those are sets of strings.
constexpr std::string_view binary_properties =
    " AHex Alpha Bidi_C Bidi_M Cased CI CWCF CWCM CWKCF CWL CWT CWU Dash Dep DI Dia EBase EComp EMod Emoji "
    "EPres"
    " Ext ExtPict Gr_Base Gr_Ext Hex IDC Ideo IDS IDSB IDST Join_C LOE Lower Math NChar Pat_Syn Pat_WS QMark"
    " Radical RI SD STerm Term UIdeo Upper VS WSpace XIDC XIDS ";

// ICU finds a name whatever its case, spaces and hyphens. ECMAScript wants one of Unicode's spellings.
template <class Spelling>
bool is_spelt_exactly(const std::string& name, const Spelling& spelling) {
    // Unicode gives a few names a third spelling, such as `space` and `Qaai`, and none a fourth.
    return std::ranges::any_of(std::array{0, 1, 2}, [&](int choice) {
        const char* spelt = spelling(static_cast<UPropertyNameChoice>(choice));
        return spelt != nullptr && name == spelt;
    });
}

UProperty find_property(const std::string& name) {
    const UProperty property = u_getPropertyEnum(name.c_str());
    const auto spelling = [&](UPropertyNameChoice choice) { return u_getPropertyName(property, choice); };
    return is_spelt_exactly(name, spelling) ? property : UCHAR_INVALID_CODE;
}

std::optional<CodePointSet> with_value(UProperty property, std::int32_t value) {
    icu::UnicodeSet set;
    UErrorCode status = U_ZERO_ERROR;
    set.applyIntPropertyValue(property, value, status);
    if (status == U_MEMORY_ALLOCATION_ERROR)
        throw std::bad_alloc();
    if (U_FAILURE(status))
        return std::nullopt;
    std::vector<CodePointSet::Range> ranges(set.getRangeCount());
    for (std::int32_t i = 0; i < set.getRangeCount(); ++i)
        ranges[i] = {static_cast<char32_t>(set.getRangeStart(i)), static_cast<char32_t>(set.getRangeEnd(i))};
    return CodePointSet(std::move(ranges));
}

std::optional<CodePointSet> with_named_value(UProperty property, const std::string& name) {
    const UProperty owner_of_names = property == UCHAR_SCRIPT_EXTENSIONS ? UCHAR_SCRIPT : property;
    const std::int32_t value = u_getPropertyValueEnum(owner_of_names, name.c_str());
    const auto spelling = [&](UPropertyNameChoice choice) {
        return u_getPropertyValueName(owner_of_names, value, choice);
    };
    if (value == UCHAR_INVALID_CODE || !is_spelt_exactly(name, spelling))
        return std::nullopt;
    std::optional<CodePointSet> members = with_value(property, value);
    // ICU also knows codes of ISO 15924 that no character has, such as Jpan.
    return owner_of_names == UCHAR_SCRIPT && members && members->empty() ? std::nullopt : members;
}

std::optional<CodePointSet> with_lone_name(const std::string& name) {
    if (name == "Any")
        return CodePointSet::all();
    if (name == "ASCII")
        return CodePointSet::range(0, 0x7F);
    if (name == "Assigned")
        return with_value(UCHAR_GENERAL_CATEGORY_MASK, static_cast<std::int32_t>(~U_GC_CN_MASK));
    if (auto category = with_named_value(UCHAR_GENERAL_CATEGORY_MASK, name))
        return category;
    const UProperty property = find_property(name);
    const char* short_name = u_getPropertyName(property, U_SHORT_PROPERTY_NAME);
    const bool binary = short_name != nullptr &&
                        binary_properties.find(" " + std::string(short_name) + " ") != std::string_view::npos;
    return binary ? with_value(property, 1) : std::nullopt;
}

bool is_capitalised(std::string_view capitals, const char* name) {
    return name != nullptr && std::ranges::equal(capitals, std::string_view(name), {}, {}, [](char letter) {
               return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 0x20) : letter;
           });
}

// ICU lacks the contributory properties, such as Other_Alphabetic. Each is computed as the main property less
// the other parts of its definition.
std::optional<CodePointSet> contributory_set(std::string_view capitals) {
    struct Contribution {
        std::string_view name;
        UProperty whole;
        std::uint32_t categories;
        UProperty other = UCHAR_INVALID_CODE;
    };
    static const Contribution contributions[] = {
        {"OTHER_ALPHABETIC", UCHAR_ALPHABETIC, U_GC_L_MASK | U_GC_NL_MASK},
        {"OTHER_DEFAULT_IGNORABLE_CODE_POINT", UCHAR_DEFAULT_IGNORABLE_CODE_POINT, U_GC_CF_MASK,
         UCHAR_VARIATION_SELECTOR},
        {"OTHER_GRAPHEME_EXTEND", UCHAR_GRAPHEME_EXTEND, U_GC_ME_MASK | U_GC_MN_MASK},
        {"OTHER_ID_CONTINUE", UCHAR_ID_CONTINUE, U_GC_MN_MASK | U_GC_MC_MASK | U_GC_ND_MASK | U_GC_PC_MASK,
         UCHAR_ID_START},
        {"OTHER_ID_START", UCHAR_ID_START, U_GC_L_MASK | U_GC_NL_MASK},
        {"OTHER_LOWERCASE", UCHAR_LOWERCASE, U_GC_LL_MASK},
        {"OTHER_MATH", UCHAR_MATH, U_GC_SM_MASK},
        {"OTHER_UPPERCASE", UCHAR_UPPERCASE, U_GC_LU_MASK},
    };
    const auto* found = std::ranges::find(contributions, capitals, &Contribution::name);
    if (found == std::end(contributions))
        return std::nullopt;
    const auto members = [](UProperty property, std::uint32_t value) {
        return with_value(property, static_cast<std::int32_t>(value)).value_or(CodePointSet());
    };
    return members(found->whole, 1) - members(UCHAR_GENERAL_CATEGORY_MASK, found->categories) -
           members(found->other, 1);
}

} // namespace

std::optional<CodePointSet> set_named_in_capitals(std::string_view name) {
    const std::string capitals(name);
    if (const UProperty property = u_getPropertyEnum(capitals.c_str());
        property >= UCHAR_BINARY_START && property < UCHAR_INT_START &&
        is_capitalised(name, u_getPropertyName(property, U_LONG_PROPERTY_NAME)))
        return with_value(property, 1);
    for (const UProperty property : {UCHAR_GENERAL_CATEGORY_MASK, UCHAR_SCRIPT}) {
        const char* spelt = u_getPropertyValueName(
            property, u_getPropertyValueEnum(property, capitals.c_str()), U_LONG_PROPERTY_NAME);
        if (is_capitalised(name, spelt))
            return with_named_value(property, spelt);
    }
    return contributory_set(name);
}

std::optional<CodePointSet> property_set(std::string_view name) {
    if (name.find('\0') != std::string_view::npos)
        return std::nullopt;
    const std::size_t equals = name.find('=');
    if (equals == std::string_view::npos)
        return with_lone_name(std::string(name));
    const std::string value(name.substr(equals + 1));
    switch (const UProperty property = find_property(std::string(name.substr(0, equals)))) {
    case UCHAR_GENERAL_CATEGORY: return with_named_value(UCHAR_GENERAL_CATEGORY_MASK, value);
    case UCHAR_SCRIPT:
    case UCHAR_SCRIPT_EXTENSIONS: return with_named_value(property, value);
    default: return std::nullopt;
    }
}

CodePointSet case_sensitive_characters() {
    return with_value(UCHAR_CASE_SENSITIVE, 1).value_or(CodePointSet::all());
}

} // namespace pegvm::compiler::unicode
