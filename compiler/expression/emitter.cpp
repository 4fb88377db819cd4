#include "compiler/expression/emitter.hpp"

#include "compiler/expression/node_view.hpp"
#include "compiler/expression/sharing.hpp"
#include "vm/ast/operators/pointer.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace pegvm::compiler {
namespace {

using Kind = Term::Kind;
using Op = vm::AstOp;
using Part = Target::Part;
using Slot = Layout::Slot;
using vm::Operator;

const JsonValue null_literal;

bool is_on_stack(Slot slot) {
    return slot != Slot::unread && slot != Slot::skipped;
}

class Emitter {
public:
    Emitter(AstAssembler& out, const NodeType& type, const Layout& layout)
        : out_(out), type_(type), layout_(layout), has_fixed_slots_(layout.slots && !removes_nulls(type)) {
        if (layout.slots)
            for (const Slot slot : *layout.slots)
                places_.push_back(is_on_stack(slot) ? std::optional(stacked_++) : std::nullopt);
    }

    void emit_action() {
        emit_entry();
        if (type_.skipped) {
            emit(Op::absent);
        } else if (type_.ast == nullptr) {
            emit_node();
        } else if (layout_.holds_pairs) {
            emit(Op::paired_children);
        } else if (layout_.yields_pair) {
            for (const Term& operand : type_.ast->root.operands)
                emit_settled(operand);
        } else if (forwards_any_first_child()) {
            emit_field(0);
        } else {
            emit_settled(type_.ast->root);
        }
        if (!type_.skipped && may_share(type_))
            emit(Op::note_sharing);
        if (layout_.notes_start)
            emit(Op::note_start);
        emit(layout_.yields_pair ? Op::leave_pair : Op::leave);
    }

private:
    struct Variable {
        std::string name;
        std::uint32_t local;
        bool may_be_absent = true;
    };

    std::uint32_t emit(Op op, std::uint32_t a = 0) { return out_.emit({op, a}); }
    void emit_text(const std::string& text) { emit(Op::constant, out_.text(text)); }
    void emit_keyed(Op op, const std::vector<std::string>& keys) {
        out_.emit({op, out_.keys(keys), static_cast<std::uint32_t>(keys.size())});
    }

    // In the jit-parser dialect this very expression gives null where there is no child.
    bool forwards_any_first_child() const {
        const std::string* path = type_.ast->root.plain_path();
        return removes_nulls(type_) && offers_children(type_) && path != nullptr && *path == "/children/0";
    }

    void emit_entry() {
        switch (layout_.opening) {
        case Layout::Opening::none: emit(Op::enter, stacked_ * (layout_.holds_pairs ? 2 : 1)); break;
        case Layout::Opening::frame: emit(Op::enter_frame); break;
        case Layout::Opening::leaf: emit(Op::enter_leaf); return;
        }
        if (layout_.has_labels)
            emit(Op::take_labels);
        if (removes_nulls(type_) && usage_of(type_).all_children)
            emit(Op::remove_nulls);
    }

    void emit_settled(const Term& term) {
        if (emit_term(term))
            emit(Op::settle);
    }

    // This method, and the others that return a bool, tell whether the value may be absent.
    bool emit_term(const Term& term) {
        switch (term.kind) {
        case Kind::literal: emit(Op::constant, out_.literal(*term.literal)); return false;
        case Kind::object:
        case Kind::array: emit_container(term); return false;
        case Kind::call: return emit_call(term);
        case Kind::read: emit_read(term); return false;
        case Kind::exists: emit_exists(term.operands[0]); return false;
        case Kind::condition: return emit_condition(term);
        case Kind::all: return emit_short_circuit(term, Op::and_then);
        case Kind::any: return emit_short_circuit(term, Op::or_else);
        case Kind::map: emit_loop(term, "map", Op::collect_value); return false;
        case Kind::filter: emit_loop(term, "filter", Op::collect_item); return false;
        case Kind::reduce: emit_loop(term, "reduce", Op::accumulate); return true;
        case Kind::fold_left: emit_fold(term); return false;
        case Kind::let: return emit_let(term);
        case Kind::matches:
            emit_term(term.operands[0]);
            emit(Op::search, out_.regex(*term.regex));
            return false;
        }
        return false;
    }

