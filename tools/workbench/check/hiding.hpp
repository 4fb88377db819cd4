#pragma once

#include "tools/workbench/check/starts.hpp"

namespace pegvm::workbench {

// Parts that are matched in turn.
using Steps = std::vector<ir::Expr>;

// The expression without the sequences, descriptions and parent nodes that its steps are in.
Steps steps_of(const ir::Expr& expr);

// Whether the two are written alike, and so match alike.
bool is_same(const ir::Expr& left, const ir::Expr& right);

// What a warning calls the expression, if it is a terminal or a call.
std::string name_of(const ir::Grammar& grammar, const ir::Expr& described, std::string otherwise);

// Proves that some steps match wherever others do. The two are compared by the characters that they start
// with, after any steps that they share.
class Hiding {
public:
    struct Alternative {
        Starts starts;
        // The same steps, with the call at their head replaced by its rule more and more times.
        std::vector<Steps> forms;
    };

    explicit Hiding(const ir::Grammar& grammar) : rules_(grammar.rules), starts_(grammar) {}

    Alternative alternative_of(const Steps& steps);
    bool hides(const Alternative& earlier, const Alternative& later, int runs_left = most_shared_runs);

private:
    // These keep the work near linear in the size of the grammar.
    static constexpr std::size_t most_unfoldings = 4;
    static constexpr int most_shared_runs = 3;

    const std::vector<ir::Rule>& rules_;
    StartAnalysis starts_;
};

} // namespace pegvm::workbench
