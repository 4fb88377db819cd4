#include "compiler/support/problems.hpp"

#include "vm/text/edit_distance.hpp"

namespace pegvm::compiler {

std::string suggestion(std::string_view misspelt, const std::vector<std::string_view>& known) {
    constexpr std::size_t longest_worth_comparing = 100;
    if (misspelt.size() > longest_worth_comparing)
        return "";
    std::size_t to_beat = (misspelt.size() + 1) / 3 + 1;
    std::string_view nearest;
    for (const std::string_view name : known) {
        if (name.size() >= misspelt.size() + to_beat || misspelt.size() >= name.size() + to_beat)
            continue;
        if (const std::size_t distance = vm::edit_distance(misspelt, name); distance < to_beat) {
            to_beat = distance;
            nearest = name;
        }
    }
    return nearest.empty() ? "" : "; did you mean " + quote(nearest) + "?";
}

} // namespace pegvm::compiler
