#include "tools/workbench/corpus/corpus.hpp"

#include "compiler/support/problems.hpp"
#include "vm/errors/locator.hpp"
#include "vm/text/utf8.hpp"

#include <pegvm/compile.hpp>

#include <algorithm>

namespace pegvm::workbench {
namespace {

// The byte that ends the file's lines. The first line decides, since an input may hold a lone CR.
char line_terminator(std::string_view text) {
    const std::string_view ending = text.substr(std::min(text.find_first_of("\r\n"), text.size()), 2);
    return ending.starts_with('\r') && ending != "\r\n" ? '\r' : '\n';
}

// Each with its ending.
std::vector<std::string_view> split_lines(std::string_view text, char terminator) {
    std::vector<std::string_view> lines;
    for (; !text.empty(); text.remove_prefix(lines.back().size()))
        lines.push_back(text.substr(0, std::min(text.find(terminator), text.size() - 1) + 1));
    return lines;
}

std::string_view trim_end(std::string_view line) {
    return line.substr(0, line.find_last_not_of(" \t\r\n") + 1);
}

std::string_view trim(std::string_view line) {
    return trim_end(line.substr(std::min(line.find_first_not_of(" \t"), line.size())));
}

bool is_rule_of(char mark, std::string_view line) {
    return trim_end(line).size() >= 3 && trim_end(line).find_first_not_of(mark) == std::string_view::npos;
}

bool is_comment(std::string_view line) {
    return trim(line).starts_with("//");
}

bool is_remark(std::string_view line) {
    return trim(line).empty() || is_comment(line);
}

class Reader {
public:
    Reader(const std::string& name, std::string_view text)
        : name_(name), text_(text), terminator_(line_terminator(text)),
          lines_(split_lines(text, terminator_)) {
        // So that there is a place after the last line.
        lines_.push_back(text.substr(text.size()));
    }

    std::vector<Case> run() {
        const std::size_t end = lines_.size() - 1;
        CaseSettings defaults;
        std::size_t line = 0;
        for (; line < end && !is_rule_of('=', lines_[line]); ++line)
            if (!is_remark(lines_[line]) && !read_setting(line, defaults))
                refuse(line, R"(a case begins with a line of "===", and a comment with "//")");
        fence_ = trim_end(lines_[line]);
        std::vector<Case> cases;
        while (line < end) {
            const std::size_t closing = next_fence(line + 1);
            if (closing == end)
                refuse(line, "this title is not closed by another line of " + vm::quote(fence_));
            const std::size_t next = next_fence(closing + 1);
            cases.push_back(read_case(line, closing, next, defaults));
            line = next;
        }
        return cases;
    }

private:
    [[noreturn]] void refuse(std::size_t line, std::string message) const {
        Error error = vm::Locator(text_).error(Error::Kind::grammar,
                                               static_cast<std::size_t>(lines_[line].data() - text_.data()),
                                               std::move(message));
        error.file = name_;
        throw GrammarError({error});
    }

    std::size_t next_fence(std::size_t line) const {
        while (line + 1 < lines_.size() && trim_end(lines_[line]) != fence_)
            ++line;
        return line;
    }

    std::string_view between(std::size_t first, std::size_t end) const {
        return {lines_[first].data(), static_cast<std::size_t>(lines_[end].data() - lines_[first].data())};
    }

    bool read_setting(std::size_t line, CaseSettings& settings) const {
        const std::string_view text = trim(lines_[line]);
        if (!text.starts_with(':'))
            return false;
        const std::string_view key = text.substr(0, text.find_first_of(" \t")),
                               value = trim(text.substr(key.size()));
        std::string* target = key == ":start"    ? &settings.start
                              : key == ":ast"    ? &settings.ast
                              : key == ":output" ? &settings.output
                                                 : nullptr;
        if (target == nullptr || value.empty() || (key == ":output" && value != "ast" && value != "tree"))
            refuse(line, R"(the settings are ":start RULE", ":ast FILE", ":output ast" and ":output tree")");
        *target = value;
        return true;
    }

    Case read_case(std::size_t opening, std::size_t closing, std::size_t end,
                   const CaseSettings& defaults) const {
        Case found{.line = opening + 2,
                   .settings = defaults,
                   .line_ending = terminator_ == '\r'                 ? "\r"
                                  : lines_[closing].ends_with("\r\n") ? "\r\n"
                                                                      : "\n"};
        for (std::size_t line = opening + 1; line < closing; ++line)
            if (!is_remark(lines_[line]) && !read_setting(line, found.settings))
                found.title += (found.title.empty() ? "" : " ") + std::string(trim(lines_[line]));

        // The last divider counts, so that an input may have lines like it.
        std::size_t divider = end - 1;
        while (divider > closing && !is_rule_of('-', lines_[divider]))
            --divider;
        if (divider == closing)
            refuse(opening + 1, R"(this case needs a line of "---" after its input)");
        found.input = between(closing + 1, divider);
        if (!found.input.empty())
            found.input.remove_suffix(found.input.ends_with(found.line_ending) ? found.line_ending.size()
                                                                               : 1);

        while (end > divider + 1 && is_remark(lines_[end - 1]))
            --end;
        std::size_t first = divider + 1;
        while (first < end && is_remark(lines_[first]))
            ++first;
        found.expectation = between(first, end);
        return found;
    }

    const std::string& name_;
    std::string_view text_;
    char terminator_;
    std::vector<std::string_view> lines_;
    // All the fences of a file are alike, so an input may have other lines of "=".
    std::string_view fence_;
};

} // namespace

std::vector<std::string> Case::expected_lines() const {
    std::vector<std::string> lines;
    for (const std::string_view written : split_lines(expectation, line_ending.back()))
        if (!is_remark(written))
            lines.emplace_back(trim_end(written));
    return lines;
}

std::vector<Case> read_corpus(const std::string& name, std::string_view text) {
    return Reader(name, vm::without_byte_order_mark(text)).run();
}

std::string with_expectations(std::string_view text, const std::vector<Case>& cases,
                              const std::map<std::size_t, std::vector<std::string>>& expectations) {
    std::string updated;
    const char* copied = text.data();
    for (const auto& [index, lines] : expectations) {
        const Case& changed = cases[index];
        updated.append(copied, changed.expectation.data());
        copied = changed.expectation.data() + changed.expectation.size();
        if (!updated.ends_with(changed.line_ending.back()))
            updated += changed.line_ending;
        for (const std::string_view old : split_lines(changed.expectation, changed.line_ending.back()))
            if (is_comment(old))
                updated += old;
        for (const std::string& line : lines)
            updated.append(line).append(changed.line_ending);
    }
    return updated.append(copied, text.data() + text.size());
}

} // namespace pegvm::workbench
