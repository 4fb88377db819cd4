// Records the nodes of the concrete syntax tree that the grammar's shape keeps. A node's start is marked only
// if it cannot be told from its first child's.
#include "compiler/analysis/presence.hpp"
#include "compiler/analysis/slots.hpp"
#include "compiler/analysis/yields.hpp"
#include "compiler/ir/labels.hpp"
#include "compiler/lower/lowering.hpp"
#include "compiler/lower/tree_tags.hpp"
#include "compiler/lower/whitespace.hpp"

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;
using vm::Role;
using vm::TreeAction;
using vm::TreeOp;

std::vector<vm::Name> role_labels(const ir::Grammar& grammar) {
    std::vector<vm::Name> names(grammar.labels.empty() ? 0 : 1);
    for (const std::string& label : grammar.labels)
        names.push_back(vm::Name::of(label));
    return names;
}

// Labels give each alternative of a union a row of slots, all absent but its own.
bool has_rows(const Expr& node) {
    const Expr& body = node->parts[0];
    return !node->type->fields.empty() && body->kind == Kind::choice &&
           std::ranges::all_of(body->parts, [](const Expr& row) {
               return row->kind == Kind::sequence &&
                      std::ranges::count(row->parts, Kind::absent, &ir::ExprNode::kind) + 1 >=
                          std::ssize(row->parts);
           });
}

class TreeLowering final : public Lowering {
public:
    TreeLowering(const ir::Grammar& grammar, vm::Purpose purpose)
        : Lowering(grammar), shape_(grammar.shape), presence_(grammar), nullable_(grammar),
          yield_of_(grammar, purpose == vm::Purpose::value),
          keeps_trivia_(purpose == vm::Purpose::tree_with_trivia),
          trivia_follows_(grammar.has_token_trivia()), tags_({.trivia_follows_tokens = trivia_follows_,
                                                              .keeps_trivia = keeps_trivia_,
                                                              .role_labels = role_labels(grammar)}),
          marks_folds_(keeps_trivia_ || !yield_of_.are_folds_tight()) {
        tags_.label_of({.type = grammar.rules[grammar.start].name, .has_raw = !shape_.keep.empty()});
    }

    MarkAlgebra* mark_algebra() override { return is_reordered() ? nullptr : &tags_; }
    void complete_reader(vm::Image& image) override { image.reader = tags_.finish(); }

private:
    // If so, the marks of trivia come between the marks of a node, and must be moved.
    bool is_reordered() const { return keeps_trivia_ && trivia_follows_; }

    bool has_extent(const Expr& expr, Yield::Extent extent, const Context& context) const {
        return context.record == Record::nodes && !is_reordered() && yield_of_(expr).extent == extent;
    }

    // Where trivia follows tokens, even the tokens that the shape leaves out decide where nodes end.
    bool records_nothing(const Expr& expr) const {
        return !trivia_follows_ && !keeps_trivia_ && !yield_of_(expr).has_nodes;
    }

    Pattern lower_call(ir::RuleId rule, const Context& context) override {
        return Lowering::lower_call(
            rule, records_nothing(grammar_.rules[rule].body) ? context.recording(Record::nothing) : context);
    }

    Pattern lower_recorded(const Expr& expr, const Context& context) override {
        // A label may apply to a node that the fold has recorded already, and then it still needs a mark.
        if (records_nothing(expr) && (expr->label.empty() || !begins_with_previous(expr)))
            return lower(expr, context.recording(Record::nothing));
        switch (expr->kind) {
        case Kind::fold:
            return !marks_folds_
                       ? lower(expr->parts[0], context)
                       : pattern::sequence({mark({TreeOp::open, 1}, context), lower(expr->parts[0], context),
                                            mark({TreeOp::drop}, context)});
        case Kind::separator:
            if (yield_of_.hides(expr))
                return lower(expr->parts[0],
                             context.recording(trivia_follows_ ? Record::token_ends : Record::nothing));
            return with_role(expr->parts[0], Role::separator, context);
        case Kind::node: return lower_node(expr, context);
        case Kind::sequence:
            if (const std::uint32_t id = label_id(grammar_, expr); id < Role::slot_count)
                return with_role(expr->parts[0], Role::of_slot(id), context);
            [[fallthrough]];
        default: return Lowering::lower_recorded(expr, context);
        }
    }

