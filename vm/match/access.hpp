#pragma once

#include "vm/text/alphabet.hpp"

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The state of a match is a set of *variables*, each a stack of texts that is empty at first.
namespace pegvm::vm {

constexpr std::size_t most_variables = 256;

enum class NumberFormat : std::uint8_t { decimal, hex, big_endian, little_endian };

// What is done with a variable.
struct Access {
    enum class Action : std::uint8_t {
        bind,     // makes a text that was matched its only one
        push,     // puts a text that was matched on top, or with no match to bind, `text`
        pop,      // removes the top text, or fails if there is none
        clear,    // removes all texts
        bound,    // fails if there is no text
        same,     // matches the top text, or nothing if there is none
        same_all, // matches all texts from the top down
        slice,    // matches the texts from `first` to before `last` upwards, or fails if one is missing
        take,     // matches as many characters as the top text spells
        count,    // repeats as often as the top text spells
    };

    // A place in a stack, counted from its bottom or back from its top.
    struct Index {
        std::uint32_t distance = 0;
        bool from_top = false;

        friend auto operator<=>(const Index&, const Index&) = default;
    };

    Action action = Action::bind;
    std::uint32_t variable = 0;
    NumberFormat format = NumberFormat::decimal;
    Index first;
    Index last{0, true};
    std::string text;

    bool reads() const { return action != Action::bind && action != Action::clear; }
    bool writes() const { return action <= Action::clear; }
    bool may_consume() const { return action >= Action::same && action <= Action::take; }

    friend auto operator<=>(const Access&, const Access&) = default;
};

// Such as `same(tag)` or `take(n, hex)`.
std::string describe(const Access& access, const std::vector<std::string>& variables);

// What a remembered outcome has to do with the state.
struct StateUse {
    // The variables that it may depend on, and those that it may leave changed.
    std::vector<std::uint32_t> reads;
    std::vector<std::uint32_t> writes;
};

// The number that the text spells, unless it is none or exceeds 63 bits. The bytes of a binary number are
// characters up to U+00FF, as the alphabet encodes them.
std::optional<std::uint64_t> number_spelt(std::string_view text, NumberFormat format, Alphabet alphabet);

} // namespace pegvm::vm
