#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// What an expression may leave among its parent's children, other than trivia and separators.
struct Presence {
    bool node = false;
    // A slot without a node.
    bool absent = false;

    bool optional() const { return node && absent; }
    friend bool operator==(const Presence&, const Presence&) = default;
};

// Works on a grammar as written or normalised. When in doubt, it answers yes.
class PresenceAnalysis {
public:
    explicit PresenceAnalysis(const ir::Grammar& grammar);

    Presence operator()(const ir::Expr& expr) const;

private:
    std::vector<Presence> rules_;
    // The steps of a fold lie in other rules than its start, so all folds share one answer.
    bool folds_may_be_absent_ = false;
};

} // namespace pegvm::compiler