    Pattern lower_node(const Expr& node, const Context& context) {
        const NodeType& type = *node->type;
        const Expr& body = node->parts[0];
        const bool in_trivia = context.record == Record::trivia_nodes,
                   is_hidden = context.record == Record::token_ends;
        const bool is_kept = !is_hidden && yield_of_.keeps(node),
                   may_be_root = !in_trivia && !is_hidden && yield_of_.may_be_root(node);
        const bool extends = begins_with_previous(node);
        const auto closing = [&](TreeOp op) {
            return TreeAction{
                .op = op,
                .tag = tags_.label_of({type.name, type.terminal || type.may_be_leaf || !shape_.keep.empty(),
                                       in_trivia, body->kind == Kind::repair_site, type.level,
                                       type.incidental || is_filler(node, context), slots_of(node)})};
        };
        if (type.terminal && is_kept && !may_be_root)
            return token(node, closing(in_trivia ? TreeOp::trivia_leaf : TreeOp::leaf), context);
        if (is_kept && !may_be_root && !extends && records_nothing(body))
            return pattern::leaf(tag_of(closing(TreeOp::leaf), context),
                                 lower(body, context.recording(Record::nothing)));

        Pattern children = !type.terminal                  ? lower_children(node, context)
                           : trivia_follows_ && !in_trivia ? token(node, {TreeOp::token}, context)
                                                           : lower_token_text(node, context);
        // An empty node before the first token lies at the start of its parent, even if the parent is left
        // out of the tree.
        const bool places_empty_nodes = trivia_follows_ && context.record == Record::nodes &&
                                        !type.terminal && yield_of_(body).has_empty_nodes;
        if (!is_kept && !may_be_root && !places_empty_nodes)
            return children;
        const bool has_one_child = !type.terminal && !may_be_root && is_kept &&
                                   (extends ? !marks_folds_ && has_extent(body, Yield::Extent::step, context)
                                            : has_extent(body, Yield::Extent::one, context));
        if (has_one_child)
            return shape_.collapses(type)
                       ? children
                       : pattern::sequence({children, mark(closing(TreeOp::wrap), context)});

        TreeAction close = closing(in_trivia ? TreeOp::trivia_close : TreeOp::close);
        close.flags = static_cast<std::uint8_t>((is_kept ? 0 : TreeAction::dissolves) |
                                                (shape_.collapses(type) ? TreeAction::collapses : 0) |
                                                (may_be_root ? TreeAction::may_be_root : 0) |
                                                (may_be_root && type.terminal ? TreeAction::is_token : 0));
        close.op = close.flags != 0 && !in_trivia ? TreeOp::close_shaped : close.op;
        return pattern::sequence({opening_of(node, context), children, mark(close, context)});
    }

    // A skipped list, or whitespace that is skipped or optional.
    bool is_filler(const Expr& node, const Context& context) {
        if (!node->type->terminal)
            return node->type->skipped && node->parts[0]->kind == Kind::repeat &&
                   node->parts[0]->max == unbounded;
        return (node->type->skipped || nullable_(node)) &&
               weigh(lower_token_text(node, context), grammar_.alphabet) != vm::Expectation::Weight::normal;
    }

    Pattern token(const Expr& node, const TreeAction& action, const Context& context) {
        return with_trivia(node, pattern::leaf(tag_of(action, context), lower_token_text(node, context)),
                           context);
    }

    // An empty slot leaves nothing in the tree, so a node in a slot that may be empty records the slot's
    // index as its role.
    Pattern lower_children(const Expr& node, const Context& context) {
        const Expr& body = node->parts[0];
        if (has_rows(node)) {
            std::vector<Pattern> rows;
            for (const Expr& row : body->parts)
                rows.push_back(lower_slots(row, true, context));
            return pattern::choice(rows);
        }
        if (body->kind != Kind::sequence || !body->label.empty())
            return lower(body, context);
        return lower_slots(body, false, context);
    }

