// Records what the AST needs, and no more: a child that no expression reads is only recognised, and a node
// whose start is not read and whose children can be counted takes one mark or none.
#include "compiler/analysis/empty_nodes.hpp"
#include "compiler/analysis/slots.hpp"
#include "compiler/analysis/throws.hpp"
#include "compiler/expression/actions.hpp"
#include "compiler/expression/expression.hpp"
#include "compiler/ir/labels.hpp"
#include "compiler/lower/lowering.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

void flatten(const Expr& expr, std::vector<Expr>& parts) {
    if (expr->kind != Kind::sequence || !expr->label.empty())
        return parts.push_back(expr);
    for (const Expr& part : expr->parts)
        flatten(part, parts);
}

// Whether trivia would show in a position of the AST. It can, because the marks for a parent's end and for an
// empty node are written after the trivia that follows the last token.
bool trivia_would_show(const ir::Grammar& grammar, const EmptyNodeAnalysis& empty_nodes) {
    bool found = false;
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const Expr& expr) {
            found = found || empty_nodes.is_one(expr) ||
                    (expr->kind == Kind::node && !expr->type->terminal && usage_of(*expr->type).end);
        });
    return found;
}

bool blames_children(const ir::Grammar& grammar) {
    bool found = false;
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const Expr& expr) {
            found = found || (expr->kind == Kind::node && usage_of(*expr->type).blames_child);
        });
    return found;
}

class ValueLowering final : public Lowering {
public:
    ValueLowering(const ir::Grammar& grammar, bool marks_starts)
        : Lowering(grammar), actions_(grammar.alphabet), slots_of_(grammar), may_throw_(grammar),
          marks_starts_(marks_starts), notes_starts_(marks_starts && blames_children(grammar)) {
        if (grammar.has_token_trivia())
            tracks_token_ends_ = trivia_would_show(grammar, empty_nodes_.emplace(grammar));
    }

    void complete_reader(vm::Image& image) override {
        vm::AstCode& code = image.reader.emplace<vm::AstCode>(actions_.finish());
        code.needs_placing = tracks_token_ends_;
    }

private:
    Pattern lower_recorded(const Expr& expr, const Context& context) override {
        if (context.record == Record::token_ends || context.record == Record::checks)
            return lower_for_no_reader(expr, context);
        switch (expr->kind) {
        case Kind::absent: return pattern::mark(actions_.skip());
        case Kind::separator: return lower_unread(expr->parts[0], context);
        case Kind::sequence:
            return pattern::sequence(
                {pattern::mark(begins_with_previous(expr) ? actions_.reopen() : actions_.open()),
                 lower(expr->parts[0], context), pattern::mark(actions_.label(label_id(grammar_, expr)))});
        case Kind::fold:
            return pattern::sequence({pattern::mark(actions_.open()), lower(expr->parts[0], context),
                                      pattern::mark(actions_.drop())});
        default: break;
        }
        if (expr->type->skipped && !begins_with_previous(expr))
            return then_mark(lower_unread(expr, context), actions_.skip());
        return expr->type->terminal ? lower_terminal(expr, context) : lower_parent(expr, context);
    }

    Pattern lower_for_no_reader(const Expr& expr, const Context& context) {
        if (context.record == Record::checks && !may_throw_(expr))
            return lower_unread(expr, context);
        // The nodes of a fold are made of each other, so it is evaluated as a whole.
        if (context.record == Record::checks &&
            (expr->kind == Kind::fold || (expr->kind == Kind::node && usage_of(*expr->type).throws)))
            return discarded(lower(expr, context.recording(Record::values)));
        if (expr->kind != Kind::node || !expr->type->terminal)
            return Lowering::lower_recorded(expr, context);
        const Pattern text = lower_token_text(expr, context);
        return with_checks(expr, tracks_token_ends_ ? pattern::leaf(actions_.token_end(), text) : text,
                           context);
    }

    // Leaves cannot nest, so a token that has a `throw` inside is matched twice: first for that, and then for
    // its own marks.
    Pattern with_checks(const Expr& node, const Pattern& token, const Context& context) {
        if (!may_throw_(node->parts[0]))
            return with_trivia(node, token, context);
        const Pattern checks =
            pattern::ahead(lower(node->parts[0], lexical(context.recording(Record::checks))));
        return with_trivia(node, pattern::sequence({checks, token}), context);
    }

    Pattern discarded(const Pattern& values) {
        return pattern::sequence({pattern::mark(actions_.open()), values, pattern::mark(actions_.discard())});
    }

    Pattern lower_call(ir::RuleId rule, const Context& context) override {
        if (context.record == Record::checks && !may_throw_(grammar_.rules[rule].body))
            return lower_call(rule, unread(context));
        // A left-recursive rule has one seed for all its callers, so all of them must get the same marks from
        // it.
        if ((context.record == Record::token_ends || context.record == Record::checks) &&
            grammar_.rules[rule].left_recursive_group)
            return discarded(Lowering::lower_call(rule, context.recording(Record::values)));
        return Lowering::lower_call(rule, context);
    }

    Context unread(const Context& context) const {
        return context.recording(tracks_token_ends_ ? Record::token_ends : Record::nothing);
    }

    Pattern lower_unread(const Expr& expr, const Context& context) {
        return lower(expr, may_throw_(expr) ? context.recording(Record::checks) : unread(context));
    }

    bool needs_start(const NodeType& type) const {
        return usage_of(type).start || (marks_starts_ && type.ast);
    }

    static Pattern then_mark(const Pattern& body, std::optional<std::uint32_t> tag) {
        return tag ? pattern::sequence({body, pattern::mark(*tag)}) : body;
    }

