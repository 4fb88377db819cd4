#include "compiler/notations/json_grammar/labels.hpp"

#include <algorithm>

namespace pegvm::compiler {

ir::Expr ChildNames::spread_over_slots(const ir::Expr& choice) {
    std::vector<std::pair<std::uint32_t, ChildLabel>> distinct;
    std::vector<std::uint32_t> slots(choice->parts.size());
    // If one alternative has two labels, the outer label comes first and wins.
    const auto on_one = [](const auto& one, const auto& other) { return one.first == other.first; };
    labels_.erase(std::unique(labels_.begin(), labels_.end(), on_one), labels_.end());
    // The alternatives that have no label share the first slot.
    std::uint32_t count = labels_.size() < slots.size() ? 1 : 0;
    for (const auto& [alternative, label] : labels_) {
        auto known =
            std::ranges::find(distinct, label.name, [](const auto& each) { return each.second.name; });
        if (known == distinct.end())
            known = distinct.emplace(known, count++, label);
        slots[alternative] = known->first;
    }
    labels_ = std::move(distinct);
    if (count <= 1)
        return choice;
    std::vector<ir::Expr> alternatives;
    for (std::size_t index = 0; index < slots.size(); ++index) {
        std::vector<ir::Expr> row(count, ir::make(ir::Kind::absent));
        row[slots[index]] = choice->parts[index];
        alternatives.push_back(ir::make(ir::Kind::sequence, std::move(row), choice->parts[index]->location));
    }
    return ir::with_parts(choice, std::move(alternatives));
}

void ChildNames::add_to(std::vector<Field>& fields, Problems& problems) const {
    for (const auto& [slot, label] : labels_) {
        const auto known = std::ranges::find(fields, label.name, &Field::name);
        if (known != fields.end() && known->slot != slot)
            problems.error(label.location, "another child of this node is called " + quote(label.name));
        if (known == fields.end())
            fields.insert(
                std::ranges::find_if(fields, [at = slot](const Field& each) { return each.slot > at; }),
                {slot, label.name, true});
    }
}

} // namespace pegvm::compiler