    void emit_container(const Term& term) {
        for (const Term& operand : term.operands)
            emit_settled(operand);
        if (term.kind == Kind::object)
            emit_keyed(Op::object, term.names);
        else
            emit(Op::array, static_cast<std::uint32_t>(term.operands.size()));
    }

    // Whether the term is the node itself, with literal new members in place of its children.
    bool replaces_children(const Term& term) const {
        if (!term.calls(Operator::set_members) || !type_.fields.empty() || !type_.labels.empty() ||
            type_.may_be_leaf || !offers_children(type_))
            return false;
        const Term& bare = term.operands[0];
        const auto is = [](const std::string* text, std::string_view wanted) {
            return text != nullptr && *text == wanted;
        };
        if (!bare.calls(Operator::delete_members) || bare.operands.size() != 2 ||
            !is(bare.operands[0].plain_path(), "") || !is(bare.operands[1].text(), "children"))
            return false;
        std::set<std::string_view> keys{"type", "pos", "end"};
        for (std::size_t index = 1; index < term.operands.size(); index += 2)
            if (const std::string* key = term.operands[index].text();
                key == nullptr || !keys.insert(*key).second)
                return false;
        return true;
    }

    bool emit_call(const Term& term) {
        // Each edit would leave a copy of the node behind.
        if (replaces_children(term)) {
            emit_text(type_.name);
            std::vector<std::string> keys;
            for (std::size_t index = 1; index < term.operands.size(); index += 2) {
                keys.push_back(*term.operands[index].text());
                emit_settled(term.operands[index + 1]);
            }
            emit_keyed(Op::node, keys);
            return false;
        }
        if (!type_.keeps_skipped_children && applies_to_children(term, Operator::len, type_)) {
            emit(Op::child_count);
            return false;
        }
        if (const std::string* path = term.blamed_path()) {
            emit_term(term.operands[0]);
            emit_place(*path);
        } else {
            for (const Term& operand : term.operands)
                emit_term(operand);
        }
        out_.call(term.function, term.operands.size());
        return term.function == Operator::member || term.function == Operator::get_in;
    }

    // A path that leads to no child is left for `throw` to refuse.
    void emit_place(const std::string& path) {
        const Target target = resolve(type_, path);
        if (target.part == Part::label && target.rest.empty())
            return static_cast<void>(emit(Op::label_start, type_.labels[target.slot].id));
        if ((target.part != Part::slot && target.part != Part::field) || !target.rest.empty())
            return emit_text(path);
        std::optional<std::uint32_t> place = target.slot;
        if (has_fixed_slots_ && target.slot < places_.size())
            place = places_[target.slot];
        if (place && !removes_nulls(type_))
            emit(Op::child_start, *place);
        else
            emit(Op::pos);
    }

    bool emit_let(const Term& term) {
        for (std::size_t index = 0; index < term.names.size(); ++index) {
            const bool is_uncertain = emit_term(term.operands[index]);
            variables_.push_back({term.names[index], out_.depth() - 1, is_uncertain});
        }
        const bool may_be_absent = emit_term(term.operands.back());
        emit(Op::drop_locals, static_cast<std::uint32_t>(term.names.size()));
        variables_.resize(variables_.size() - term.names.size());
        return may_be_absent;
    }

    bool emit_condition(const Term& term) {
        emit_term(term.operands[0]);
        const std::uint32_t to_else = emit(Op::jump_unless);
        const bool then_absent = emit_term(term.operands[1]);
        const std::uint32_t to_end = emit(Op::jump);
        out_.land(to_else);
        const bool else_absent = emit_term(term.operands[2]);
        out_.land(to_end);
        return then_absent || else_absent;
    }

    bool emit_short_circuit(const Term& term, Op branch) {
        bool may_be_absent = false;
        std::vector<std::uint32_t> exits;
        for (const Term& operand : term.operands) {
            may_be_absent = emit_term(operand) || may_be_absent;
            if (&operand != &term.operands.back())
                exits.push_back(emit(branch));
        }
        for (const std::uint32_t exit : exits)
            out_.land(exit);
        return may_be_absent;
    }

