#include "compiler/expression/expression.hpp"

#include "compiler/regex/regex.hpp"
#include "vm/ast/operators/pointer.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace pegvm::compiler {
namespace {

using Kind = Term::Kind;
using vm::Arity;
using vm::Operator;

// What an operator's name stands for.
struct Form {
    std::string_view name;
    std::string_view alias;
    Arity arity;
    Kind kind;
    Operator function{};
};

const std::vector<Form>& forms() {
    static const std::vector<Form> all = [] {
        std::vector<Form> listed{
            {"$", "get", {1, 2}, Kind::read},          {"$?", "get?", {1, 1}, Kind::exists},
            {"?", "if", {3, 3}, Kind::condition},      {"&&", "and", {2, Arity::many}, Kind::all},
            {"||", "or", {2, Arity::many}, Kind::any}, {"map", "", {3, 3}, Kind::map},
            {"filter", "", {3, 3}, Kind::filter},      {"reduce", "", {5, 5}, Kind::reduce},
            {"foldl", "", {2, 2}, Kind::fold_left},    {"matches", "", {2, 2}, Kind::matches},
            {"let", "", {3, Arity::many}, Kind::let},
        };
        for (const vm::OperatorInfo& info : vm::operator_infos)
            if (!info.name.starts_with('('))
                listed.push_back({info.name, info.alias, info.arity, Kind::call,
                                  static_cast<Operator>(&info - vm::operator_infos.data())});
        return listed;
    }();
    return all;
}

const Form* find_form(std::string_view name) {
    for (const Form& form : forms())
        if (form.name == name || (!name.empty() && form.alias == name))
            return &form;
    return nullptr;
}

std::string suggest_operator(std::string_view misspelt) {
    std::vector<std::string_view> known;
    for (const Form& form : forms()) {
        known.push_back(form.name);
        if (!form.alias.empty())
            known.push_back(form.alias);
    }
    return suggestion(misspelt, known);
}

std::string describe(Arity arity) {
    const std::string least = std::to_string(arity.least);
    if (arity.most == Arity::many)
        return "at least " + least + " operands";
    if (arity.most != arity.least)
        return least + " or " + std::to_string(arity.most) + " operands";
    return least + (arity.least == 1 ? " operand" : " operands");
}

// Replaces a part of the expression for which an error has been reported.
Term placeholder() {
    static const JsonValue null;
    return {.literal = &null};
}

class Reader {
public:
    Reader(ExpressionOptions options, Problems& problems) : options_(options), problems_(problems) {}

    Term read(const JsonValue& source) {
        if (const auto* members = source.as<JsonValue::Object>(); members && !options_.objects_are_literals)
            return read_template(*members);
        const auto* items = source.as<JsonValue::Array>();
        if (items == nullptr || items->empty())
            return read_literal(source);
        return items->size() == 1 ? read_literal(items->front()) : read_operation(source, *items);
    }

private:
    Term read_literal(const JsonValue& source) {
        check_finite(source);
        return {.literal = &source};
    }

    void check_finite(const JsonValue& source) {
        if (const auto* real = source.as<double>(); real && !std::isfinite(*real))
            problems_.error(source.location, "this number is too large");
        if (const auto* items = source.as<JsonValue::Array>())
            for (const JsonValue& item : *items)
                check_finite(item);
        if (const auto* members = source.as<JsonValue::Object>())
            for (const JsonMember& member : *members)
                check_finite(member.value);
    }

    Term read_template(const JsonValue::Object& members) {
        Term term{Kind::object};
        std::unordered_map<std::string_view, std::size_t> places;
        for (const JsonMember& member : members) {
            const auto [place, is_new] = places.emplace(member.key, term.names.size());
            if (is_new) {
                term.names.push_back(member.key);
                term.operands.emplace_back();
            }
            term.operands[place->second] = read(member.value);
        }
        return term;
    }

    Term read_operation(const JsonValue& source, std::span<const JsonValue> items) {
        const std::span<const JsonValue> operands = items.subspan(1);
        const auto* name = items[0].as<std::string>();
        if (name == nullptr) {
            problems_.error(items[0].location, "an expression starts with an operator's name, not " +
                                                   std::string(items[0].kind_name()) +
                                                   "; to quote an array, write it inside another: [[...]]");
            return placeholder();
        }
        const Form* form = find_form(*name);
        if (form == nullptr)
            problems_.error(items[0].location, "unknown operator " + quote(*name) + suggest_operator(*name));
        if (form == nullptr || !check_count(*form, *name, operands.size(), source.location)) {
            for (const JsonValue& operand : operands)
                read(operand);
            return placeholder();
        }
        if (form->kind == Kind::map || form->kind == Kind::filter || form->kind == Kind::reduce)
            return read_loop(form->kind, operands);
        if (form->kind == Kind::let)
            return read_let(operands);
        if (form->kind == Kind::matches)
            return read_search(operands[0], operands[1]);

        Term term{.kind = form->kind, .function = form->function};
        for (const JsonValue& operand : operands)
            term.operands.push_back(read(operand));
        if (term.kind == Kind::read || term.kind == Kind::exists)
            check_path(term, operands[0].location);
        if (term.calls(Operator::patch_add))
            for (std::size_t index = 1; index < operands.size(); index += 2)
                read_text(operands[index], "the path of \"jp.add\"");
        if (term.calls(Operator::push) && is_empty_array(term.operands[0])) {
            term.kind = Kind::array;
            term.operands.erase(term.operands.begin());
        }
        return term;
    }

