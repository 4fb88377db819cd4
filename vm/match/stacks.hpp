#pragma once

#include "vm/support/buffer.hpp"

#include <string_view>
#include <unordered_map>

namespace pegvm::vm {

// Immutable stacks of texts. Equal stacks have one id, so an id can stand in the key of a remembered outcome.
// The texts are copies, and so outlive the input.
class Stacks {
public:
    using Id = std::uint32_t;
    static constexpr Id empty = 0;

    explicit Stacks(MemoryBudget& budget) : nodes_(budget), texts_(budget), table_(budget) {}

    // Voids all ids, and must come first.
    void clear();
    std::size_t bytes_used() const { return nodes_.size() * sizeof(Node) + texts_.size(); }

    void swap(Stacks& other) {
        nodes_.swap(other.nodes_);
        texts_.swap(other.texts_);
        table_.swap(other.table_);
    }

    Id pushed(Id below, std::string_view text);
    // The empty stack has an empty top, and itself below.
    std::string_view top(Id stack) const {
        return {texts_.data() + nodes_[stack].text, nodes_[stack].length};
    }
    Id below(Id stack) const { return nodes_[stack].below; }
    std::uint32_t depth(Id stack) const { return nodes_[stack].depth; }

    // Stacks can hold numbers too.
    Id pushed(Id below, std::uint64_t number) {
        return pushed(below, {reinterpret_cast<const char*>(&number), sizeof number});
    }
    std::uint64_t top_number(Id stack) const {
        std::uint64_t number = 0;
        top(stack).copy(reinterpret_cast<char*>(&number), sizeof number);
        return number;
    }

private:
    struct Node {
        std::uint32_t text;
        std::uint32_t length;
        Id below;
        std::uint32_t depth;
        std::uint32_t hash;
    };

    void grow_table();

    Buffer<Node> nodes_;
    Buffer<char> texts_;
    // Open addressing, at most half full.
    Buffer<Id> table_;
};

// A variable's number and its value, as they lie in a *pack*: a stack that holds several variables.
struct PackedVariable {
    std::uint32_t variable;
    Stacks::Id value;

    std::uint64_t number() const { return std::uint64_t{variable} << 32 | value; }
    static PackedVariable on_top_of(const Stacks& stacks, Stacks::Id pack) {
        const std::uint64_t both = stacks.top_number(pack);
        return {static_cast<std::uint32_t>(both >> 32), static_cast<Stacks::Id>(both)};
    }
};

// Makes the same stacks in another place.
class StackCopier {
public:
    StackCopier(const Stacks& from, Stacks& to) : from_(from), to_(to) {}

    Stacks::Id copy(Stacks::Id stack);
    Stacks::Id copy_pack(Stacks::Id pack);

private:
    const Stacks& from_;
    Stacks& to_;
    std::unordered_map<Stacks::Id, Stacks::Id> copies_{{Stacks::empty, Stacks::empty}};
};

} // namespace pegvm::vm