    void emit_loop(const Term& term, const std::string& name, Op repeat) {
        emit_term(term.operands[0]);
        emit_text(name);
        out_.call(Operator::items, 2);
        if (term.kind == Kind::reduce) {
            emit_term(term.operands[1]);
            variables_.push_back({term.names.front(), out_.depth() - 1});
        } else {
            emit(Op::start_list);
        }
        const std::uint32_t head = emit(Op::next_item);
        variables_.push_back({term.names.back(), out_.depth() - 1});
        emit_term(term.operands.back());
        emit(repeat, head);
        out_.land(head);
        variables_.resize(variables_.size() - term.names.size());
    }

    void emit_fold(const Term& term) {
        emit_term(term.operands[0]);
        emit_term(term.operands[1]);
        emit_text(type_.name);
        emit(Op::pos);
        emit(Op::end);
        out_.call(Operator::fold_left, 5);
    }

    void emit_read(const Term& term) {
        if (const std::string* path = term.plain_path()) {
            if (emit_path(*path))
                emit(Op::require, out_.text(*path));
            return;
        }
        emit_term(term.operands[0]);
        if (const std::string* path = term.operands[0].text()) {
            emit_path(*path);
        } else {
            emit(Op::local, out_.depth() - 1);
            emit_look_up();
        }
        if (term.operands.size() == 2)
            emit_term(term.operands[1]);
        else
            emit(Op::absent);
        out_.call(Operator::otherwise, 3);
    }

    void emit_exists(const Term& path) {
        if (path.text() != nullptr) {
            emit_path(*path.text());
        } else {
            emit_term(path);
            emit_look_up();
        }
        out_.call(Operator::is_undefined, 1);
        out_.call(Operator::logical_not, 1);
    }

    // Replaces a computed path with what it leads to.
    void emit_look_up() {
        std::vector<std::string> names;
        for (const Variable& variable : variables_) {
            if (std::ranges::find(names, variable.name) == names.end()) {
                names.push_back(variable.name);
                emit_variable(variable.name);
            }
        }
        emit_keyed(Op::object, names);
        emit_node();
        emit(Op::raw);
        if (offers_children(type_)) {
            emit_children();
            emit_slots();
            emit_keyed(Op::object, {"raw", "children", "slots"});
        } else {
            emit_keyed(Op::object, {"raw"});
        }
        out_.call(Operator::look_up, 4);
    }

    bool emit_path(const std::string& path) {
        Target target = resolve(type_, path);
        const bool may_be_absent = emit_part(target);
        const bool is_child = target.part == Part::slot || target.part == Part::field;
        if (is_child && has_fixed_slots_ && target.slot < places_.size() &&
            (*layout_.slots)[target.slot] == Slot::member)
            vm::take_step(target.rest);
        for (std::string_view rest = target.rest; !rest.empty();) {
            const std::string key = vm::key_of_step(vm::take_step(rest));
            out_.emit({Op::follow, out_.text(key), vm::read_index(key).value_or(UINT32_MAX)});
        }
        return may_be_absent || !target.rest.empty();
    }

    bool emit_part(const Target& target) {
        switch (target.part) {
        case Part::nothing: emit(Op::absent); return true;
        case Part::variable: return emit_variable(target.variable);
        case Part::node: emit_node(); break;
        case Part::type: emit_text(type_.name); break;
        case Part::pos: emit(Op::pos); break;
        case Part::end: emit(Op::end); break;
        case Part::raw: emit(Op::raw); break;
        case Part::children: emit_children(); break;
        case Part::slot: return emit_slot(target.slot);
        case Part::field: emit_field(target.slot); break;
        case Part::label: emit_label(type_.labels[target.slot]); break;
        }
        return false;
    }

    bool emit_variable(std::string_view name) {
        const auto found = std::ranges::find(variables_.rbegin(), variables_.rend(), name, &Variable::name);
        if (found == variables_.rend()) {
            emit(Op::absent);
            return true;
        }
        emit(Op::local, found->local);
        return found->may_be_absent;
    }

    bool emit_slot(std::uint32_t slot) {
        if (!has_fixed_slots_ || slot >= places_.size()) {
            emit(Op::child, slot);
            return true;
        }
        if (const std::optional<std::uint32_t> place = places_[slot])
            emit(Op::child, *place);
        else
            emit(Op::constant, out_.literal(null_literal));
        return false;
    }

    void emit_field(std::uint32_t slot) {
        if (emit_slot(slot))
            emit(Op::settle);
    }

    void emit_label(const Label& label) {
        out_.emit(label.is_list ? vm::AstInstruction{Op::labelled, label.id, label.id}
                                : vm::AstInstruction{Op::first_labelled, label.id});
    }