    bool check_count(const Form& form, std::string_view name, std::size_t count, Location location) {
        const bool takes_pairs = form.kind == Kind::call && (form.function == Operator::set_members ||
                                                             form.function == Operator::patch_add);
        if (form.arity.allows(count) && (!(takes_pairs || form.kind == Kind::let) || count % 2 == 1))
            return true;
        const std::string wanted = form.kind == Kind::let ? "pairs of a name and a value, and then a body"
                                   : takes_pairs          ? "one operand and then pairs of operands"
                                                          : describe(form.arity);
        problems_.error(location, quote(name) + " takes " + wanted + ", but has " + std::to_string(count));
        return false;
    }

    Term read_loop(Kind kind, std::span<const JsonValue> operands) {
        const std::size_t variables = kind == Kind::reduce ? 2 : 1;
        Term term{kind};
        for (const JsonValue& operand : operands.first(variables))
            term.operands.push_back(read(operand));
        for (const JsonValue& operand : operands.subspan(variables, variables))
            term.names.emplace_back(read_name(operand));
        variables_.insert(variables_.end(), term.names.begin(), term.names.end());
        term.operands.push_back(read(operands.back()));
        variables_.resize(variables_.size() - variables);
        return term;
    }

    Term read_let(std::span<const JsonValue> operands) {
        Term term{Kind::let};
        for (; operands.size() > 1; operands = operands.subspan(2)) {
            const std::string_view name = read_name(operands[0]);
            if (name.find('/') != name.npos)
                problems_.error(operands[0].location, "a variable's name cannot have a slash");
            term.names.emplace_back(name);
            term.operands.push_back(read(operands[1]));
            variables_.push_back(name);
        }
        term.operands.push_back(read(operands[0]));
        variables_.resize(variables_.size() - term.names.size());
        return term;
    }

    std::string_view read_name(const JsonValue& source) {
        const std::string* name = read_text(source, "a variable's name");
        if (name != nullptr && name->empty())
            problems_.error(source.location, "a variable's name cannot be empty");
        return name != nullptr ? std::string_view(*name) : "";
    }

    Term read_search(const JsonValue& subject, const JsonValue& pattern) {
        Term term{Kind::matches};
        term.operands.push_back(read(subject));
        term.regex_location = pattern.location;
        if (const std::string* body = read_text(pattern, "the regex of \"matches\""))
            term.regex = parse_regex(*body, "", pattern.location, problems_, options_.alphabet);
        return term.regex != nullptr ? term : placeholder();
    }

    // A string that must be known when the grammar loads. It may be quoted.
    const std::string* read_text(const JsonValue& source, std::string_view what) {
        const auto* items = source.as<JsonValue::Array>();
        const auto* text =
            (items != nullptr && items->size() == 1 ? items->front() : source).as<std::string>();
        if (text == nullptr)
            problems_.error(
                source.location,
                std::string(what).append(" must be a literal string, not ").append(source.kind_name()));
        return text;
    }

    void check_path(const Term& term, Location location) {
        const std::string* path = term.operands[0].text();
        if (path == nullptr)
            return;
        std::string_view pointer = *path;
        const std::string_view name = vm::take_variable(pointer);
        if (name.empty() || std::ranges::find(variables_, name) != variables_.end())
            return;
        std::string advice = suggestion(name, variables_);
        if (advice.empty())
            advice = "; a path into the node starts with a slash, as in " + quote("/" + *path);
        problems_.warn(location, "no variable is called " + quote(name) + advice);
    }

    static bool is_empty_array(const Term& term) {
        const auto* items = term.kind == Kind::literal ? term.literal->as<JsonValue::Array>() : nullptr;
        return items != nullptr && items->empty();
    }

    ExpressionOptions options_;
    Problems& problems_;
    std::vector<std::string_view> variables_;
};

} // namespace

std::shared_ptr<const Expression> read_expression(const JsonValue& source, ExpressionOptions options,
                                                  Problems& problems) {
    const auto expression = std::make_shared<Expression>(source);
    expression->root = Reader(options, problems).read(expression->source);
    return expression;
}

std::shared_ptr<const Expression> expression_reading(const std::string& path) {
    const auto expression = std::make_shared<Expression>(JsonValue{.data = path});
    expression->root = {.kind = Kind::read, .operands = {{.literal = &expression->source}}};
    return expression;
}

} // namespace pegvm::compiler
