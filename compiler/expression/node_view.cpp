#include "compiler/expression/node_view.hpp"

#include "vm/ast/operators/pointer.hpp"

#include <algorithm>

namespace pegvm::compiler {

Target resolve(const NodeType& type, std::string_view path) {
    if (const std::string_view variable = vm::take_variable(path); !variable.empty())
        return {.part = Target::Part::variable, .variable = variable, .rest = path};
    if (path.empty())
        return {Target::Part::node};

    const std::string key = vm::key_of_step(vm::take_step(path));
    const auto field = std::ranges::find(type.fields.rbegin(), type.fields.rend(), key, &Field::name);
    if (field != type.fields.rend())
        return {.part = Target::Part::field, .slot = field->slot, .rest = path};
    if (const auto label = std::ranges::find(type.labels, key, &Label::name); label != type.labels.end())
        return {.part = Target::Part::label,
                .slot = static_cast<std::uint32_t>(label - type.labels.begin()),
                .rest = path};
    for (const auto& [name, part] : {std::pair{"type", Target::Part::type},
                                     {"pos", Target::Part::pos},
                                     {"end", Target::Part::end},
                                     {"raw", Target::Part::raw}})
        if (key == name)
            return {.part = part, .rest = path};
    if (key != "children" || !offers_children(type))
        return {};
    if (path.empty())
        return {Target::Part::children};
    const std::optional<std::uint32_t> slot = vm::read_index(vm::take_step(path));
    return slot ? Target{.part = Target::Part::slot, .slot = *slot, .rest = path} : Target{};
}

bool applies_to_children(const Term& term, vm::Operator function, const NodeType& type) {
    const std::string* path = term.calls(function) ? term.operands[0].plain_path() : nullptr;
    return path != nullptr && resolve(type, *path).part == Target::Part::children;
}

} // namespace pegvm::compiler
