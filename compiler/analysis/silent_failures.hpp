#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// Tells which expressions may fail *silently*: without logging a failure at or after their start. An `except`
// does so when it excludes what has matched, for example. When in doubt, the answer is true.
class SilentFailures {
public:
    explicit SilentFailures(const ir::Grammar& grammar);

    bool operator()(const ir::Expr& expr) const;

private:
    std::vector<bool> of_rule_;
};

} // namespace pegvm::compiler
