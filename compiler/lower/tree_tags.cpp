#include "compiler/lower/tree_tags.hpp"

namespace pegvm::compiler {
namespace {

using vm::NodeRecord;
using vm::TreeAction;
using vm::TreeOp;

// Each chain has labels of its own, so these limits bound the size of the label table.
constexpr std::size_t longest_chain = 32;
constexpr std::size_t most_chain_labels = 1 << 20;

bool has_role(std::uint32_t tag) {
    return NodeRecord{tag}.label() != tag;
}

} // namespace

std::uint32_t TreeTags::label_of(const vm::NodeKind& kind) {
    const auto [entry, added] = kind_ids_.try_emplace(kind, code_.kinds.size());
    if (added) {
        code_.kinds.push_back(kind);
        code_.labels.push_back({entry->second, false});
    }
    return entry->second;
}

std::uint32_t TreeTags::tag_of(const TreeAction& action) {
    const auto [entry, added] = action_ids_.try_emplace(action, code_.actions.size());
    if (added)
        code_.actions.push_back(action);
    return entry->second;
}

// The tag of one record that stands for both nodes, with the outer node's role.
std::optional<std::uint32_t> TreeTags::chain_of(std::uint32_t outer, std::uint32_t inner) {
    const std::uint32_t label = NodeRecord{outer}.label();
    if (has_role(inner) || code_.labels.size() > most_chain_labels)
        return std::nullopt;
    if (!chain_ids_.contains({label, inner})) {
        std::vector<vm::TreeCode::Label> chain;
        for (std::uint32_t link : {label, inner}) {
            do
                chain.push_back({code_.labels[link].kind, true});
            while (code_.labels[link++].wraps);
        }
        if (chain.size() > longest_chain)
            return std::nullopt;
        chain.back().wraps = false;
        chain_ids_[{label, inner}] = static_cast<std::uint32_t>(code_.labels.size());
        code_.labels.insert(code_.labels.end(), chain.begin(), chain.end());
    }
    return outer - label + chain_ids_.at({label, inner});
}

bool TreeTags::is_movable(std::uint32_t mark) const {
    const TreeOp op = code_.actions[mark].op;
    return op == TreeOp::wrap || op == TreeOp::role || (op == TreeOp::close && code_.trivia_follows_tokens);
}

TreeTags::Tag TreeTags::then(std::uint32_t first, std::uint32_t mark) {
    TreeAction both = code_.actions[first];
    const TreeAction second = code_.actions[mark];
    if (both.op == TreeOp::open && second.op == TreeOp::open &&
        both.opens + second.opens <= TreeAction::most_opens) {
        both.opens = static_cast<std::uint8_t>(both.opens + second.opens);
        return tag_of(both);
    }
    if (both.op == TreeOp::leaf && second.op == TreeOp::close)
        return tag_of({.op = TreeOp::leaf_close, .opens = both.opens, .tag = both.tag, .outer = second.tag});
    if (both.op != TreeOp::leaf && both.op != TreeOp::leaf_close && both.op != TreeOp::close &&
        both.op != TreeOp::wrap)
        return std::nullopt;
    std::uint32_t& last = both.op == TreeOp::leaf_close ? both.outer : both.tag;
    if (second.op == TreeOp::role)
        last |= has_role(last) ? 0 : second.tag;
    else if (const auto chain = second.op == TreeOp::wrap ? chain_of(second.tag, last) : std::nullopt)
        last = *chain;
    else
        return std::nullopt;
    return tag_of(both);
}

TreeTags::Tag TreeTags::before_leaf(std::uint32_t mark, std::uint32_t leaf) {
    const TreeAction first = code_.actions[mark];
    TreeAction both = code_.actions[leaf];
    if (first.op != TreeOp::open || (both.op != TreeOp::leaf && both.op != TreeOp::leaf_close) ||
        first.opens + both.opens > TreeAction::most_opens)
        return std::nullopt;
    both.opens = static_cast<std::uint8_t>(both.opens + first.opens);
    return tag_of(both);
}

TreeTags::Tag TreeTags::as_mark(std::uint32_t leaf, std::uint32_t length) {
    TreeAction action = code_.actions[leaf];
    if (action.op == TreeOp::leaf)
        action.op = length > 0 ? TreeOp::fixed : TreeOp::character;
    else if (action.op == TreeOp::leaf_close)
        action.op = length > 0 ? TreeOp::fixed_close : TreeOp::character_close;
    else
        return std::nullopt;
    action.length = length;
    return tag_of(action);
}

} // namespace pegvm::compiler
