// What each form of grammar node matches.
#include "compiler/notations/json_grammar/node_reader.hpp"

#include "compiler/notations/building.hpp"
#include "compiler/regex/regex.hpp"
#include "compiler/regex/words.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

const std::vector<std::string_view> forms{"r",    "t",    "p",         "u",     "l",     "and",
                                          "not",  "opt",  "delimited", "match", "token", "operand",
                                          "bind", "same", "bound",     "take"};
// The code for precedence grows with the square of the number of levels.
constexpr std::size_t most_operator_levels = 100;

// The offset of the closing slash if the text has the form /body/flags.
std::optional<std::size_t> regex_end(std::string_view text) {
    const std::size_t slash = text.rfind('/');
    if (!text.starts_with('/') || slash < 2 ||
        text.find_first_not_of("dgimsuy", slash + 1) != std::string::npos)
        return std::nullopt;
    return slash;
}

// What to call a node in a message, if it has a name of its own or stands for its rule.
std::optional<std::string> name_of(ObjectReader& object, const Site& site) {
    const JsonValue* type = object.any("type");
    if (type != nullptr && type->as<std::string>() != nullptr)
        return vm::printable(*type->as<std::string>());
    return site.is_rule || site.is_first ? std::optional(vm::printable(site.rule)) : std::nullopt;
}

// What a regex that has no name is called in a message.
std::vector<std::string> spellings_of(std::string_view regex) {
    std::vector<std::string> words = regex::words_of(regex);
    for (std::string& word : words)
        word = quote(word);
    return words.empty() ? std::vector{vm::printable(regex)} : words;
}

// How the author would refer to a grammar node.
std::string mention(const JsonValue& node) {
    if (const auto* text = node.as<std::string>())
        return regex_end(*text) ? vm::either_of(abridged(spellings_of(*text))) : quote(*text);
    for (const std::string_view key : {"description", "r", "type"})
        if (const JsonValue* name = node.find(key); name != nullptr && name->as<std::string>() != nullptr)
            return vm::printable(*name->as<std::string>());
    if (const JsonValue* name = node.find("bound"); name != nullptr && name->as<std::string>() != nullptr)
        return "a place where " + quote(*name->as<std::string>()) + " is bound";
    const JsonValue* terminal = node.find("t");
    return terminal != nullptr && terminal->as<std::string>() != nullptr ? mention(*terminal) : "this";
}

std::string exclusion_of(const JsonValue& node) {
    const std::string excluded = mention(node);
    return excluded.size() > longest_exclusion ? "something else" : "anything but " + excluded;
}

Expr then_absent(Expr lookahead) {
    const Location location = lookahead->location;
    return ir::make(Kind::sequence, {std::move(lookahead), ir::make(Kind::absent)}, location);
}

} // namespace

Expr NodeReader::invalid(Location location, std::string message) {
    problems_.error(location, std::move(message));
    return ir::make(Kind::choice);
}

Expr NodeReader::read(const JsonValue& value, const Site& site) {
    if (value.as<JsonValue::Object>() != nullptr)
        return read_object(value, site);
    ObjectReader no_keys(value, problems_);
    if (const auto* items = value.as<JsonValue::Array>()) {
        ChildNames children;
        Expr body = read_each(Kind::sequence, items, value.location, site, children);
        return ir::node(read_type(no_keys, "p", site, children), std::move(body), value.location);
    }
    if (value.as<std::string>() == nullptr)
        return invalid(value.location, "a grammar node is a string, an array or an object, not " +
                                           std::string(value.kind_name()));
    std::shared_ptr<NodeType> type = read_type(no_keys, "t", site);
    type->skipped = type->skipped || (dialect_ == Dialect::jit_parser && !site.is_rule);
    return ir::node(std::move(type), read_terminal(value, no_keys, site), value.location);
}

Expr NodeReader::read_object(const JsonValue& value, const Site& site) {
    std::vector<std::string_view> found;
    std::ranges::copy_if(forms, std::back_inserter(found),
                         [&](std::string_view form) { return value.find(form); });
    if (found.size() > 1)
        return invalid(value.location, "a grammar node has one form, but this has both " + quote(found[0]) +
                                           " and " + quote(found[1]));
    if (found.empty()) {
        std::string hint;
        for (const JsonMember& member : *value.as<JsonValue::Object>())
            hint = hint.empty() ? suggestion(member.key, forms) : hint;
        return invalid(
            value.location,
            R"(a grammar node needs a key that gives its form, such as "t", "r", "p", "u" or "l")" + hint);
    }
    ObjectReader object(value, problems_);
    read_label(object, site);
    Expr expr = make_node(object, found[0], site);
    if (const std::string* sample = object.string("sample")) {
        ir::ExprNode sampled = *expr;
        sampled.sample = *sample;
        expr = ir::make(std::move(sampled));
    }
    if (const std::string* description = object.string("description"))
        expr = ir::describe(vm::printable(*description), expr);
    object.warn_of_other_keys();
    return expr;
}

