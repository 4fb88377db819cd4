#include "compiler/notations/pest/built_ins.hpp"

#include "compiler/notations/building.hpp"
#include "compiler/regex/regex.hpp"
#include "compiler/unicode/properties.hpp"

#include <algorithm>

namespace pegvm::compiler::pest {
namespace {

constexpr std::string_view keywords[] = {"ANY",      "SOI", "EOI",     "DROP", "PEEK",
                                         "PEEK_ALL", "POP", "POP_ALL", "PUSH", "PUSH_LITERAL"};

struct AsciiClass {
    std::string_view name;
    // The first and the last character of each range.
    std::string_view ranges;
    std::string_view description;
};

constexpr AsciiClass ascii_classes[] = {
    {"ASCII_DIGIT", "09", "a digit"},
    {"ASCII_NONZERO_DIGIT", "19", "a digit from 1 to 9"},
    {"ASCII_BIN_DIGIT", "01", "a binary digit"},
    {"ASCII_OCT_DIGIT", "07", "an octal digit"},
    {"ASCII_HEX_DIGIT", "09afAF", "a hexadecimal digit"},
    {"ASCII_ALPHA_LOWER", "az", "a lowercase letter"},
    {"ASCII_ALPHA_UPPER", "AZ", "an uppercase letter"},
    {"ASCII_ALPHA", "azAZ", "a letter"},
    {"ASCII_ALPHANUMERIC", "azAZ09", "a letter or digit"},
    {"ASCII", {"\0\x7F", 2}, "an ASCII character"},
};

CodePointSet members_of(const AsciiClass& ascii) {
    std::vector<CodePointSet::Range> ranges;
    for (std::size_t at = 0; at < ascii.ranges.size(); at += 2)
        ranges.push_back(
            {static_cast<char32_t>(ascii.ranges[at]), static_cast<char32_t>(ascii.ranges[at + 1])});
    return CodePointSet(std::move(ranges));
}

ir::Expr start_of_input(Location location) {
    constexpr std::string_view no_character_before = "(?<![^])";
    Problems none;
    const std::shared_ptr<const Regex> regex = parse_regex(no_character_before, "", location, none);
    return ir::make({.kind = ir::Kind::regex,
                     .location = location,
                     .text = "/" + std::string(no_character_before) + "/",
                     .regex = regex,
                     .pattern = compile_regex(*regex)});
}

ir::Expr stack_operation(std::string_view name, Location location) {
    using enum vm::Access::Action;
    const auto in_turn = [&](std::initializer_list<vm::Access::Action> actions) {
        std::vector<ir::Expr> steps;
        for (const vm::Access::Action action : actions)
            steps.push_back(ir::expect_state({action}, stack_name, location));
        return ir::make(ir::Kind::sequence, std::move(steps), location);
    };
    return name == "PEEK"       ? in_turn({bound, same})
           : name == "POP"      ? in_turn({bound, same, pop})
           : name == "DROP"     ? in_turn({pop})
           : name == "PEEK_ALL" ? in_turn({same_all})
           : name == "POP_ALL"  ? in_turn({same_all, clear})
                                : nullptr;
}

} // namespace

bool is_keyword(std::string_view name) {
    return name == "_" || std::ranges::count(keywords, name) > 0;
}

ir::Expr built_in(std::string_view name, Location location) {
    if (name == "ANY")
        return ir::expect({"any character"}, one_of(CodePointSet::all(), location));
    if (name == "SOI")
        return ir::expect({"start of input"}, start_of_input(location));
    if (name == "EOI")
        return ir::expect({"end of input"},
                          ir::make(ir::Kind::not_ahead, {one_of(CodePointSet::all(), location)}, location));
    if (is_keyword(name))
        return stack_operation(name, location);
    // The choice has no source location, since the author did not write it. Its last literal has one for
    // warnings.
    if (name == "NEWLINE")
        return ir::make({.kind = ir::Kind::expect,
                         .location = location,
                         .parts = {ir::make(ir::Kind::choice, {ir::literal("\n"), ir::literal("\r\n"),
                                                               ir::literal("\r", location)})},
                         .expected = {"a line break"}});
    if (const auto* ascii = std::ranges::find(ascii_classes, name, &AsciiClass::name);
        ascii != std::end(ascii_classes))
        return ir::expect({std::string(ascii->description)}, one_of(members_of(*ascii), location));
    std::optional<CodePointSet> property = unicode::set_named_in_capitals(name);
    return property ? ir::expect({std::string(name)}, one_of(std::move(*property), location)) : nullptr;
}

std::vector<std::string_view> built_in_names() {
    std::vector<std::string_view> names(std::begin(keywords), std::end(keywords));
    names.emplace_back("NEWLINE");
    for (const AsciiClass& ascii : ascii_classes)
        names.push_back(ascii.name);
    return names;
}

} // namespace pegvm::compiler::pest
