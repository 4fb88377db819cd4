#include "compiler/unicode/properties.hpp"

#include <unicode/uchar.h>
#include <unicode/uniset.h>

#include <string>

namespace pegvm::compiler::unicode {
namespace {

using vm::CodePointSet;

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
    return value == UCHAR_INVALID_CODE ? std::nullopt : with_value(property, value);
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
    const UProperty property = u_getPropertyEnum(name.c_str());
    const bool binary = property >= UCHAR_BINARY_START && property < UCHAR_INT_START;
    return binary ? with_value(property, 1) : std::nullopt;
}

} // namespace

std::optional<CodePointSet> property_set(std::string_view name) {
    if (name.find('\0') != std::string_view::npos)
        return std::nullopt;
    const std::size_t equals = name.find('=');
    if (equals == std::string_view::npos)
        return with_lone_name(std::string(name));
    const std::string value(name.substr(equals + 1));
    switch (const UProperty property = u_getPropertyEnum(std::string(name.substr(0, equals)).c_str())) {
    case UCHAR_GENERAL_CATEGORY: return with_named_value(UCHAR_GENERAL_CATEGORY_MASK, value);
    case UCHAR_SCRIPT:
    case UCHAR_SCRIPT_EXTENSIONS: return with_named_value(property, value);
    default: return std::nullopt;
    }
}

} // namespace pegvm::compiler::unicode
