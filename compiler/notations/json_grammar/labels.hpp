#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// The name that "as" gives a child.
struct ChildLabel {
    std::string name;
    Location location;
};

// The names of one node's children, from its `children` map and from their labels.
class ChildNames {
public:
    // For a union, `slot` is the alternative's index until the labels are spread.
    void add(std::uint32_t slot, ChildLabel label) { labels_.emplace_back(slot, std::move(label)); }
    // Gives each label among a union's alternatives a slot of its own, which the other alternatives skip.
    ir::Expr spread_over_slots(const ir::Expr& choice);
    // Adds the labels to the fields of a `children` map.
    void add_to(std::vector<Field>& fields, Problems& problems) const;

    bool empty() const { return labels_.empty(); }

private:
    std::vector<std::pair<std::uint32_t, ChildLabel>> labels_;
};

} // namespace pegvm::compiler
