#pragma once

#include "compiler/analysis/calls.hpp"

#include <map>

namespace pegvm::compiler {

// A literal that an operator can begin with, and the operator reduced to the alternative that begins with it.
struct Spelling {
    std::string text;
    ir::Expr form;
};

class Spellings {
public:
    explicit Spellings(const ir::Grammar& grammar) : grammar_(grammar), nullable_(grammar) {}

    // Gives the spellings in the order in which they are tried. The expression must be one of the grammar's.
    const std::vector<Spelling>& of(const ir::Expr& expr);
    // The index of the part that the spellings come from. A choice or a call has no such part.
    std::optional<std::size_t> head_of(const ir::Expr& expr);

private:
    std::vector<Spelling> find(const ir::Expr& expr);

    const ir::Grammar& grammar_;
    Nullability nullable_;
    std::map<const ir::ExprNode*, std::vector<Spelling>> known_;
    int open_rules_ = 0;
};

} // namespace pegvm::compiler
