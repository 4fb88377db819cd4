#pragma once

#include "vm/text/code_point_set.hpp"

#include <array>
#include <bitset>
#include <optional>
#include <set>
#include <string>

namespace pegvm::workbench {

// What a view can see of a node without looking at its children.
struct Look {
    std::string type;
    std::uint32_t level = 0;
    // What each character of its text can be, if the grammar fixes that.
    std::optional<std::vector<vm::CodePointSet>> spelling;
    // There is no node here, because the parent has no more children.
    bool past_end = false;

    bool same_kind(const Look& other) const {
        return type == other.type && level == other.level && past_end == other.past_end;
    }
    friend auto operator<=>(const Look&, const Look&) = default;
};

using Looks = std::set<Look>;

bool overlap(const Looks& left, const Looks& right);

// The nodes that an expression can leave side by side in the tree. The default cannot occur at all.
struct Row {
    // How far a view looks ahead.
    static constexpr std::size_t window = 8;

    // How each of the first nodes can look.
    std::array<Looks, window> at;
    // How many there can be. The last stands for any more, too.
    std::bitset<window + 1> lengths;
    // More than its own text may have a say in whether it matches, as a lookahead does.
    bool guarded = false;

    static Row empty() { return {.lengths = 1}; }
    static Row one(Looks looks) { return {{std::move(looks)}, 2}; }
    static Row past_end();

    bool is_one_node() const { return lengths == 2; }
    // Either this or the other.
    Row& operator|=(const Row& other);
    Row then(const Row& next) const;
    // Any number of times.
    Row repeated() const;

    friend bool operator==(const Row&, const Row&) = default;
};

} // namespace pegvm::workbench
