#include "vm/value/arena.hpp"

#include <cstdlib>
#include <new>
#include <utility>

namespace pegvm::vm {

void Arena::reset() {
    current_ = nullptr;
    next_ = end_ = reinterpret_cast<std::byte*>(this);
}

void Arena::enter_next_chunk(std::size_t bytes) {
    constexpr std::size_t smallest = std::size_t{4} << 10;
    constexpr std::size_t largest = std::size_t{4} << 20;

    Chunk*& link = current_ != nullptr ? current_->next : first_;
    // A chunk that is too small for this parse is freed, so that the chunks of many parses never pile up.
    if (link != nullptr && link->size < bytes)
        release_from(link);
    if (link == nullptr) {
        const std::size_t wanted = current_ != nullptr ? std::min(current_->size * 2, largest) : smallest;
        const std::size_t size = std::max(bytes, std::min(wanted, budget_.available() / 2));
        budget_.charge(sizeof(Chunk) + size);
        void* memory = std::malloc(sizeof(Chunk) + size);
        if (memory == nullptr) {
            budget_.refund(sizeof(Chunk) + size);
            throw std::bad_alloc();
        }
        link = new (memory) Chunk{nullptr, size};
    }
    current_ = link;
    next_ = reinterpret_cast<std::byte*>(current_ + 1);
    end_ = next_ + current_->size;
}

void Arena::release_from(Chunk*& link) {
    while (link != nullptr) {
        budget_.refund(sizeof(Chunk) + link->size);
        std::free(std::exchange(link, link->next));
    }
}

} // namespace pegvm::vm
