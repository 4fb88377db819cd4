#pragma once

#include "compiler/analysis/calls.hpp"

#include <map>

namespace pegvm::compiler {

// Finds what recovery may supply without guessing at a meaning: separators, and fixed texts that come once
// the input has chosen among alternatives. When in doubt, it does not count a text.
class Punctuation {
public:
    Punctuation(const ir::Grammar& grammar, const Nullability& nullable);

    bool operator()(const ir::Expr& expr) const;

private:
    // How much input must still be read before the choice among alternatives is certain. Each step above
    // `until_token` stands for one more fixed text.
    using Doubt = int;
    static constexpr Doubt meaningless = -1;
    static constexpr Doubt none = 0;
    static constexpr Doubt until_token = 1;

    void spread(const ir::Expr& expr, Doubt doubt);
    void spread_over_sequence(const ir::Expr& sequence, Doubt doubt);
    void spread_over_choice(const ir::Expr& choice, Doubt doubt);
    bool add_fixed_texts(const ir::Expr& expr, std::vector<std::string>& texts, int& visits_left) const;
    std::vector<std::string> fixed_texts(const ir::Expr& expr) const;
    bool is_fixed(const ir::Expr& expr) const;

    const ir::Grammar& grammar_;
    const Nullability& nullable_;
    // The greatest doubt with which each expression is reached.
    std::map<const ir::ExprNode*, Doubt> doubts_;
    std::vector<std::pair<ir::RuleId, Doubt>> pending_;
};

} // namespace pegvm::compiler
