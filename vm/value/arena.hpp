#pragma once

#include "vm/support/budget.hpp"

#include <algorithm>
#include <span>

namespace pegvm::vm {

// Memory for values, handed out in order and taken back all at once.
class Arena {
public:
    explicit Arena(MemoryBudget& budget) : budget_(budget) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    ~Arena() { release_from(first_); }

    // The cells are not initialised.
    template <class Cell>
    std::span<Cell> allocate(std::size_t count) {
        static_assert(alignof(Cell) <= alignment);
        // A value's size has 32 bits.
        if (count > UINT32_MAX) [[unlikely]]
            throw LimitExceeded{Limit::memory};
        const std::size_t bytes = (count * sizeof(Cell) + alignment - 1) & ~(alignment - 1);
        if (bytes > static_cast<std::size_t>(end_ - next_)) [[unlikely]]
            enter_next_chunk(bytes);
        auto* cells = reinterpret_cast<Cell*>(next_);
        next_ += bytes;
        return {cells, count};
    }

    template <class Cell>
    std::span<Cell> copy(std::span<const Cell> cells) {
        const std::span<Cell> copied = allocate<Cell>(cells.size());
        std::copy(cells.begin(), cells.end(), copied.begin());
        return copied;
    }

    // Fetches memory that is soon to be handed out, which in a large parse has left the cache.
    void prefetch() const {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the chunk.
        __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(next_) + 1024), 1);
    }

    // Ends the life of every value, and keeps the chunks for the next ones.
    void reset();

private:
    static constexpr std::size_t alignment = 8;

    struct Chunk {
        Chunk* next;
        // The bytes that follow this header.
        std::size_t size;
    };

    void enter_next_chunk(std::size_t bytes);
    void release_from(Chunk*& link);

    // Never null, so that even an empty string may be handed to C's functions.
    std::byte* next_ = reinterpret_cast<std::byte*>(this);
    std::byte* end_ = next_;
    Chunk* first_ = nullptr;
    Chunk* current_ = nullptr;
    MemoryBudget& budget_;
};

} // namespace pegvm::vm
