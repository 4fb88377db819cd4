#include "python/binding/flat_tree.hpp"

#include "python/binding/strings.hpp"

#include <unordered_map>

namespace pegvm::python {
namespace {

// A tree spells its types in few places, which are quicker to tell apart than the spellings.
struct ByAddress {
    std::size_t operator()(std::string_view text) const { return std::hash<const char*>()(text.data()); }
    bool operator()(std::string_view left, std::string_view right) const {
        return left.data() == right.data() && left.size() == right.size();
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
    std::unordered_map<std::string_view, std::uint32_t, ByAddress, ByAddress> numbers;
    entries.reserve(count_nodes(root));
    std::uint32_t open = 0;
    for (Cursor cursor(root);;) {
        const Node node = cursor.node();
        const auto [known, is_new] =
            numbers.try_emplace(node.type(), static_cast<std::uint32_t>(numbers.size()));
        if (is_new)
            borrowed_types_.push_back(node.type());
        entries.push_back({.type = known->second & 0x3FFFFFFF,
                           .is_terminal = node.is_terminal(),
                           .is_trivia = node.is_trivia(),
                           .pos = static_cast<std::uint32_t>(input.offset(node.pos())),
                           .parent = open});
        open = static_cast<std::uint32_t>(entries.size() - 1);
        if (cursor.goto_first_child())
            continue;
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
    for (const std::string_view type : std::exchange(borrowed_types_, {}))
        types.push_back(make_name(type));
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
