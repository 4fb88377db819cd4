#pragma once

#include "compiler/analysis/calls.hpp"

namespace pegvm::compiler {

// Finds the nodes that may match nothing and whose values read their positions. It may find too many.
class EmptyNodeAnalysis {
public:
    explicit EmptyNodeAnalysis(const ir::Grammar& grammar);

    bool is_one(const ir::Expr& expr) const;
    // Whether such a node may come before the first token of `expr`.
    bool may_lead(const ir::Expr& expr) const;

private:
    Nullability nullable_;
    std::vector<bool> rules_;
};

} // namespace pegvm::compiler