Expr NodeReader::read_form(std::string_view form, ObjectReader& object, const Site& site,
                           ChildNames& children) {
    const Location here = object.location();
    const auto inner = [&](std::string_view key, bool first) {
        return read_required(object, key, site.inner(first));
    };
    const auto child = [&](std::string_view key, std::size_t slot) {
        return read_required(object, key, site.inner(slot == 0, &children, slot));
    };
    // If the form makes no node of its own, its inner node takes the form's slot, and a label on the inner
    // node names that slot.
    const auto only = [&](std::string_view key) {
        return makes_node(object, form, site)
                   ? child(key, 0)
                   : read_required(object, key, site.inner(true, site.siblings, site.slot));
    };
    if (form == "r")
        return read_reference(object);
    if (form == "t")
        return read_terminal(*object.any("t"), object, site);
    if (form == "p" || form == "u")
        return read_each(form == "p" ? Kind::sequence : Kind::choice, object.array(form), here, site,
                         children);
    if (form == "l")
        return read_list(object, site);
    if (form == "operand")
        return read_precedence(object, site);
    if (form == "opt")
        return ir::make(Kind::choice, {only("opt"), ir::make(Kind::absent)}, here);
    if (form == "bind")
        return ir::use_variable(read_access(vm::Access::Action::bind, object, form), only("to"), here);
    if (form == "same" || form == "bound" || form == "take")
        return read_state(form, object);
    if (form == "and")
        return then_absent(ir::make(Kind::ahead, {inner("and", false)}, here));
    if (form == "not")
        return then_absent(ir::expect({exclusion_of(*object.any("not"))},
                                      ir::make(Kind::not_ahead, {inner("not", false)}, here)));
    if (form == "delimited")
        return ir::make({.kind = Kind::sequence,
                         .location = here,
                         .parts = {child("open", 0), child("delimited", 1), child("close", 2)},
                         .delimited = true});
    const std::optional<std::string> name = name_of(object, site);
    if (form == "token")
        return name ? ir::expect({*name}, inner("token", true)) : inner("token", true);
    Expr except = ir::make(Kind::except, {only("match"), inner("except", false)}, here);
    return ir::describe(name.value_or(mention(*object.any("match"))), std::move(except));
}

Expr NodeReader::read_required(ObjectReader& object, std::string_view key, const Site& site) {
    const JsonValue* value = object.required(key);
    return value != nullptr ? read(*value, site) : ir::make(Kind::choice);
}

Expr NodeReader::read_each(Kind kind, const JsonValue::Array* items, Location location, const Site& site,
                           ChildNames& children) {
    std::vector<Expr> parts;
    if (items != nullptr)
        for (const JsonValue& item : *items)
            parts.push_back(
                read(item, site.inner(kind == Kind::choice || parts.empty(), &children, parts.size())));
    Expr expr = ir::make(kind, std::move(parts), location);
    if (kind == Kind::choice && !children.empty())
        expr = children.spread_over_slots(expr);
    return expr;
}

Expr NodeReader::read_reference(ObjectReader& object) {
    const std::string* name = object.string("r");
    if (name == nullptr)
        return ir::make(Kind::choice);
    const std::optional<ir::RuleId> rule = names_.find(*name);
    return rule ? ir::call(*rule, object.location("r"))
                : invalid(object.location("r"), names_.unknown(*name));
}

vm::Access NodeReader::read_access(vm::Access::Action action, ObjectReader& object, std::string_view key) {
    const std::string* name = object.string(key);
    vm::Access access =
        name != nullptr ? variables_.access(action, *name, object.location(key)) : vm::Access{action};
    if (action == vm::Access::Action::take || action == vm::Access::Action::count)
        access.format = static_cast<vm::NumberFormat>(
            object.one_of("number", {"decimal", "hex", "big-endian", "little-endian"}).value_or(0));
    return access;
}

Expr NodeReader::read_state(std::string_view form, ObjectReader& object) {
    using enum vm::Access::Action;
    const std::string* name = object.any(form)->as<std::string>();
    const vm::Access access = read_access(form == "same"   ? same
                                          : form == "take" ? take
                                                           : bound,
                                          object, form);
    Expr expr = ir::expect_state(access, name != nullptr ? *name : "", object.location());
    return form == "bound" ? then_absent(std::move(expr)) : expr;
}

