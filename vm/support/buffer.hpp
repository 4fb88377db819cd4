#pragma once

#include "vm/support/budget.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

namespace pegvm::vm {

// A growable array of plain data, charged to a budget. Unlike std::vector it leaves new elements
// uninitialised and grows with realloc, which moves large blocks without copying or touching them.
template <class T>
class Buffer {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): a buffer may hold pointers.
    static constexpr std::size_t element_size = sizeof(T);
    static_assert(std::is_trivially_copyable_v<T>);

public:
    explicit Buffer(MemoryBudget& budget) : budget_(budget) {}
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() { release(); }

    T* data() { return data_; }
    const T* data() const { return data_; }
    T* begin() { return data_; }
    T* end() { return data_ + size_; }
    const T* begin() const { return data_; }
    const T* end() const { return data_ + size_; }
    T& operator[](std::size_t index) { return data_[index]; }
    const T& operator[](std::size_t index) const { return data_[index]; }
    T& back() { return data_[size_ - 1]; }
    std::size_t size() const { return size_; }
    std::size_t capacity() const { return capacity_; }
    bool empty() const { return size_ == 0; }

    void clear() { size_ = 0; }
    void pop_back() { --size_; }
    void push_back(T value) {
        reserve(size_ + 1);
        data_[size_++] = value;
    }
    void append(const T* values, std::size_t count) {
        reserve(size_ + count);
        std::copy_n(values, count, data_ + size_);
        size_ += count;
    }
    void resize(std::size_t size) {
        reserve(size);
        size_ = size;
    }
    void assign(std::size_t size, T value) {
        resize(size);
        std::fill_n(data_, size, value);
    }
    // Keeps everything up to the old capacity, so that a hot loop may track the top by itself.
    void reserve(std::size_t capacity) {
        if (capacity > capacity_) [[unlikely]]
            grow(capacity);
    }
    // Both must have the same budget.
    void swap(Buffer& other) {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
    }
    void release() {
        std::free(data_);
        budget_.refund(capacity_ * element_size);
        data_ = nullptr;
        size_ = capacity_ = 0;
    }

private:
    [[gnu::noinline]] void grow(std::size_t needed) {
        const std::size_t wanted = std::max({needed, capacity_ * 2, std::size_t{32}});
        const std::size_t affordable = capacity_ + budget_.available() / 2 / element_size;
        // Elements are addressed by 32-bit indexes.
        const std::size_t capacity =
            std::max(needed, std::min({wanted, affordable, std::size_t{UINT32_MAX}}));
        if (capacity > UINT32_MAX)
            throw LimitExceeded{Limit::memory};
        const std::size_t added = (capacity - capacity_) * element_size;
        budget_.charge(added);
        void* moved = std::realloc(static_cast<void*>(data_), capacity * element_size);
        if (moved == nullptr) {
            budget_.refund(added);
            throw std::bad_alloc();
        }
        data_ = static_cast<T*>(moved);
        capacity_ = capacity;
    }

    MemoryBudget& budget_;
    T* data_ = nullptr;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

} // namespace pegvm::vm
