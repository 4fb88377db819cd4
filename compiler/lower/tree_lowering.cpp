// Records every node, for the concrete syntax tree.
#include "compiler/analysis/calls.hpp"
#include "compiler/analysis/presence.hpp"
#include "compiler/analysis/slots.hpp"
#include "compiler/lower/lowering.hpp"
#include "compiler/lower/whitespace.hpp"

namespace pegvm::compiler {
namespace {

using ir::Kind;
using vm::Role;
using vm::TreeCode;

class TreeLowering final : public Lowering {
public:
    TreeLowering(const ir::Grammar& grammar, bool keeps_trivia)
        : Lowering(grammar), presence_(grammar), nullable_(grammar), keeps_trivia_(keeps_trivia) {
        code_.trivia_follows_tokens = grammar.has_token_trivia();
        tag_of({.type = grammar.rules[grammar.start].name});
    }

    void complete_reader(vm::Image& image) override { image.reader = std::move(code_); }

private:
    Pattern lower_recorded(const ir::Expr& expr, const Context& context) override {
        if (expr->kind == Kind::fold)
            return between(TreeCode::open_tag, lower(expr->parts[0], context), TreeCode::drop_tag);
        if (expr->kind == Kind::separator)
            return with_role(expr->parts[0], Role::separator, context);
        if (expr->kind != Kind::node)
            return Lowering::lower_recorded(expr, context);
        const NodeType& type = *expr->type;
        const Pattern text = type.terminal ? lower_token_text(expr, context) : nullptr;
        const std::uint32_t tag = tag_of({type.name, type.terminal, context.record == Record::trivia_nodes,
                                          expr->parts[0]->kind == Kind::hole, type.level,
                                          type.incidental || is_filler(expr, text)});
        if (type.terminal)
            return with_trivia(pattern::leaf(tag, text), context);
        return between(opening_of(expr), lower_children(expr->parts[0], context), tag);
    }

    // A skipped list, or whitespace that is skipped or optional. Only a terminal has a `text`.
    bool is_filler(const ir::Expr& node, const Pattern& text) const {
        if (text == nullptr)
            return node->type->skipped && node->parts[0]->kind == Kind::repeat &&
                   node->parts[0]->max == unbounded;
        return weigh(text) != vm::Expectation::Weight::normal && (node->type->skipped || nullable_(node));
    }

    // An empty slot leaves nothing in the tree, so a node that fills such a slot says which.
    Pattern lower_children(const ir::Expr& body, const Context& context) {
        if (body->kind != Kind::sequence)
            return lower(body, context);
        std::vector<Pattern> parts;
        for (std::uint32_t slot = 0; slot < body->parts.size(); ++slot) {
            const ir::Expr& part = body->parts[slot];
            parts.push_back(presence_(part).optional() && slot < Role::slot_count
                                ? with_role(part, Role::of_slot(slot), context)
                                : lower(part, context));
        }
        return pattern::sequence(parts);
    }

    Pattern with_role(const ir::Expr& expr, std::uint32_t role, const Context& context) {
        if (!presence_(expr).node)
            return lower(expr, context);
        if (expr->kind != Kind::choice)
            return between(opening_of(expr), lower(expr, context), TreeCode::drop_tag + role);
        // This way the alternative that is absent records nothing.
        std::vector<Pattern> alternatives;
        alternatives.reserve(expr->parts.size());
        for (const ir::Expr& part : expr->parts)
            alternatives.push_back(with_role(part, role, context));
        return pattern::choice(alternatives);
    }

    static std::uint32_t opening_of(const ir::Expr& expr) {
        return begins_with_previous(expr) ? TreeCode::reopen_tag : TreeCode::open_tag;
    }

    Record trivia_record(const Context& context) const override {
        return keeps_trivia_ && context.record != Record::nothing ? Record::trivia_nodes : Record::nothing;
    }

    static Pattern between(std::uint32_t opening, const Pattern& body, std::uint32_t closing) {
        return pattern::sequence({pattern::mark(opening), body, pattern::mark(closing)});
    }

    std::uint32_t tag_of(const vm::NodeKind& kind) {
        const auto [entry, added] = kind_ids_.try_emplace(kind, code_.kinds.size());
        if (added)
            code_.kinds.push_back(kind);
        return TreeCode::first_kind_tag + entry->second;
    }

    PresenceAnalysis presence_;
    Nullability nullable_;
    bool keeps_trivia_;
    TreeCode code_;
    std::map<vm::NodeKind, std::uint32_t> kind_ids_;
};

} // namespace

std::unique_ptr<Lowering> make_tree_lowering(const ir::Grammar& grammar, bool keeps_trivia) {
    return std::make_unique<TreeLowering>(grammar, keeps_trivia);
}

} // namespace pegvm::compiler
