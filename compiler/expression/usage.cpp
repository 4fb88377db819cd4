#include "compiler/expression/actions.hpp"
#include "compiler/expression/node_view.hpp"
#include "vm/ast/operators/pointer.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using Part = Target::Part;

void note_slot(std::uint32_t slot, std::string_view rest, Usage& usage) {
    usage.slots.push_back(slot);
    const std::string member = rest.empty() ? "" : vm::key_of_step(vm::take_step(rest));
    if (const auto [known, is_new] = usage.members.try_emplace(slot, member);
        !is_new && known->second != member)
        known->second.clear();
}

void note_node(const NodeType& type, Usage& usage) {
    usage.start = usage.end = true;
    usage.all_children = usage.all_children || (type.fields.empty() && offers_children(type));
    for (const Field& field : type.fields)
        note_slot(field.slot, "", usage);
}

void note_path(const NodeType& type, const std::string* path, Usage& usage) {
    if (path == nullptr) {
        note_node(type, usage);
        usage.all_children = offers_children(type);
        return;
    }
    switch (const Target target = resolve(type, *path); target.part) {
    case Part::node: note_node(type, usage); break;
    case Part::pos: usage.start = true; break;
    case Part::end: usage.end = true; break;
    case Part::raw: usage.start = usage.end = true; break;
    case Part::label:
    case Part::children: usage.all_children = true; break;
    case Part::slot:
    case Part::field: note_slot(target.slot, target.rest, usage); break;
    case Part::nothing:
    case Part::variable:
    case Part::type: break;
    }
}

void note_term(const NodeType& type, const Term& term, Usage& usage) {
    if (term.kind == Term::Kind::read || term.kind == Term::Kind::exists)
        note_path(type, term.operands[0].text(), usage);
    if (const std::string* path = term.blamed_path()) {
        note_path(type, path, usage);
        usage.blames_child = true;
    }
    usage.throws = usage.throws || term.calls(vm::Operator::raise);
    if (term.kind == Term::Kind::fold_left)
        usage.start = usage.end = true;
    for (const Term& operand : term.operands)
        note_term(type, operand, usage);
}

void note_shape(const NodeType& type, const Term& root, Usage& usage) {
    usage.makes_pair = root.kind == Term::Kind::array && root.operands.size() == 2;
    if (removes_nulls(type))
        return;
    usage.collects_pairs =
        !type.keeps_skipped_children && applies_to_children(root, vm::Operator::from_entries, type);
    if (const std::string* path = root.plain_path())
        if (const Target target = resolve(type, *path); target.part == Part::slot && target.rest.empty())
            usage.forwards = target.slot;
}

} // namespace

Usage usage_of(const NodeType& type) {
    Usage usage;
    if (type.skipped)
        return usage;
    if (type.ast == nullptr) {
        note_node(type, usage);
    } else {
        note_term(type, type.ast->root, usage);
        note_shape(type, type.ast->root, usage);
    }
    usage.all_children = usage.all_children || (removes_nulls(type) && !usage.slots.empty());
    std::ranges::sort(usage.slots);
    usage.slots.erase(std::unique(usage.slots.begin(), usage.slots.end()), usage.slots.end());
    return usage;
}

} // namespace pegvm::compiler