Expr NodeReader::read_list(ObjectReader& object, const Site& site) {
    ir::ExprNode list{.kind = Kind::repeat,
                      .location = object.location(),
                      .parts = {read_required(object, "l", site.inner(false))},
                      .min = object.count("min").value_or(0),
                      .max = object.count("max").value_or(unbounded)};
    if (const JsonValue* separator = object.any("sep"))
        list.parts.push_back(
            ir::make(Kind::separator, {read(*separator, site.inner(false))}, separator->location));
    if (const JsonValue::Array* points = object.array("sync")) {
        for (const JsonValue& point : *points) {
            const auto* text = point.as<std::string>();
            if (text == nullptr || text->empty())
                return invalid(point.location, R"(the entries of "sync" must be strings that are not empty)");
            list.sync_points.push_back(*text);
        }
    }
    if (object.any("count") != nullptr) {
        if (object.any("min") != nullptr || object.any("max") != nullptr)
            return invalid(object.location("count"), R"(a list with "count" has no "min" or "max")");
        list.access = read_access(vm::Access::Action::count, object, "count");
    }
    if (list.min > list.max)
        return invalid(object.location("max"), R"("max" is less than "min")");
    return ir::make(std::move(list));
}

Expr NodeReader::read_precedence(ObjectReader& object, const Site& site) {
    ir::ExprNode precedence{.kind = Kind::precedence,
                            .location = object.location(),
                            .parts = {read_required(object, "operand", site.inner(true))}};
    const JsonValue::Array* levels = object.required("operators") ? object.array("operators") : nullptr;
    if (levels == nullptr)
        return precedence.parts[0];
    if (levels->size() > most_operator_levels)
        return invalid(object.location("operators"), "there are more than " +
                                                         std::to_string(most_operator_levels) +
                                                         " levels of operators");
    for (const JsonValue& value : *levels) {
        ObjectReader level(value, problems_);
        const JsonValue *prefix = level.any("prefix"), *infix = level.any("infix"),
                        *postfix = level.any("postfix");
        if (!!prefix + !!infix + !!postfix != 1) {
            problems_.error(value.location,
                            R"(a level of operators has exactly one of "prefix", "infix" and "postfix")");
            continue;
        }
        constexpr ir::Fixity infixes[] = {ir::Fixity::infix_left, ir::Fixity::infix_right,
                                          ir::Fixity::infix_none};
        const ir::Fixity fixity = prefix ? ir::Fixity::prefix
                                  : postfix
                                      ? ir::Fixity::postfix
                                      : infixes[level.one_of("assoc", {"left", "right", "none"}).value_or(0)];
        ChildNames children;
        precedence.parts.push_back(read(*(prefix  ? prefix
                                          : infix ? infix
                                                  : postfix),
                                        site.inner(false, &children, prefix ? 0 : 1)));
        std::shared_ptr<NodeType> type = read_type(level, "operators", {site.rule, site.is_rule}, children);
        type->level = static_cast<std::uint32_t>(precedence.levels.size() + 1);
        precedence.levels.push_back({fixity, std::move(type)});
        level.warn_of_other_keys();
    }
    return ir::make(std::move(precedence));
}

Expr NodeReader::read_terminal(const JsonValue& text, ObjectReader& object, const Site& site) {
    if (const auto* strings = text.as<JsonValue::Array>())
        return read_strings(*strings, object);
    const auto* string = text.as<std::string>();
    if (string == nullptr)
        return invalid(text.location, R"("t" must be a string or an array of strings, not )" +
                                          std::string(text.kind_name()));
    if (object.any("repeat") != nullptr)
        return invalid(object.location("repeat"), R"("repeat" needs "t" to be an array of strings)");
    const std::optional<std::size_t> slash = regex_end(*string);
    if (!slash)
        return ir::expect({quote(*string)}, ir::literal(*string, text.location));
    const std::string_view source = *string;
    auto regex = parse_regex(source.substr(1, *slash - 1), source.substr(*slash + 1), text.location,
                             problems_, alphabet_);
    if (!regex)
        return ir::make(Kind::choice);
    const std::optional<std::string> name = name_of(object, site);
    return ir::expect(name ? std::vector{*name} : spellings_of(source),
                      ir::make({.kind = Kind::regex,
                                .location = text.location,
                                .text = *string,
                                .regex = regex,
                                .pattern = compile_regex(*regex)}));
}

Expr NodeReader::read_strings(const JsonValue::Array& strings, ObjectReader& object) {
    std::vector<Expr> literals;
    std::vector<std::string> expected;
    for (const JsonValue& entry : strings) {
        const auto* text = entry.as<std::string>();
        if (text == nullptr)
            return invalid(entry.location,
                           R"(the entries of "t" must be strings, not )" + std::string(entry.kind_name()));
        literals.push_back(ir::literal(*text, entry.location));
        expected.push_back(quote(*text));
    }
    Expr body = ir::make(Kind::choice, std::move(literals), object.location("t"));
    if (const std::optional<std::size_t> least = object.one_of("repeat", {"*", "+"}))
        body = ir::repeat(body, static_cast<std::uint32_t>(*least), unbounded, body->location);
    return ir::expect(std::move(expected), std::move(body));
}

} // namespace pegvm::compiler
