#include "vm/ast/node.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/objects.hpp"
#include "vm/ast/operators/operators.hpp"

// The operators that follow a path of keys.
namespace pegvm::vm {
namespace {

// One key stands for a path of one, so the result may be a view of `path`.
std::span<const Value> keys_of(Workspace& workspace, const Value& path) {
    const std::span<const Value> keys = path.is_array() ? flat(workspace, path).items() : std::span(&path, 1);
    workspace.spend(keys.size());
    return keys;
}

std::string_view key_text(Workspace& workspace, Value key, std::string_view user) {
    if (ValueBits::is_flat_string(key)) [[likely]]
        return key.as_string();
    if (!key.is_string() && !key.is_number())
        refuse(user, "a string or a number as a key", key);
    return to_text(workspace, key).as_string();
}

// The index that the key gives, or one beyond the array if the key is not a valid index.
std::size_t index_in(Value array, Value key) {
    const std::optional<std::int64_t> index = whole_number(key);
    return index ? static_cast<std::size_t>(*index) + (*index < 0 ? size_of(array) : 0) : SIZE_MAX;
}

Value part_at(Workspace& workspace, Value container, Value key, std::string_view user) {
    if (container.is_array())
        return item_at(container, index_in(container, key));
    return find_member(workspace, container, key_text(workspace, key, user));
}

Value with_part(Workspace& workspace, Value container, Value key, Value part) {
    if (container.is_object())
        return with_member(workspace, container, key_text(workspace, key, "setIn"), part);
    const std::size_t index = index_in(container, key);
    if (index > size_of(container))
        refuse("setIn", "an index within the array", key);
    return with_item(workspace, container, index, index < size_of(container) ? 1 : 0, part);
}

// An entry of `nest`.
struct NestEntry {
    Nester::Role role = Nester::Role::value;
    Value path = make_absent();
    Value value = make_absent();
};

NestEntry read_entry(Workspace& workspace, Value written) {
    NestEntry entry;
    int paths = 0;
    const std::span<const Member> members = flat(workspace, written).members();
    workspace.spend(members.size());
    for (const auto& [name, content] : members) {
        if (name == "value") {
            entry.value = content;
        } else if (name == "key" || name == "section" || name == "item") {
            using enum Nester::Role;
            entry.role = name == "key" ? value : name == "section" ? section : item;
            entry.path = content;
            ++paths;
        }
    }
    if (paths != 1 || is_absent(entry.value) == (entry.role == Nester::Role::value))
        refuse("nest", R"(entries with "key" and "value", or "section", or "item")", written);
    return entry;
}

// The last key of an entry's path, if it is found at a glance.
std::string_view last_key_of(Value entry) {
    constexpr std::size_t longest_key = 64;
    if (is_draft(entry) || entry.members().empty())
        return {};
    const Value path = entry.members().front().value;
    if (is_draft(path))
        return {};
    const Value key = path.items().empty() ? path : path.items().back();
    return ValueBits::is_flat_string(key) && key.size() <= longest_key ? key.as_string() : std::string_view();
}

// A long path is shown by its last keys.
[[noreturn]] void report_clash(Workspace& workspace, Value entry, std::span<const Value> keys,
                               std::string_view holder) {
    constexpr std::size_t most_keys = 8;
    std::string message = keys.size() > most_keys ? "..." : "";
    for (const Value& key : keys.last(std::min(keys.size(), most_keys)))
        message += describe(key) + (&key == &keys.back() ? "" : ".");
    message += " is already defined" + std::string(holder);
    throw EvaluationError{message, whole_number(find_member(workspace, entry, "pos"))};
}

std::string_view as_what(Nester::Origin origin) {
    switch (origin) {
    case Nester::Origin::value: return " as a value";
    case Nester::Origin::keys: return " by the keys within it";
    case Nester::Origin::items: return " as a list of sections";
    case Nester::Origin::section: return " as a section";
    case Nester::Origin::implied: break;
    }
    return " by the sections within it";
}

} // namespace

Value operators::get_in(Workspace& workspace, Operands operands) {
    Value value = operands[0];
    for (const Value key : keys_of(workspace, operands[1]))
        value = part_at(workspace, value, key, "getIn");
    return is_absent(value) && operands.size() == 3 ? operands[2] : value;
}

Value operators::set_in(Workspace& workspace, Operands operands) {
    const std::span<const Value> keys = keys_of(workspace, operands[1]);
    Buffer<Value>& containers = workspace.values;
    containers.clear();
    Value part = operands[0];
    for (const Value key : keys) {
        const Value container = is_absent(part) ? make_object({}) : part;
        if (!container.is_array() && !container.is_object())
            refuse("setIn", "an array or an object to hold " + describe(key), container);
        containers.push_back(container);
        part = part_at(workspace, container, key, "setIn");
    }
    part = settled(operands[2]);
    for (std::size_t depth = keys.size(); depth-- != 0;)
        part = with_part(workspace, containers[depth], keys[depth], part);
    return part;
}

Value operators::nest(Workspace& workspace, Operands operands) {
    const std::span<const Value> entries = to_array(workspace, operands[0], "nest").items();
    Nester& nester = workspace.nester;
    nester.begin();
    for (const Value& written : entries) {
        if (constexpr std::ptrdiff_t lead = 8; nester.is_large() && &entries.back() - &written >= lead)
            nester.expect(last_key_of((&written)[lead]));
        const NestEntry entry = read_entry(workspace, written);
        const std::span<const Value> keys = keys_of(workspace, entry.path);
        if (keys.empty())
            refuse("nest", "at least one key in a path", entry.path);
        nester.begin_path(entry.role);
        for (std::size_t count = 1; count <= keys.size(); ++count) {
            const std::string_view key = key_text(workspace, keys[count - 1], "nest");
            if (const auto clash = count < keys.size() ? nester.pass(key) : nester.define(key, entry.value))
                report_clash(workspace, written, keys.first(count), as_what(*clash));
        }
    }
    return nester.finish(workspace.arena);
}

} // namespace pegvm::vm
