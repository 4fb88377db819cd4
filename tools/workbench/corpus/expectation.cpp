#include "tools/workbench/corpus/expectation.hpp"

#include "vm/text/printable.hpp"
#include "vm/value/number_text.hpp"

#include <pegvm/tree_output.hpp>

#include <algorithm>

namespace pegvm::workbench {
namespace {

constexpr std::string_view error_mark = "error ";
constexpr std::size_t line_width = 100;
constexpr std::size_t deepest_indent = 30;

// JSON's strings, punctuation and words, without the spaces between them.
std::vector<std::string_view> tokens_of(std::string_view json) {
    constexpr std::string_view punctuation = "[]{},:";
    std::vector<std::string_view> tokens;
    for (std::size_t at = 0, end = 0;
         (at = json.find_first_not_of(" \t\n", end)) != std::string_view::npos;) {
        end = at + 1;
        if (json[at] == '"') {
            while (end < json.size() && json[end] != '"')
                end += json[end] == '\\' ? 2 : 1;
            ++end;
        } else if (punctuation.find(json[at]) == std::string_view::npos) {
            end = json.find_first_of(" \t\n\"[]{},:", end);
        }
        tokens.push_back(json.substr(at, end - at));
    }
    return tokens;
}

int nesting_of(std::string_view token) {
    return token == "[" || token == "{" ? 1 : token == "]" || token == "}" ? -1 : 0;
}

// An array or object stays on its line if it fits, and otherwise has a line for each part.
Lines laid_out(std::string_view json) {
    const std::vector<std::string_view> tokens = tokens_of(json);
    Lines lines(1);
    std::size_t depth = 0;
    const auto break_line = [&] { lines.emplace_back(2 * std::min(depth, deepest_indent), ' '); };
    const auto spaced = [](std::string_view token) {
        return std::string(token) + (token == "," || token == ":" ? " " : "");
    };
    for (std::size_t index = 0; index < tokens.size(); ++index) {
        const std::string_view token = tokens[index];
        if (nesting_of(token) > 0) {
            std::string whole = lines.back();
            std::size_t end = index;
            int open = 0;
            do {
                open += nesting_of(tokens[end]);
                whole += spaced(tokens[end++]);
            } while (open > 0 && end < tokens.size() && (whole.size() < line_width || end == index + 1));
            if (open == 0) {
                lines.back() = std::move(whole);
                index = end - 1;
                continue;
            }
            ++depth;
        } else if (nesting_of(token) < 0 && depth > 0) {
            --depth;
            break_line();
        }
        const bool ends_line = token == "," || nesting_of(token) > 0;
        lines.back() += ends_line ? std::string(token) : spaced(token);
        if (ends_line)
            break_line();
    }
    return lines;
}

std::string as_one_text(const Lines& lines) {
    std::string text;
    for (const std::string& line : lines)
        text += line + "\n";
    return text;
}

bool token_meets(std::string_view actual, std::string_view expected) {
    constexpr std::string_view integer_characters = "-0123456789";
    return actual == expected ||
           (expected.find_first_not_of(integer_characters) == std::string_view::npos &&
            actual.find_first_not_of(integer_characters) != std::string_view::npos &&
            vm::read_number(actual).as_double() == vm::read_number(expected).as_double());
}

bool error_meets(std::string_view actual, std::string_view expected) {
    constexpr std::string_view offset = " (offset ";
    const auto cause = [&](std::string_view error) {
        return error.substr(
            0, std::min({error.rfind(", found "), error.find(": unexpected "), error.rfind(offset)}));
    };
    return actual.rfind(offset) != std::string_view::npos &&
           expected.rfind(offset) == std::string_view::npos && cause(actual) == cause(expected);
}

Actual failure(const Result& result) {
    return {{std::string(error_mark) + vm::printable(to_string(result.errors[0]))},
            result.status == Status::limit_reached};
}

} // namespace

Actual outcome_of(Parser& parser, std::string_view input, bool as_tree) {
    if (!as_tree) {
        const ValueResult result = parser.parse_value(input);
        return result ? Actual{laid_out(to_json(result.value))} : failure(result);
    }
    const TreeResult result = parser.parse_tree(input);
    if (!result)
        return failure(result);
    Lines lines(1);
    const auto add = [&](std::string_view piece) {
        for (const char character : piece) {
            if (character == '\n')
                lines.emplace_back();
            else
                lines.back() += character;
        }
    };
    write_outline(result.root, add, Positions::none);
    return {lines};
}

Lines normal_form(const Lines& expected, bool as_tree) {
    if (as_tree || expected.empty() || expected[0].starts_with(error_mark))
        return expected;
    return laid_out(as_one_text(expected));
}

bool meets(const Lines& actual, const Lines& expected, bool as_tree) {
    if (actual == expected || expected.empty())
        return actual == expected;
    if (actual[0].starts_with(error_mark))
        return expected.size() == 1 && error_meets(actual[0], expected[0]);
    return !as_tree &&
           std::ranges::equal(tokens_of(as_one_text(actual)), tokens_of(as_one_text(expected)), token_meets);
}

std::string difference(const Lines& expected, const Lines& actual) {
    constexpr std::size_t context = 2;
    const std::size_t shorter = std::min(expected.size(), actual.size());
    std::size_t head = 0, tail = 0;
    while (head < shorter && expected[head] == actual[head])
        ++head;
    while (head + tail < shorter && expected[expected.size() - 1 - tail] == actual[actual.size() - 1 - tail])
        ++tail;
    std::string text;
    const auto add = [&](const char* mark, const Lines& lines, std::size_t first, std::size_t end) {
        for (; first < end; ++first)
            text += mark + vm::printable(lines[first]) + "\n";
    };
    add("    ", actual, head - std::min(head, context), head);
    add("  - ", expected, head, expected.size() - tail);
    add("  + ", actual, head, actual.size() - tail);
    add("    ", actual, actual.size() - tail, actual.size() - tail + std::min(tail, context));
    return text;
}

} // namespace pegvm::workbench
