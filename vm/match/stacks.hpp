#pragma once

#include "vm/support/buffer.hpp"

#include <string_view>
#include <unordered_map>

namespace pegvm::vm {

// Immutable stacks of texts. Stacks with one id are equal, so an id can stand in the key of a remembered
// outcome. The texts are copies, and so outlive the input.
//
// Equal short texts are stored once. Long ones may lie inside each other to any depth, so copying or even
// comparing each would be quadratic. They are known by their place in their source instead, and share a copy.
class Stacks {
public:
    using Id = std::uint32_t;
    static constexpr Id empty = 0;

    static constexpr std::size_t longest_short_text = 256;

    // The part of a source that was copied last. Whoever changes the source begins with a new excerpt.
    struct Excerpt {
        // It tells the source from all others, once it is not 0.
        std::uint32_t source = 0;
        // The copy begins at `at`. It may grow up to `limit` in the source, as more of that comes.
        std::size_t begin = 0;
        std::size_t end = 0;
        std::size_t limit = 0;
        std::size_t at = 0;
    };

    explicit Stacks(MemoryBudget& budget)
        : nodes_(budget), texts_(budget), excerpts_(budget), table_(budget) {}

    // Voids all ids, and must come first.
    void clear();
    std::size_t bytes_used() const { return nodes_.size() * sizeof(Node) + texts_.size() + excerpts_.size(); }

    void swap(Stacks& other) {
        nodes_.swap(other.nodes_);
        texts_.swap(other.texts_);
        excerpts_.swap(other.excerpts_);
        table_.swap(other.table_);
        std::swap(sources_, other.sources_);
    }

    Id pushed(Id below, std::string_view text);
    // The same for a long text, which is a part of the source.
    Id pushed(Id below, std::string_view source, std::size_t start, std::size_t length, Excerpt& excerpt);
    // The empty stack has an empty top, and itself below.
    std::string_view top(Id stack) const {
        const Node& node = nodes_[stack];
        return {(node.source != 0 ? excerpts_ : texts_).data() + node.text, node.length};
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
    friend class StackCopier;

    struct Node {
        std::uint32_t text;
        std::uint32_t length;
        Id below;
        std::uint32_t depth;
        std::uint32_t hash;
        // Where a long text came from. Others have no source.
        std::uint32_t source = 0;
        std::uint32_t start = 0;
    };

    template <class IsSame, class Make>
    Id intern(Id below, std::uint32_t hash, const IsSame& is_same, const Make& make);
    std::uint32_t copy_of(std::string_view source, std::size_t start, std::size_t length, Excerpt& excerpt);
    void grow_table();

    Buffer<Node> nodes_;
    Buffer<char> texts_;
    Buffer<char> excerpts_;
    std::uint32_t sources_ = 0;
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
    Stacks::Excerpt excerpt_;
    std::unordered_map<Stacks::Id, Stacks::Id> copies_{{Stacks::empty, Stacks::empty}};
};

} // namespace pegvm::vm
