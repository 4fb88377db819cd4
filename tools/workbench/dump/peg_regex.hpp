#pragma once

#include "compiler/regex/regex.hpp"
#include "tools/workbench/dump/peg_text.hpp"

#include <functional>

namespace pegvm::workbench::peg {

// What writing a part of a rule needs from the file.
class Page {
public:
    // Adds a rule whose body is made from its own name, and gives that name.
    virtual Text helper(const std::function<Text(const Text&)>& body) = 0;
    // Notes a part of the rule that the notation cannot say, so the grammar is refused.
    virtual void refuse(const std::string& part) = 0;

    // The text, or a helper for it if it is too long to write twice.
    Text shared(const Text& text) {
        constexpr std::size_t longest_copy = 60;
        return text.text.size() <= longest_copy ? text : helper([&](const Text&) { return text; });
    }

protected:
    ~Page() = default;
};

Text from_regex(const compiler::Regex& regex, Page& page);

} // namespace pegvm::workbench::peg
