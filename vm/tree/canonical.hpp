#pragma once

#include "vm/support/buffer.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/position_index.hpp"
#include "vm/value/arena.hpp"

#include <pegvm/options.hpp>
#include <pegvm/tree.hpp>
#include <pegvm/value.hpp>

namespace pegvm::vm {

// Makes the AST of a shaped grammar that has no expressions, which is its tree as canonical nodes.
class CanonicalNodes {
public:
    explicit CanonicalNodes(MemoryBudget& memory)
        : arena_(memory), index_(memory), values_(memory), firsts_(memory) {}

    // Ends the life of the values that it gave before.
    Value value_of(Node root, std::string_view input, const Counting& counting, Alphabet alphabet);

private:
    void finish(Node node, Positions positions);

    Alphabet alphabet_;
    bool uses_index_ = false;
    std::int64_t first_position_ = 0;
    Arena arena_;
    PositionIndex index_;
    Buffer<Value> values_;
    // For each open node, where its children begin among the values.
    Buffer<std::size_t> firsts_;
};

} // namespace pegvm::vm
