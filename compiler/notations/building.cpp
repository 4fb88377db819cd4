#include "compiler/notations/building.hpp"

namespace pegvm::compiler {

ir::Expr in_turn(std::vector<ir::Expr> parts, Location location) {
    std::vector<ir::Expr> flat;
    for (ir::Expr& part : parts) {
        if (part && part->kind == ir::Kind::sequence && part->label.empty())
            flat.insert(flat.end(), part->parts.begin(), part->parts.end());
        else if (part)
            flat.push_back(std::move(part));
    }
    return flat.size() == 1 ? flat[0] : ir::make(ir::Kind::sequence, std::move(flat), location);
}

ir::Expr one_of(CodePointSet characters, Location location) {
    return ir::make(
        {.kind = ir::Kind::code_points, .location = location, .code_points = std::move(characters)});
}

std::vector<std::string> abridged(std::vector<std::string> words) {
    constexpr std::size_t most_listed = 6, kept = 4;
    if (const std::size_t count = words.size(); count > most_listed) {
        words.resize(kept);
        words.push_back(std::to_string(count - kept) + " more");
    }
    return words;
}

} // namespace pegvm::compiler
