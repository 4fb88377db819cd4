// These types are written to the C API. An instance of a pybind11 class can be made without its constructor,
// or be given another class, and either would crash.
#include "python/binding/node.hpp"

namespace pegvm::python {
namespace {

using SharedTree = std::shared_ptr<const FlatTree>;

// A node, or a walk through the entries from `index` up to `stop`.
struct NodeObject {
    PyObject base;
    SharedTree tree;
    std::uint32_t index;
    std::uint32_t stop;

    const FlatTree::Entry& entry() const { return tree->entries[index]; }
    const FlatTree::Names& names() const { return tree->names[entry().name]; }
};

PyTypeObject* node_type = nullptr;
PyTypeObject* walk_type = nullptr;

NodeObject& node_of(PyObject* object) {
    return *reinterpret_cast<NodeObject*>(object);
}

py::object make_node(const SharedTree& tree, std::uint32_t index, PyTypeObject* type = node_type) {
    py::object object = own(PyObject_New(PyObject, type));
    NodeObject& node = node_of(object.ptr());
    std::construct_at(&node.tree, tree);
    node.index = index;
    node.stop = node.entry().after;
    return object;
}

void destroy_node(PyObject* object) {
    PyTypeObject* const type = Py_TYPE(object);
    std::destroy_at(&node_of(object).tree);
    PyObject_Free(object);
    Py_DECREF(type);
}

// Gives a function of a node the form of a getter, a method or a slot, which must not throw.
template <auto Function, class... Arguments>
PyObject* exposed(PyObject* self, [[maybe_unused]] Arguments... arguments) {
    if constexpr (std::is_invocable_v<decltype(Function), NodeObject&>)
        return for_python([&] { return Function(node_of(self)); });
    else
        return for_python([&] { return Function(node_of(self), arguments...); });
}

py::object get_type(NodeObject& node) {
    return node.names().type;
}

py::object get_label(NodeObject& node) {
    return node.names().label;
}

py::object get_type_id(NodeObject& node) {
    return py::int_(static_cast<std::uint64_t>(node.names().type_id));
}

py::object get_label_id(NodeObject& node) {
    return py::int_(static_cast<std::uint64_t>(node.names().label_id));
}

py::object get_pos(NodeObject& node) {
    return own(PyLong_FromUnsignedLong(node.entry().pos));
}

py::object get_end(NodeObject& node) {
    return own(PyLong_FromUnsignedLong(node.entry().end));
}

py::object get_raw(NodeObject& node) {
    return node.tree->raw(node.entry());
}

py::object get_text(NodeObject& node) {
    return node.tree->text(node.entry());
}

py::object get_is_terminal(NodeObject& node) {
    return py::bool_(node.entry().is_terminal != 0);
}

py::object get_is_trivia(NodeObject& node) {
    return py::bool_(node.entry().is_trivia != 0);
}

py::object get_parent(NodeObject& node) {
    return node.index == 0 ? py::none() : make_node(node.tree, node.entry().parent);
}

py::object get_children(NodeObject& node) {
    py::object children = new_list();
    for (std::uint32_t child = node.index + 1; child < node.stop; child = node.tree->entries[child].after)
        if (PyList_Append(children.ptr(), make_node(node.tree, child).ptr()) != 0)
            throw py::error_already_set();
    return children;
}

NameId id_from(PyObject* name) {
    Py_ssize_t size = 0;
    const char* const text = PyUnicode_Check(name) ? PyUnicode_AsUTF8AndSize(name, &size) : nullptr;
    if (text != nullptr)
        return name_id({text, static_cast<std::size_t>(size)});
    if (!PyUnicode_Check(name) && !PyLong_Check(name))
        PyErr_Format(PyExc_TypeError, "a child's name is a str or an id, not %s", Py_TYPE(name)->tp_name);
    const NameId id{PyErr_Occurred() == nullptr ? PyLong_AsUnsignedLongLong(name) : 0};
    if (PyErr_Occurred() != nullptr)
        throw py::error_already_set();
    return id;
}

py::object find_child(NodeObject& node, PyObject* name) {
    const NameId id = id_from(name);
    std::uint32_t of_type = 0;
    for (std::uint32_t child = node.index + 1; child < node.stop; child = node.tree->entries[child].after) {
        const FlatTree::Names& names = node.tree->names[node.tree->entries[child].name];
        if (names.label_id == id && !names.label.is_none())
            return make_node(node.tree, child);
        of_type = of_type == 0 && names.type_id == id ? child : of_type;
    }
    return of_type != 0 ? make_node(node.tree, of_type) : py::none();
}

py::object start_walk(NodeObject& node) {
    return make_node(node.tree, node.index, walk_type);
}

py::object next_of_walk(NodeObject& walk) {
    return walk.index == walk.stop ? py::object() : make_node(walk.tree, walk.index++);
}

py::object outline_of(NodeObject& node) {
    return call_package("pegvm._text", "outline", py::reinterpret_borrow<py::object>(&node.base));
}

py::object represent(NodeObject& node) {
    return own(
        PyUnicode_FromFormat("<Node %U %u..%u>", get_type(node).ptr(), node.entry().pos, node.entry().end));
}

PyObject* compare_nodes(PyObject* left, PyObject* right, int relation) {
    if (Py_TYPE(right) != node_type || (relation != Py_EQ && relation != Py_NE))
        Py_RETURN_NOTIMPLEMENTED;
    const bool is_same = &node_of(left).entry() == &node_of(right).entry();
    return PyBool_FromLong(is_same == (relation == Py_EQ) ? 1 : 0);
}

Py_hash_t hash_node(PyObject* node) {
    return static_cast<Py_hash_t>(reinterpret_cast<std::uintptr_t>(&node_of(node).entry()) /
                                  sizeof(FlatTree::Entry));
}

PyGetSetDef node_attributes[] = {
    {"type", exposed<get_type>, nullptr, "The node's type, which is most often its rule's name."},
    {"label", exposed<get_label>, nullptr, "What the grammar calls it as its parent's child, or None."},
    {"type_id", exposed<get_type_id>, nullptr, "The name_id of its type."},
    {"label_id", exposed<get_label_id>, nullptr, "The name_id of its label, or of the empty name."},
    {"pos", exposed<get_pos>, nullptr, "Where it starts: in code points for a str, and otherwise in bytes."},
    {"end", exposed<get_end>, nullptr, "Where it ends."},
    {"raw", exposed<get_raw>, nullptr, "The input from pos to end: a str for a str, and otherwise bytes."},
    {"children", exposed<get_children>, nullptr, "A new list of its children."},
    {"parent", exposed<get_parent>, nullptr, "Its parent, or None for the root."},
    {"is_terminal", exposed<get_is_terminal>, nullptr,
     "Whether it is text. Other nodes may have no children too."},
    {"is_trivia", exposed<get_is_trivia>, nullptr, "Whether it is space or a comment that trivia=True kept."},
    {"_text", exposed<get_text>},
    {}};

PyMethodDef node_methods[] = {
    {"child", exposed<find_child>, METH_O,
     "child($self, name, /)\n--\n\nThe first child with this label, or else the first of this type, or "
     "None."},
    {"walk", exposed<start_walk>, METH_NOARGS,
     "walk($self, /)\n--\n\nIterate over this node and all below it in source order, parents first."},
    {"pretty", exposed<outline_of>, METH_NOARGS,
     "pretty($self, /)\n--\n\nThe subtree as text for people, a node to a line."},
    {}};

char node_doc[] =
    "A node of a concrete syntax tree, from Grammar.tree.\n\n"
    "It never changes, and keeps its tree and its input alive. Objects for the same node are equal.";

template <class Function>
PyType_Slot slot(int number, Function* function) {
    return {number, reinterpret_cast<void*>(function)};
}

PyTypeObject* make_type(const char* name, PyType_Slot* slots) {
    PyType_Spec spec{name, sizeof(NodeObject), 0,
                     Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION,
                     slots};
    return reinterpret_cast<PyTypeObject*>(own(PyType_FromSpec(&spec)).release().ptr());
}

} // namespace

py::object define_node() {
    PyType_Slot of_node[] = {{Py_tp_doc, node_doc},
                             {Py_tp_getset, node_attributes},
                             {Py_tp_methods, node_methods},
                             slot(Py_tp_dealloc, destroy_node),
                             slot(Py_tp_repr, exposed<represent>),
                             slot(Py_tp_richcompare, compare_nodes),
                             slot(Py_tp_hash, hash_node),
                             {}};
    PyType_Slot of_walk[] = {slot(Py_tp_dealloc, destroy_node),
                             slot(Py_tp_iter, PyObject_SelfIter),
                             slot(Py_tp_iternext, exposed<next_of_walk>),
                             {}};
    // A module that is imported again must still know the nodes that exist.
    if (walk_type == nullptr) {
        node_type = make_type("pegvm.Node", of_node);
        walk_type = make_type("pegvm.node_iterator", of_walk);
    }
    return py::reinterpret_borrow<py::object>(reinterpret_cast<PyObject*>(node_type));
}

py::object root_of(const SharedTree& tree) {
    return make_node(tree, 0);
}

} // namespace pegvm::python
