#pragma once

#include "compiler/analysis/calls.hpp"

#include <map>
#include <set>
#include <unordered_map>

namespace pegvm::compiler {

// What an expression leaves among its parent's children, in a tree of the grammar's shape.
struct Yield {
    enum class Extent : std::uint8_t {
        unknown, // nothing is known yet, or it never matches
        nothing, // no node and no text
        one,     // exactly one node, which spans all of its text
        step,    // it begins with the one node of its fold, and leaves one that spans that and its own text
        other,
    };

    Extent extent = Extent::unknown;
    // These flags may be true when the real answer is no.
    bool has_nodes = false;
    bool has_empty_nodes = false;

    friend bool operator==(const Yield&, const Yield&) = default;
};

// For a normalised grammar.
class YieldAnalysis {
public:
    YieldAnalysis(const ir::Grammar& grammar, bool hides_separators);

    Yield operator()(const ir::Expr& expr) const;
    bool keeps(const ir::Expr& node) const;
    bool hides(const ir::Expr& separator) const;
    // Whether the node may be the root of a shaped tree. The root is always kept.
    bool may_be_root(const ir::Expr& node) const { return root_types_.contains(node->type.get()); }
    // Whether each fold has exactly one node at each step, so that no fold needs a mark at its start.
    bool are_folds_tight() const;

private:
    Yield compute(const ir::Expr& expr, bool cached) const;
    void find_root_types();

    const ir::Grammar& grammar_;
    bool hides_separators_;
    std::optional<Nullability> nullable_;
    std::vector<Yield> rules_;
    std::set<const NodeType*> root_types_;
    mutable std::map<const NodeType*, bool> kept_;
    mutable std::unordered_map<const ir::ExprNode*, Yield> cache_;
};

} // namespace pegvm::compiler
