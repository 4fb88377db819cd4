#include "tests/support/reference.hpp"

#include "compiler/expression/expression.hpp"

#include <algorithm>
#include <stdexcept>

namespace pegvm::reference {
namespace {

using compiler::JsonValue;
using Members = std::vector<std::pair<std::string, std::string>>;

struct Value {
    std::string json = "null";
    std::vector<Value> items;
    bool skipped = false;
};

Value array_of(const std::vector<Value>& items) {
    std::string json;
    for (const Value& item : items)
        json += (json.empty() ? "" : ",") + item.json;
    return {"[" + json + "]", items};
}

std::string object_of(const Members& members) {
    std::string json;
    for (const auto& [key, value] : members)
        json.append(json.empty() ? "" : ",").append(key).append(":").append(value);
    return "{" + json + "}";
}

std::string raw_of(const Node& node, std::string_view input) {
    return vm::quote(input.substr(node.pos, node.end - node.pos));
}

Value canonical(const Node& node, std::string_view input, const Members& contents) {
    Members members{{R"("type")", vm::quote(node.type->name)},
                    {R"("pos")", std::to_string(node.pos)},
                    {R"("end")", std::to_string(node.end)}};
    if (node.type->terminal)
        members.emplace_back(R"("raw")", raw_of(node, input));
    else
        members.insert(members.end(), contents.begin(), contents.end());
    return {object_of(members)};
}

class Evaluation {
public:
    Evaluation(const Node& node, std::string_view input) : node_(node), input_(input) {
        for (const Node& child : node.children)
            if (!child.is_separator)
                slots_.push_back(Evaluation(child, input).value());
        std::ranges::copy_if(slots_, std::back_inserter(children_),
                             [](const Value& slot) { return !slot.skipped; });
    }

    Value value() const {
        if (node_.type == nullptr || node_.type->skipped)
            return {.skipped = true};
        if (node_.type->ast)
            return evaluate(node_.type->ast->source);
        Members contents;
        for (const compiler::Field& field : node_.type->fields)
            contents.emplace_back(vm::quote(field.name), slot(field.slot, {}).json);
        return canonical(node_, input_,
                         contents.empty() ? Members{{R"("children")", array_of(children_).json}} : contents);
    }

private:
    Value slot(std::size_t index, const Value& otherwise) const {
        return index >= slots_.size() ? otherwise : Value{slots_[index].json, slots_[index].items};
    }

    Value evaluate(const JsonValue& expression) const {
        if (const auto* number = expression.as<std::int64_t>())
            return {std::to_string(*number)};
        const auto& call = std::get<JsonValue::Array>(expression.data);
        if (call.size() == 1)
            return call[0].is_null() ? Value() : array_of({});
        const auto& name = std::get<std::string>(call[0].data);
        if (name == "$")
            return read(std::get<std::string>(call[1].data), call.size() > 2 ? evaluate(call[2]) : Value());
        std::vector<Value> items = evaluate(call[1]).items;
        if (name == "len")
            return {std::to_string(items.size())};
        if (name == "fromEntries")
            return from_entries(items);
        if (name != "push")
            throw std::logic_error("the reference does not know " + name);
        for (std::size_t i = 2; i < call.size(); ++i)
            items.push_back(evaluate(call[i]));
        return array_of(items);
    }

    Value read(const std::string& path, const Value& otherwise) const {
        if (path == "/raw")
            return {raw_of(node_, input_)};
        if (path == "/pos" || path == "/end")
            return {std::to_string(path == "/pos" ? node_.pos : node_.end)};
        return path == "/children" ? array_of(children_)
                                   : slot(std::stoul(path.substr(path.rfind('/') + 1)), otherwise);
    }

    static Value from_entries(const std::vector<Value>& pairs) {
        Members members;
        for (const Value& pair : pairs) {
            const auto same = std::ranges::find(members, pair.items.at(0).json, &Members::value_type::first);
            if (same == members.end())
                members.emplace_back(pair.items.at(0).json, pair.items.at(1).json);
            else
                same->second = pair.items.at(1).json;
        }
        return {object_of(members)};
    }

    const Node& node_;
    std::string_view input_;
    std::vector<Value> slots_;
    std::vector<Value> children_;
};

} // namespace

std::string tree_json(const Node& root, std::string_view input) {
    std::vector<Value> children;
    for (const Node& child : root.children)
        if (child.type != nullptr)
            children.push_back({tree_json(child, input)});
    return canonical(root, input, {{R"("children")", array_of(children).json}}).json;
}

std::string value_json(const Node& root, std::string_view input) {
    return Evaluation(root, input).value().json;
}

} // namespace pegvm::reference
