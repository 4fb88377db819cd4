#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// A grammar is compiled once for each use, so that no run pays for another's needs. The bytecode for one use
// is an *image*. The table below says which images there are.
namespace pegvm::vm {

enum class Purpose : std::uint8_t {
    recognize,
    diagnose,
    tree,
    tree_with_trivia,
    value,
    locate,
    unshaped_tree
};

enum class Mode : std::uint8_t {
    // Only the end of the input may follow the start rule, which makes the fastest code.
    whole,
    prefix,
    // As `prefix`, with loops memoised too, and the start of each node known to its expression.
    thorough,
    // As `prefix`, with hooks for the patches of recovery.
    repairing,
};
constexpr std::size_t mode_count = 4;

enum class Records : std::uint8_t { nothing, failures, nodes, values };

struct PurposeInfo {
    Records records;
    // For each mode, whether there is an image.
    std::array<bool, mode_count> modes;
    // Each selected rule has images of its own, in the modes `prefix` and `thorough`.
    bool builds_selected;
};

// clang-format off
inline constexpr std::array<PurposeInfo, 7> purposes{{
    //                   whole  prefix thorough repairing
    // `recognize` only tells whether the input matches.
    {Records::nothing,  {true,  true,  true,    false},    false},
    // `diagnose` finds what was expected where another run has failed. Recovery tries its patches with it.
    {Records::failures, {false, true,  true,    true},     false},
    // `tree`, `tree_with_trivia` and `value` give what the user asked for.
    {Records::nodes,    {true,  true,  true,    true},     true},
    {Records::nodes,    {true,  true,  true,    true},     true},
    {Records::values,   {true,  true,  true,    true},     true},
    // `locate` finds, nearly as fast as `recognize`, where `diagnose` must look, and the selected matches.
    {Records::failures, {false, true,  false,   false},    false},
    // `unshaped_tree` has every token whatever the grammar's shape, which scans and recovery need.
    {Records::nodes,    {false, true,  true,    true},     false},
}};
// clang-format on

constexpr const PurposeInfo& info(Purpose purpose) {
    return purposes[static_cast<std::size_t>(purpose)];
}

// What an image does about loops that are started again and again, which takes quadratic time.
enum class Loops : std::uint8_t {
    // Nothing. A match that takes too long starts again with the thorough image.
    plain,
    memoised,
    // It has both kinds, and changes between them as it runs. This is for matches that cannot start again.
    switchable,
};

struct Variant {
    Purpose purpose;
    Mode mode;

    constexpr bool exists() const { return info(purpose).modes[static_cast<std::size_t>(mode)]; }
    constexpr bool builds_selected() const {
        return info(purpose).builds_selected && (mode == Mode::prefix || mode == Mode::thorough);
    }
    constexpr Loops loops() const {
        if (mode == Mode::thorough)
            return Loops::memoised;
        return mode != Mode::repairing && Variant{purpose, Mode::thorough}.exists() ? Loops::plain
                                                                                    : Loops::switchable;
    }
    constexpr std::size_t index() const {
        return static_cast<std::size_t>(purpose) * mode_count + static_cast<std::size_t>(mode);
    }
};
constexpr std::size_t variant_count = purposes.size() * mode_count;

} // namespace pegvm::vm