    void emit_children() {

        if (type_.keeps_skipped_children)
            emit_slots();
        else
            emit(Op::children);
    }

    // The children with null for each skipped one.
    void emit_slots() {
        if (!has_fixed_slots_ || stacked_ == places_.size()) {
            emit(Op::slots);
            return;
        }
        for (std::uint32_t slot = 0; slot < places_.size(); ++slot)
            emit_slot(slot);
        emit(Op::array, static_cast<std::uint32_t>(places_.size()));
    }

    void emit_node() {
        emit_text(type_.name);
        if (!type_.fields.empty()) {
            emit_node_with_fields();
        } else if (layout_.has_labels) {
            emit_node_with_labels();
        } else if (layout_.may_be_leaf) {
            emit_leaf_or({}, [&] {
                emit_children();
                emit_keyed(Op::node, {"children"});
            });
        } else if (type_.terminal) {
            emit(Op::raw);
            emit_keyed(Op::node, {"raw"});
        } else if (offers_children(type_)) {
            emit_children();
            emit_keyed(Op::node, {"children"});
        } else {
            emit_keyed(Op::node, {});
        }
    }

    // If there is no child, makes a node from `raw` and the values for `keys`. Otherwise `emit_parent` makes
    // the node.
    template <class Emit>
    void emit_leaf_or(std::vector<std::string> keys, const Emit& emit_parent) {
        emit(Op::child, 0);
        out_.call(Operator::is_undefined, 1);
        const std::uint32_t to_parent = emit(Op::jump_unless);
        emit(Op::raw);
        keys.emplace_back("raw");
        emit_keyed(Op::node, keys);
        const std::uint32_t to_end = emit(Op::jump);
        out_.land(to_parent);
        emit_parent();
        out_.land(to_end);
    }

    // The member `children` holds the children that have no label, if there are any, and those that are
    // labelled "children".
    void emit_node_with_labels() {
        std::vector<std::string> keys;
        std::vector<const Label*> repeats;
        std::uint32_t unnamed = 0;
        for (const Label& label : type_.labels) {
            if (label.name == "children") {
                unnamed = label.id;
            } else if (label.name == "type" || label.name == "pos" || label.name == "end" ||
                       label.name == "raw") {
                repeats.push_back(&label);
            } else {
                keys.push_back(label.name);
                emit_label(label);
            }
        }
        const auto emit_parent = [&] {
            out_.emit({Op::count_labelled, 0, unnamed});
            const std::uint32_t to_bare = emit(Op::jump_unless);
            out_.emit({Op::labelled, 0, unnamed});
            std::vector<std::string> all = keys;
            all.emplace_back("children");
            emit_keyed(Op::node, all);
            const std::uint32_t to_end = emit(Op::jump);
            out_.land(to_bare);
            emit_keyed(Op::node, keys);
            out_.land(to_end);
        };
        if (layout_.may_be_leaf)
            emit_leaf_or(keys, emit_parent);
        else
            emit_parent();
        for (const Label* label : repeats) {
            emit_text(label->name);
            emit_label(*label);
            out_.call(Operator::set_members, 3);
        }
    }

    // A field whose name the node already has replaces that member, as `o.set` would.
    void emit_node_with_fields() {
        std::set<std::string_view> taken{"type", "pos", "end"};
        std::vector<std::string> keys;
        std::vector<const Field*> repeats;
        for (const Field& field : type_.fields) {
            if (taken.insert(field.name).second) {
                keys.push_back(field.name);
                emit_field(field.slot);
            } else {
                repeats.push_back(&field);
            }
        }
        emit_keyed(Op::node, keys);
        for (const Field* field : repeats) {
            emit_text(field->name);
            emit_slot(field->slot);
            out_.call(Operator::set_members, 3);
        }
    }

    AstAssembler& out_;
    const NodeType& type_;
    const Layout& layout_;
    bool has_fixed_slots_;
    // Each slot's place among the values on the stack, and their number.
    std::vector<std::optional<std::uint32_t>> places_;
    std::uint32_t stacked_ = 0;
    std::vector<Variable> variables_;
};

} // namespace

void emit_close(AstAssembler& out, const NodeType& type, const Layout& layout) {
    Emitter(out, type, layout).emit_action();
}

} // namespace pegvm::compiler
