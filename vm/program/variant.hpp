#pragma once

#include <cstddef>
#include <cstdint>

namespace pegvm::vm {

// What a run is for. A grammar is compiled once for each purpose, so that no run pays for another's needs.
enum class Purpose : std::uint8_t {
    recognize,
    // Finds what was expected, after another run has failed.
    diagnose,
    tree,
    tree_with_trivia,
    value,
    // Finds, nearly as fast as recognising, where `diagnose` must look.
    locate,
    // As `tree_with_trivia`, whatever the grammar's shape, for what must see every token.
    unshaped_tree,
};
constexpr std::size_t purpose_count = 7;

constexpr bool is_tree(Purpose purpose) {
    return purpose == Purpose::tree || purpose == Purpose::tree_with_trivia ||
           purpose == Purpose::unshaped_tree;
}

// From the fastest code to the most general.
enum class Mode : std::uint8_t {
    // Only the end of the input may follow the start rule.
    whole,
    prefix,
    // As `prefix`, with loops memoised too, and the start of each node known to its expression.
    thorough,
    // As `prefix`, with holes for the patches of recovery.
    repairing,
};
constexpr std::size_t mode_count = 4;

struct Variant {
    Purpose purpose;
    Mode mode;
};
constexpr std::size_t variant_count = purpose_count * mode_count;

constexpr std::size_t index_of(Variant variant) {
    return static_cast<std::size_t>(variant.purpose) * mode_count + static_cast<std::size_t>(variant.mode);
}

} // namespace pegvm::vm
