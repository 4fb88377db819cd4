#include "python/binding/shapes.hpp"

#include "python/binding/strings.hpp"

namespace pegvm::python {
namespace {

// A new dict has room for fewer than this many keys, and is then quicker to fill than a copy.
constexpr std::size_t fewest_keys_of_shape = 6;
// These bound the memory that shapes hold on to.
constexpr std::size_t most_keys_of_shape = 64;
constexpr std::size_t longest_key_of_shape = 64;
constexpr int shape_index_bits = 8;

// They are never destroyed, as Python may be gone by then.
Shape* shapes[1 << shape_index_bits];

bool fits(const Shape& shape, std::span<const Member> members) {
    if (shape.keys.size() != members.size())
        return false;
    const Shape::Key* known = shape.keys.data();
    for (const Member& member : members) {
        if (member.key.size() != known->text.size() || ends_of(member.key) != known->ends ||
            !is_same_between_ends(member.key, known->text.data()))
            return false;
        ++known;
    }
    return true;
}

bool relearn(Shape& shape, std::span<const Member> members) {
    Shape learnt{.blank = own(PyDict_New())};
    learnt.keys.reserve(members.size());
    for (const Member& member : members) {
        py::object name = make_name(member.key);
        if (member.key.size() > longest_key_of_shape || !PyUnicode_IS_ASCII(name.ptr()) ||
            static_cast<std::size_t>(PyUnicode_GET_LENGTH(name.ptr())) != member.key.size())
            return false;
        if (PyDict_SetItem(learnt.blank.ptr(), name.ptr(), Py_None) != 0)
            throw py::error_already_set();
        const std::string_view text(static_cast<const char*>(PyUnicode_DATA(name.ptr())), member.key.size());
        learnt.keys.push_back({ends_of(text), text, std::move(name)});
    }
    // The program must not come upon it among the collector's objects, and change it.
    PyObject_GC_UnTrack(learnt.blank.ptr());
    shape = std::move(learnt);
    return true;
}

std::uint64_t hash_of_keys(std::span<const Member> members) {
    std::uint64_t hash = 0;
    for (const Member& member : members)
        hash = hash_of(ends_of(member.key), hash + member.key.size());
    return hash;
}

} // namespace

Shape* find_shape(std::span<const Member> members) {
    if (members.size() < fewest_keys_of_shape || members.size() > most_keys_of_shape)
        return nullptr;
    Shape*& shape = shapes[hash_of(ends_of(members.back().key), members.size()) >> (64 - shape_index_bits)];
    if (shape == nullptr)
        shape = new Shape;
    if (fits(*shape, members)) {
        shape->rival = 0;
        return shape;
    }
    // Keys take the place only by coming twice in a row, so those that never recur cost little.
    const std::uint64_t hash = hash_of_keys(members);
    const bool recurs = std::exchange(shape->rival, hash) == hash;
    return recurs && shape->users == 0 && relearn(*shape, members) ? shape : nullptr;
}

} // namespace pegvm::python
