#pragma once

#include "pegvm/value.hpp"

#include <bit>
#include <type_traits>

namespace pegvm::vm {

using Kind = Value::Kind;

static_assert(sizeof(Value) == 16 && std::is_trivially_copyable_v<Value>);

// What the engine knows about a value and its users do not.
enum class Flag : std::uint16_t {
    none = 0,
    // A null that stands for no value: a skipped child, or JavaScript's `undefined`.
    absent = 1 << 8,
    // A null in a cell that no list has claimed yet (see join.hpp).
    vacant = 1 << 9,
    // Made by joining, so likely to be joined again.
    joined = 1 << 10,
    // The cells before and after the content may be read, and claimed if vacant.
    roomy = 1 << 11,
    // A node whose `pos` and `end` lie just past its last member, where only expressions find them.
    hides_positions = 1 << 12,
    // A rope or a ledger. It looks empty, and points to a `Draft`.
    draft = 1 << 13,
    // An array that is only to be joined, since its cells will not last.
    temporary = 1 << 14,
};

constexpr Flag operator|(Flag left, Flag right) {
    return static_cast<Flag>(static_cast<std::uint16_t>(left) | static_cast<std::uint16_t>(right));
}

struct ValueBits {
    static Value make(Kind kind, std::uint64_t integer, Flag flag = Flag::none) {
        return assemble({.integer = integer}, kind, 0, flag);
    }
    static Value make_real(double real, std::uint32_t note) {
        return assemble({.real = real}, Kind::real, note, Flag::none);
    }
    static Value make_view(Kind kind, const void* cells, std::size_t size, Flag flag) {
        return assemble({.cells = cells}, kind, size, flag);
    }
    // Copies a value by halves, as it was written. One wide load would wait for both stores to finish.
    static Value load(const Value& stored) {
        Value value = stored;
        asm("" : "+r"(value.shape_));
        return value;
    }
    static bool has(Value value, Flag flag) { return (value.shape_ & static_cast<std::uint64_t>(flag)) != 0; }
    static bool is_flat_string(Value value) {
        return (value.shape_ & (0xFF | static_cast<std::uint64_t>(Flag::draft))) ==
               static_cast<std::uint64_t>(Kind::string);
    }
    static Flag flags(Value value) { return static_cast<Flag>(value.shape_ & 0xFF00); }
    static const void* cells(Value value) { return value.content_.cells; }
    static std::size_t size(Value view) { return view.shape_ >> 32; }
    // A real has no size, which leaves room for a note.
    static std::uint32_t note(Value real) { return static_cast<std::uint32_t>(real.shape_ >> 32); }

private:
    static Value assemble(Value::Content content, Kind kind, std::uint64_t size, Flag flag) {
        Value value;
        value.content_ = content;
        value.shape_ = size << 32 | static_cast<std::uint64_t>(flag) | static_cast<std::uint64_t>(kind);
        return value;
    }
};

inline bool has_flag(Value value, Flag flag) {
    return ValueBits::has(value, flag);
}

inline Value make_absent() {
    return ValueBits::make(Kind::null, 0, Flag::absent);
}

inline bool is_absent(Value value) {
    return has_flag(value, Flag::absent);
}

// Arrays, objects and nodes hold null in place of an absent value.
inline Value settled(Value value) {
    return is_absent(value) ? Value() : value;
}

inline Value make_bool(bool truth) {
    return ValueBits::make(Kind::boolean, truth ? 1 : 0);
}

inline Value make_int(std::int64_t integer) {
    return ValueBits::make(Kind::int64, static_cast<std::uint64_t>(integer));
}

inline Value make_uint(std::uint64_t integer) {
    return ValueBits::make(integer > INT64_MAX ? Kind::uint64 : Kind::int64, integer);
}

inline Value make_real(double real) {
    return ValueBits::make_real(real, 0);
}

// These three keep a view of their argument, whose size must fit 32 bits.
inline Value make_string(std::string_view text, Flag flag = Flag::none) {
    return ValueBits::make_view(Kind::string, text.data(), text.size(), flag);
}

inline Value make_array(std::span<const Value> items, Flag flag = Flag::none) {
    return ValueBits::make_view(Kind::array, items.data(), items.size(), flag);
}

inline Value make_object(std::span<const Member> members, Flag flag = Flag::none) {
    return ValueBits::make_view(Kind::object, members.data(), members.size(), flag);
}

} // namespace pegvm::vm
