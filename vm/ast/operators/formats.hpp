#pragma once

#include "vm/ast/drafts.hpp"
#include "vm/ast/operators/operators.hpp"

// What the operators that recognise formats share.
namespace pegvm::vm {

// The operand's text. Other kinds give the empty text, which is in no format.
inline std::string_view checked_text(Workspace& workspace, Operands operands) {
    const std::string_view text = flat(workspace, operands[0]).as_string();
    workspace.spend(text.size());
    return text;
}

inline bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

inline bool is_digits(std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, is_digit);
}

// Takes the first byte off the text if it is one of those given.
inline bool take(std::string_view& text, std::string_view choices) {
    if (text.empty() || choices.find(text.front()) == choices.npos)
        return false;
    text.remove_prefix(1);
    return true;
}

} // namespace pegvm::vm
