#pragma once

#include "compiler/ir/grammar.hpp"

#include <map>
#include <set>

namespace pegvm::workbench {

enum class HowMany : std::uint8_t { none, one, many };

// The most nodes of each type that a row of siblings can have. It may err upwards.
using Census = std::map<std::string, HowMany>;

struct LabelledChildren {
    compiler::Label label;
    std::set<std::string> types;
};

struct ShapedChildren {
    // By the parent's type and the label's name. Only a whole tree shows labels.
    std::map<std::string, std::map<std::string, LabelledChildren>> labelled;
    // For each type that is kept.
    std::map<std::string, Census> of_type;
    Census of_root;
};

ShapedChildren count_shaped_children(const compiler::ir::Grammar& written);

} // namespace pegvm::workbench
