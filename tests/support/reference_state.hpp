#pragma once

#include "vm/match/access.hpp"

namespace pegvm::reference {

// The variables of the reference matcher, which copies them wherever it may have to go back.
class Bindings {
public:
    void bind(const vm::Access& access, std::string_view text);
    // How many bytes of `rest` a `state` or the test of a count matches, if it does.
    std::optional<std::size_t> apply(const vm::Access& access, std::string_view rest);
    // Only decimal numbers are known.
    std::optional<std::size_t> number(const vm::Access& access);
    // What an error says of an access that failed, for which the grammar has the `general` words.
    std::string wanted(const vm::Access& access, const std::string& general);

    friend bool operator==(const Bindings&, const Bindings&) = default;

private:
    static constexpr std::size_t most_variables = 4;

    std::string top(const vm::Access& access);
    std::optional<std::string> slice(const vm::Access& access);

    std::vector<std::vector<std::string>> stacks_{most_variables};
};

} // namespace pegvm::reference
