#pragma once

#include "vm/match/access.hpp"

#include <map>

namespace pegvm::workbench {

// The variables while a text is made.
class Memory {
public:
    void bind(const vm::Access& access, std::string text);
    // Does what the access does to its variable, and gives the text that it asks for.
    std::string apply(const vm::Access& access);
    // Whether the access could match now.
    bool allows(const vm::Access& access) const;
    // The number that the variable spells, or 0 if it is too large to make that much.
    std::size_t number(const vm::Access& access) const;

private:
    std::map<std::uint32_t, std::vector<std::string>> stacks_;
};

// A number that is drawn digit by digit mostly asks for more text than anyone wants.
bool is_large_number(std::string_view text, vm::NumberFormat format);
// A number below 10, in that many characters.
std::string small_number(std::uint32_t number, vm::NumberFormat format, std::size_t length);

} // namespace pegvm::workbench
