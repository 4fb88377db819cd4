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

// A number below 10, in as many characters as `like` has.
std::string small_number(std::uint32_t number, vm::NumberFormat format, std::string_view like);

} // namespace pegvm::workbench
