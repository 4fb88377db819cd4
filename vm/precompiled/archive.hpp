#pragma once

#include "vm/support/budget.hpp"

#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The encoding of a precompiled file's contents. Numbers are LEB128, so nothing depends on byte order or on
// the size of a type. A struct is written and read by one `transfer(archive, value)`, so the two cannot drift
// apart.
namespace pegvm::vm {

template <class T>
concept Number = std::is_unsigned_v<T> || std::is_enum_v<T>;

template <class Self>
class Archive {
public:
    // The writer does not change what it is given.
    template <class... T>
    void operator()(T&... values) {
        (one(values), ...);
    }

private:
    Self& self() { return static_cast<Self&>(*this); }

    template <Number T>
    void one(T& value) {
        using Plain = typename std::conditional_t<std::is_enum_v<T>, std::underlying_type<T>,
                                                  std::type_identity<T>>::type;
        const std::uint64_t number = self().number(static_cast<std::uint64_t>(value));
        if (number > std::numeric_limits<Plain>::max())
            throw InvalidProgram{"a number is out of range"};
        if constexpr (Self::reads)
            value = static_cast<T>(number);
    }
    void one(std::string& text) { self().text(text); }

    template <class T, std::size_t size>
    void one(std::array<T, size>& items) {
        for (T& item : items)
            one(item);
    }
    template <class T>
    void one(std::vector<T>& items) {
        const std::size_t count = self().count(items.size());
        if constexpr (Self::reads) {
            // The count may be forged, so memory is taken only as each element is read.
            items.clear();
            items.reserve(std::min(count, (std::size_t{1} << 20) / sizeof(T)));
            while (items.size() < count)
                one(items.emplace_back());
        } else {
            for (T& item : items)
                one(item);
        }
    }
    template <class T>
    void one(std::optional<T>& maybe) {
        bool present = maybe.has_value();
        one(present);
        if (present)
            one(maybe ? *maybe : maybe.emplace());
    }
    template <class T>
    void one(std::shared_ptr<const T>& pointer) {
        std::optional<T> copy = pointer ? std::optional(*pointer) : std::nullopt;
        one(copy);
        if (Self::reads && copy)
            pointer = std::make_shared<const T>(std::move(*copy));
    }
    template <class T>
    void one(T& value) {
        transfer(self(), value);
    }
};

class Writer : public Archive<Writer> {
public:
    static constexpr bool reads = false;

    std::string bytes;

    std::uint64_t number(std::uint64_t value) {
        std::uint64_t rest = value;
        for (; rest >= 0x80; rest >>= 7)
            bytes += static_cast<char>(rest | 0x80);
        bytes += static_cast<char>(rest);
        return value;
    }
    std::size_t count(std::size_t value) { return number(value); }
    void text(std::string_view value) {
        count(value.size());
        bytes += value;
    }
};

// Throws InvalidProgram rather than read past its bytes.
class Reader : public Archive<Reader> {
public:
    static constexpr bool reads = true;

    explicit Reader(std::string_view bytes) : rest_(bytes) {}

    std::uint64_t number(std::uint64_t = 0) {
        std::uint64_t value = 0;
        for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
            const auto byte = static_cast<std::uint8_t>(rest_.front());
            rest_.remove_prefix(1);
            value |= std::uint64_t{byte & 0x7FU} << shift;
            if (byte < 0x80)
                return value;
        }
        throw InvalidProgram{"a number is cut short"};
    }
    // Reads a count of things that take at least a byte each, so it cannot exceed the bytes that are left.
    std::size_t count(std::size_t = 0) {
        const std::uint64_t value = number();
        if (value > rest_.size())
            throw InvalidProgram{"a list is cut short"};
        return value;
    }
    std::string_view view() {
        const std::size_t size = count();
        const std::string_view taken = rest_.substr(0, size);
        rest_.remove_prefix(size);
        return taken;
    }
    void text(std::string& value) { value = view(); }

private:
    std::string_view rest_;
};

} // namespace pegvm::vm