    Pattern lower_slots(const Expr& body, bool are_optional, const Context& context) {
        std::vector<Pattern> parts;
        for (std::uint32_t slot = 0; slot < body->parts.size(); ++slot) {
            const Expr& part = body->parts[slot];
            parts.push_back((are_optional || presence_(part).optional()) && slot < Role::slot_count
                                ? with_role(part, Role::of_slot(slot), context)
                                : lower(part, context));
        }
        return pattern::sequence(parts);
    }

    std::vector<vm::NodeKind::Slot> slots_of(const Expr& node) {
        const Expr& body = node->parts[0];
        std::vector<vm::NodeKind::Slot> slots;
        // An absent item of a list leaves no sign of which it was.
        if (node->type->fields.empty() || node->type->terminal || !shape_.is_whole() ||
            (body->kind == Kind::repeat && presence_(body).absent))
            return slots;
        for (const Field& field : node->type->fields) {
            if (field.slot >= Role::slot_count)
                continue;
            slots.resize(std::max<std::size_t>(slots.size(), field.slot + 1),
                         {.is_required = !has_rows(node)});
            if (slots[field.slot].label.text.empty() || field.is_label)
                slots[field.slot].label = vm::Name::of(field.name);
        }
        for (std::size_t slot = 0; body->kind == Kind::sequence && slot < slots.size(); ++slot)
            slots[slot].is_required =
                slot < body->parts.size() && presence_(body->parts[slot]) == Presence{.node = true};
        return slots;
    }

    // Roles serve only labels and typed views, which need a tree with no shape applied.
    Pattern with_role(const Expr& expr, std::uint32_t role, const Context& context) {
        if (!presence_(expr).node || !shape_.is_whole())
            return lower(expr, context);
        const std::uint32_t tag = role << vm::NodeRecord::label_bits;
        if (has_extent(expr, Yield::Extent::one, context))
            return pattern::sequence({lower(expr, context), mark({.op = TreeOp::role, .tag = tag}, context)});
        if (expr->kind != Kind::choice)
            return pattern::sequence({opening_of(expr, context), lower(expr, context),
                                      mark({.op = TreeOp::drop_role, .tag = tag}, context)});
        // Each alternative gets the role by itself, so that an absent alternative records nothing.
        std::vector<Pattern> alternatives;
        alternatives.reserve(expr->parts.size());
        for (const Expr& part : expr->parts)
            alternatives.push_back(with_role(part, role, context));
        return pattern::choice(alternatives);
    }

    Pattern opening_of(const Expr& expr, const Context& context) {
        return mark(!begins_with_previous(expr) ? TreeAction{TreeOp::open, 1}
                                                : TreeAction{marks_folds_ ? TreeOp::reopen : TreeOp::resume},
                    context);
    }

    Record trivia_record(const Context& context) const override {
        return keeps_trivia_ && context.record != Record::nothing ? Record::trivia_nodes : Record::nothing;
    }

    std::uint32_t tag_of(TreeAction action, const Context& context) {
        if (context.record == Record::trivia_nodes)
            action.flags |= TreeAction::in_trivia;
        return tags_.tag_of(action);
    }

    Pattern mark(const TreeAction& action, const Context& context) {
        return pattern::mark(tag_of(action, context));
    }

    const Shape& shape_;
    PresenceAnalysis presence_;
    Nullability nullable_;
    YieldAnalysis yield_of_;
    bool keeps_trivia_;
    bool trivia_follows_;
    TreeTags tags_;
    bool marks_folds_;
};

} // namespace

std::unique_ptr<Lowering> make_tree_lowering(const ir::Grammar& grammar, vm::Purpose purpose) {
    return std::make_unique<TreeLowering>(grammar, purpose);
}

} // namespace pegvm::compiler
