#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// Describes the slots that an expression can yield.
struct Slots {
    // How many slots there can be.
    bool none = false;
    bool one = false;
    bool many = false;
    // What one slot can hold.
    bool value = false;
    bool skipped = false;
    bool other_than_pair = false;

    bool always_none() const { return !one && !many; }
    bool always_one() const { return one && !none && !many; }
    friend bool operator==(const Slots&, const Slots&) = default;
};

class SlotAnalysis {
public:
    explicit SlotAnalysis(const ir::Grammar& grammar);

    Slots operator()(const ir::Expr& expr) const;

private:
    std::vector<Slots> rules_;
};

// Whether the expression begins with the slot that its fold has built so far.
bool begins_with_previous(const ir::Expr& expr);

} // namespace pegvm::compiler
