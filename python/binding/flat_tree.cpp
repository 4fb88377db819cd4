#include "python/binding/flat_tree.hpp"

#include "python/binding/strings.hpp"
#include "vm/tree/labeller.hpp"

#include <unordered_map>

namespace pegvm::python {
namespace {

using TypeAndLabel = std::pair<std::string_view, std::string_view>;

// A tree spells its names in few places, which are quicker to tell apart than the spellings.
struct ByAddress {
    std::size_t operator()(const TypeAndLabel& names) const {
        return std::hash<const char*>()(names.first.data()) ^ std::hash<const char*>()(names.second.data());
    }
    bool operator()(const TypeAndLabel& left, const TypeAndLabel& right) const {
        return left.first.data() == right.first.data() && left.second.data() == right.second.data();
    }
};

std::size_t count_nodes(Node root) {
    std::size_t count = 1;
    for (Cursor cursor(root); cursor.goto_next();)
        ++count;
    if (count > UINT32_MAX)
        throw std::bad_alloc();
    return count;
}

} // namespace

void FlatTree::copy_nodes(Node root, Input& input) {
    std::vector<vm::Labeller> parents;
    std::unordered_map<TypeAndLabel, std::uint32_t, ByAddress, ByAddress> numbers;
    entries.reserve(count_nodes(root));
    std::uint32_t open = 0;
    for (Cursor cursor(root);;) {
        const Node node = cursor.node();
        parents.erase(parents.begin() + static_cast<std::ptrdiff_t>(cursor.depth()), parents.end());
        const vm::Name* const label = parents.empty() ? nullptr : parents.back().next(node);
        const TypeAndLabel own{node.type(), label != nullptr ? label->text : std::string_view()};
        const auto [known, is_new] = numbers.try_emplace(own, static_cast<std::uint32_t>(numbers.size()));
        if (is_new)
            borrowed_names_.push_back(own);
        entries.push_back({.name = known->second & 0x3FFFFFFF,
                           .is_terminal = node.is_terminal(),
                           .is_trivia = node.is_trivia(),
                           .pos = static_cast<std::uint32_t>(input.offset(node.pos())),
                           .parent = open});
        open = static_cast<std::uint32_t>(entries.size() - 1);
        if (cursor.goto_first_child()) {
            parents.emplace_back(node);
            continue;
        }
        do {
            Entry& entry = entries[open];
            entry.end = static_cast<std::uint32_t>(input.offset(cursor.node().end()));
            entry.after = static_cast<std::uint32_t>(entries.size());
            open = entry.parent;
            if (cursor.depth() == 0)
                return;
        } while (!cursor.goto_next_sibling() && cursor.goto_parent());
    }
}

void FlatTree::keep_alive(const Input& input) {
    for (const auto& [type, label] : std::exchange(borrowed_names_, {}))
        names.push_back({make_name(type), label.empty() ? py::object(py::none()) : make_name(label),
                         name_id(type), name_id(label)});
    source_ = input.source();
    bytes_ = input.is_str() ? "" : input.text_after_mark();
    is_over_bytes_ = input.is_over_bytes();
}

py::object FlatTree::raw(const Entry& entry) const {
    if (PyUnicode_Check(source_.ptr()))
        return text(entry);
    const std::string_view bytes = bytes_.substr(entry.pos, entry.end - entry.pos);
    return own(PyBytes_FromStringAndSize(bytes.data(), static_cast<Py_ssize_t>(bytes.size())));
}

py::object FlatTree::text(const Entry& entry) const {
    if (PyUnicode_Check(source_.ptr()))
        return own(PyUnicode_Substring(source_.ptr(), entry.pos, entry.end));
    return make_text(bytes_.substr(entry.pos, entry.end - entry.pos), is_over_bytes_);
}

} // namespace pegvm::python
