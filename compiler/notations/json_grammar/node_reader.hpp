#pragma once

#include "compiler/ir/rule_names.hpp"
#include "compiler/ir/variable_names.hpp"
#include "compiler/notations/json_grammar/labels.hpp"
#include "compiler/notations/json_grammar/object_reader.hpp"

#include <pegvm/compile.hpp>

namespace pegvm::compiler {

// Where in its rule a node is written.
struct Site {
    std::string_view rule;
    // The node is the rule's whole body. It then takes the rule's name, and its entry in the `ast` map.
    bool is_rule = false;
    const JsonValue* mapped_ast = nullptr;
    // Nothing in the rule comes before the node, so an error that expects the node can name the rule instead.
    bool is_first = false;
    // `mapped_ast` comes from an AST file, and so wins over the node's own.
    bool overrides_ast = false;
    // Where the node's label goes, if it is one of a fixed row of children.
    ChildNames* siblings = nullptr;
    std::uint32_t slot = 0;

    Site inner(bool first, ChildNames* row = nullptr, std::size_t index = 0) const {
        return {rule, false, nullptr, is_first && first, false, row, static_cast<std::uint32_t>(index)};
    }
};

// Reads the grammar nodes of a JSON Grammar.
class NodeReader {
public:
    NodeReader(RuleNames& names, VariableNames& variables, Dialect dialect, vm::Alphabet alphabet,
               Problems& problems)
        : names_(names), variables_(variables), dialect_(dialect), alphabet_(alphabet), problems_(problems) {}

    ir::Expr read(const JsonValue& value, const Site& site);

private:
    ir::Expr read_object(const JsonValue& value, const Site& site);
    ir::Expr read_form(std::string_view form, ObjectReader& object, const Site& site, ChildNames& children);
    void read_label(ObjectReader& object, const Site& site);
    ir::Expr read_required(ObjectReader& object, std::string_view key, const Site& site);
    ir::Expr read_each(ir::Kind kind, const JsonValue::Array* items, Location location, const Site& site,
                       ChildNames& children);
    ir::Expr read_reference(ObjectReader& object);
    vm::Access read_access(vm::Access::Action action, ObjectReader& object, std::string_view key);
    ir::Expr read_state(std::string_view form, ObjectReader& object);
    ir::Expr read_list(ObjectReader& object, const Site& site);
    ir::Expr read_precedence(ObjectReader& object, const Site& site);
    ir::Expr read_terminal(const JsonValue& text, ObjectReader& object, const Site& site);
    ir::Expr read_strings(const JsonValue::Array& strings, ObjectReader& object);

    std::shared_ptr<NodeType> read_type(ObjectReader& object, std::string_view form, const Site& site,
                                        const ChildNames& children = {});
    std::vector<Field> read_fields(const JsonValue::Object& map);
    static bool makes_node(ObjectReader& object, std::string_view form, const Site& site);
    ir::Expr make_node(ObjectReader& object, std::string_view form, const Site& site);
    ir::Expr invalid(Location location, std::string message);

    RuleNames& names_;
    VariableNames& variables_;
    Dialect dialect_;
    vm::Alphabet alphabet_;
    Problems& problems_;
};

} // namespace pegvm::compiler
