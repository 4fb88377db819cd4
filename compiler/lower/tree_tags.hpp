#pragma once

#include "compiler/passes/mark_algebra.hpp"
#include "vm/tree/code.hpp"

#include <map>

namespace pegvm::compiler {

// Gives each action of the tree's builder a tag, and knows which actions can be done as one.
class TreeTags final : public MarkAlgebra {
public:
    explicit TreeTags(vm::TreeCode code) : code_(std::move(code)) {}

    // All kinds must be known before any marks are merged.
    std::uint32_t label_of(const vm::NodeKind& kind);
    std::uint32_t tag_of(const vm::TreeAction& action);
    vm::TreeCode finish() { return std::move(code_); }

    bool is_movable(std::uint32_t mark) const override;
    Tag then(std::uint32_t first, std::uint32_t mark) override;
    Tag before_leaf(std::uint32_t mark, std::uint32_t leaf) override;
    Tag as_mark(std::uint32_t leaf, std::uint32_t length) override;

private:
    std::optional<std::uint32_t> chain_of(std::uint32_t outer, std::uint32_t inner);

    vm::TreeCode code_;
    std::map<vm::NodeKind, std::uint32_t> kind_ids_;
    std::map<vm::TreeAction, std::uint32_t> action_ids_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> chain_ids_;
};

} // namespace pegvm::compiler