    Pattern lower_terminal(const Expr& node, const Context& context) {
        const bool is_leaf = needs_start(*node->type) || tracks_token_ends_;
        const std::optional<std::uint32_t> tag =
            actions_.close(*node->type, {.opening = is_leaf ? Layout::Opening::leaf : Layout::Opening::none,
                                         .slots = std::vector<Layout::Slot>(),
                                         .notes_start = notes_starts_});
        const Pattern text = lower_token_text(node, context);
        return with_checks(node, is_leaf && tag ? pattern::leaf(*tag, text) : then_mark(text, tag), context);
    }

    Pattern lower_parent(const Expr& node, const Context& context) {
        const Usage usage = usage_of(*node->type);
        Layout layout{.yields_pair = context.record == Record::pairs, .notes_start = notes_starts_};
        const Pattern children = lower_children(node, usage, context.recording(Record::values), layout);
        // An empty node before its parent's first token lies at the parent's start, which must be marked.
        if (layout.slots && !needs_start(*node->type) &&
            !(empty_nodes_ && empty_nodes_->may_lead(node->parts[0])))
            return then_mark(children, actions_.close(*node->type, layout));
        layout.opening = Layout::Opening::frame;
        const std::uint32_t opening = begins_with_previous(node) ? actions_.reopen() : actions_.open();
        return then_mark(pattern::sequence({pattern::mark(opening), children}),
                         actions_.close(*node->type, layout));
    }

    // Fills in what the layout says of the children.
    Pattern lower_children(const Expr& node, const Usage& usage, const Context& context, Layout& layout) {
        const Expr& body = node->parts[0];
        const Slots all = slots_of_(body);
        if (!usage.all_children && usage.slots.empty() && !begins_with_previous(body)) {
            layout.slots.emplace();
            return lower_unread(body, context);
        }
        std::vector<Expr> parts;
        flatten(body, parts);
        layout.has_labels = !node->type->labels.empty();
        const bool fixed = !layout.has_labels && std::ranges::all_of(parts, [&](const Expr& part) {
            const Slots slots = slots_of_(part);
            return slots.always_none() || slots.always_one();
        });
        if (!fixed) {
            layout.holds_pairs = usage.collects_pairs && !all.other_than_pair && !layout.has_labels;
            layout.may_be_leaf = node->type->may_be_leaf && all.none;
            layout.may_hold_skipped = all.skipped;
            return lower(body, layout.holds_pairs ? context.recording(Record::pairs) : context);
        }
        std::vector<Layout::Slot>& places = layout.slots.emplace();
        std::vector<Pattern> lowered;
        for (const Expr& part : parts) {
            bool recorded = false;
            Expr member;
            if (const Slots slots = slots_of_(part); slots.always_one()) {
                const auto index = static_cast<std::uint32_t>(places.size());
                places.push_back(place_for(part, slots, usage, index));
                recorded =
                    places.back() == Layout::Slot::value || places.back() == Layout::Slot::value_or_skipped;
                if (recorded && !usage.all_children && usage.members.contains(index) &&
                    (member = only_member(part, usage.members.at(index))))
                    places.back() = Layout::Slot::member;
            }
            lowered.push_back(recorded ? lower(member ? member : part, context)
                                       : lower_unread(part, context));
        }
        layout.may_be_leaf = node->type->may_be_leaf && places.empty();
        return pattern::sequence(lowered);
    }

    // The part, changed to give only that member of its canonical node, so that the node is never made. Null
    // if that cannot be done.
    Expr only_member(const Expr& part, const std::string& name) {
        if (part->kind == Kind::describe || part->kind == Kind::expect) {
            const Expr inner = only_member(part->parts[0], name);
            return inner ? ir::with_parts(part, {inner}) : nullptr;
        }
        if (part->kind != Kind::node || begins_with_previous(part))
            return nullptr;
        const NodeType& type = *part->type;
        if (type.ast || type.skipped || type.may_be_leaf || type.compacts_children || !type.fields.empty() ||
            !type.labels.empty() || name != (type.terminal ? "raw" : "children"))
            return nullptr;
        Expr& changed = members_[part];
        if (!changed) {
            NodeType reading = type;
            reading.ast = expression_reading("/" + name);
            changed = ir::node(std::make_shared<const NodeType>(std::move(reading)), part->parts[0],
                               part->location);
        }
        return changed;
    }

    static Layout::Slot place_for(const Expr& part, const Slots& slots, const Usage& usage,
                                  std::uint32_t index) {
        // What a fold has built is on the stack whether it is read or not.
        if (!begins_with_previous(part)) {
            if (!slots.value)
                return Layout::Slot::skipped;
            if (!usage.all_children && !std::ranges::binary_search(usage.slots, index))
                return Layout::Slot::unread;
        }
        return slots.skipped ? Layout::Slot::value_or_skipped : Layout::Slot::value;
    }

    ActionBuilder actions_;
    // What `only_member` has made, which the actions point to.
    std::map<Expr, Expr> members_;
    SlotAnalysis slots_of_;
    ThrowAnalysis may_throw_;
    bool marks_starts_;
    bool notes_starts_;
    // Only for a grammar with trivia.
    std::optional<EmptyNodeAnalysis> empty_nodes_;
    bool tracks_token_ends_ = false;
};

} // namespace

std::unique_ptr<Lowering> make_value_lowering(const ir::Grammar& grammar, bool marks_starts) {
    return std::make_unique<ValueLowering>(grammar, marks_starts);
}

} // namespace pegvm::compiler
