#pragma once

#include "pegvm/value.hpp"
#include "vm/support/buffer.hpp"
#include "vm/value/arena.hpp"

#include <optional>

namespace pegvm::vm {

// Builds nested objects from paths of keys that come in any order, in constant time for each key. Nothing is
// copied as they grow: each is laid out once, at the end, when its size is known.
class Nester {
public:
    // What a path defines: a value in the latest section, a section, or one more in a list of sections.
    enum class Role : std::uint8_t { value, section, item };
    // What defined a key, which decides what may be added to it.
    enum class Origin : std::uint8_t {
        value,
        // The path of a value passed through it.
        keys,
        // Only paths of sections have passed through it, so it may yet be defined.
        implied,
        section,
        items,
    };

    Nester(MemoryBudget& memory, StepBudget& steps)
        : parts_(memory), index_(memory), old_index_(memory), steps_(steps) {}

    void begin();
    void begin_path(Role role);
    // A large index lies outside the cache. Told of a key that is soon to be defined, this fetches where it
    // will probably be looked for.
    bool is_large() const { return index_.size() > 1 << 15; }
    void expect(std::string_view key);
    // `pass` takes each key of the path but the last, and `define` takes the last key. On a
    // conflict, they return the origin of the key that is in the way.
    std::optional<Origin> pass(std::string_view key);
    std::optional<Origin> define(std::string_view key, Value value);
    Value finish(Arena& arena);

private:
    // The root is part 0, which therefore also stands for none.
    struct Part {
        Member member;
        std::uint32_t parent;
        // The part before it in its parent.
        std::uint32_t previous;
        // The last of its own parts, and how many there are.
        std::uint32_t last;
        std::uint32_t size;
        Origin origin;
    };
    // The entry holds the part's hash, so probing and growing need not fetch a part that has left the cache.
    struct IndexEntry {
        std::uint32_t hash;
        std::uint32_t part;
    };

    // These work on the part that the path has reached.
    std::uint32_t find(std::string_view key);
    std::uint32_t find_in_index(std::string_view key);
    std::uint32_t add(const Member& member, Origin origin);

    template <class IsSought>
    IndexEntry& probe(std::uint32_t hash, const IsSought& is_sought);
    void add_to_index(std::uint32_t part);

    Buffer<Part> parts_;
    // An open hash table, by parent and key, of the parts of large objects.
    Buffer<IndexEntry> index_;
    // The index's old entries while it grows.
    Buffer<IndexEntry> old_index_;
    std::size_t indexed_ = 0;
    std::uint32_t latest_indexed_parent_ = 0;
    StepBudget& steps_;
    Role role_ = Role::value;
    std::uint32_t section_ = 0;
    std::uint32_t reached_ = 0;
};

} // namespace pegvm::vm
