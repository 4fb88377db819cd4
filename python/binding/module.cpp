// The extension pegvm._engine. Its stubs say what each function takes.
#include "python/binding/documents.hpp"
#include "python/binding/errors.hpp"
#include "python/binding/node.hpp"
#include "python/binding/streams.hpp"

namespace pegvm::python {
namespace {

// Python can neither make a capsule nor change one, so what is in it can be trusted.
template <class Content>
py::object box(std::unique_ptr<Content> content) {
    const auto destroy = [](PyObject* capsule) {
        delete static_cast<Content*>(PyCapsule_GetPointer(capsule, Content::capsule_name));
    };
    py::object capsule = own(PyCapsule_New(content.get(), Content::capsule_name, destroy));
    static_cast<void>(content.release());
    return capsule;
}

template <class Content>
Content& unbox(py::handle capsule) {
    void* const content = PyCapsule_GetPointer(capsule.ptr(), Content::capsule_name);
    if (content == nullptr)
        throw py::error_already_set();
    return *static_cast<Content*>(content);
}

// An enumerator by its name, where the names are in the enumeration's order.
template <class Enum>
Enum choose(const char* what, py::handle given, std::initializer_list<const char*> names) {
    std::string all;
    for (const char* const& name : names) {
        if (given.equal(py::str(name)))
            return static_cast<Enum>(&name - names.begin());
        all.append(all.empty() ? "'" : ", '").append(name).append("'");
    }
    throw py::value_error(std::string(what) + " must be one of " + all + ", not " +
                          std::string(py::repr(given)));
}

std::string text_of(py::handle text) {
    Py_ssize_t size = 0;
    const char* const utf8 = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
    if (utf8 == nullptr)
        throw py::error_already_set();
    return {utf8, static_cast<std::size_t>(size)};
}

SourceFile file_of(py::handle source) {
    return {text_of(source.attr("name")), std::string(view_of_bytes(source.attr("content")))};
}

CompileOptions options_of(py::handle recipe) {
    CompileOptions options{.start = text_of(recipe.attr("start")),
                           .grammar = text_of(recipe.attr("grammar")),
                           .encoding = text_of(recipe.attr("encoding")),
                           .collapse = recipe.attr("collapse").cast<bool>(),
                           .select = text_of(recipe.attr("select"))};
    if (const py::object syntax = recipe.attr("syntax"); !syntax.is_none())
        options.syntax = choose<Syntax>("syntax", syntax, {"json", "ohm", "parsuna", "pegc", "pest", "peg"});
    if (const py::object dialect = recipe.attr("dialect"); !dialect.is_none())
        options.dialect = choose<Dialect>("dialect", dialect, {"standard", "jit-parser"});
    if (const py::object ast = recipe.attr("ast"); !ast.is_none())
        options.ast = file_of(ast);
    for (const py::handle source : recipe.attr("include"))
        options.includes.push_back(file_of(source));
    for (const py::handle type : recipe.attr("keep"))
        options.keep.push_back(text_of(type));
    return options;
}

py::object compile_recipe(py::handle recipe) {
    const py::object source = recipe.attr("source");
    std::vector<Error> errors;
    try {
        return box(std::make_unique<Compiled>(file_of(source).bytes, options_of(recipe)));
    } catch (const GrammarError& error) {
        errors = error.errors();
    }
    raise_exception(call_package("pegvm._errors", "first_with_all",
                                 exceptions_for(errors, py::object(source.attr("name")))));
}

py::object id_of_name(py::handle name) {
    if (!PyUnicode_Check(name.ptr()))
        throw py::type_error(std::string("name must be a str, not ") + Py_TYPE(name.ptr())->tp_name);
    return py::int_(static_cast<std::uint64_t>(name_id(text_of(name))));
}

py::tuple tuple_of(py::handle given) {
    if (!PyTuple_Check(given.ptr()))
        throw py::type_error("a tuple was expected");
    return py::reinterpret_borrow<py::tuple>(given);
}

// Makes a function of documents into one of a capsule, data and a tuple of settings.
template <auto Function, class... More>
py::object on_data(py::handle capsule, py::handle data, py::handle settings, More... more) {
    auto& compiled = unbox<Compiled>(capsule);
    Input input(data, compiled.encoding());
    return Function(compiled, input, Settings(tuple_of(settings)), more...);
}

py::object open_stream(py::handle capsule, py::handle split_name, py::handle settings) {
    auto& compiled = unbox<Compiled>(capsule);
    const auto split = choose<Split>("split", split_name, {"lines", "each", "select"});
    if (split == Split::select && !compiled.program().has_selection())
        throw py::value_error("select needs a rule, unless the grammar is a .pegc file made with --select");
    return box(std::make_unique<Stream>(compiled, split, Settings(tuple_of(settings))));
}

// Gives the stream itself after the last, as no action can.
py::object next_record(py::handle stream, py::handle compiled, py::handle read, py::handle file,
                       py::handle actions, py::handle on_error) {
    const py::object record =
        unbox<Stream>(stream).next({unbox<Compiled>(compiled), read, file, actions, on_error});
    return record ? record : py::reinterpret_borrow<py::object>(stream);
}

template <class... Handles>
constexpr std::size_t count_parameters(py::object (*)(Handles...)) {
    return sizeof...(Handles);
}

// pybind11's own dispatch would take longer than a short parse.
template <auto Function>
PyObject* dispatch(PyObject*, PyObject* const* arguments, Py_ssize_t count) {
    constexpr std::size_t wanted = count_parameters(Function);
    if (count != wanted)
        return PyErr_Format(PyExc_TypeError, "the number of arguments must be %zu, not %zd", wanted, count);
    const auto apply = [&]<std::size_t... Index>(std::index_sequence<Index...>) {
        return Function(arguments[Index]...);
    };
    return for_python([&] { return apply(std::make_index_sequence<wanted>()); });
}

template <auto Function>
PyMethodDef define(const char* name, const char* doc = nullptr) noexcept {
    return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(dispatch<Function>)),
            METH_FASTCALL, doc};
}

PyMethodDef functions[] = {
    define<id_of_name>(
        "name_id", "name_id(name, /)\n--\n\nThe number that stands for a type or a label, in any grammar."),
    define<compile_recipe>("compile"),
    define<on_data<parse_document, py::handle, py::handle>>("parse"),
    define<on_data<tree_of_document, py::handle>>("tree"),
    define<on_data<matches_document>>("matches"),
    define<on_data<scan_document>>("scan"),
    define<open_stream>("open_stream"),
    define<next_record>("next_record"),
    {}};

int fill_module(PyObject* module) {
    // The types and the kept names belong to the process, and pybind11 waits for the GIL as the main
    // interpreter's thread, which would be for ever.
    if (PyInterpreterState_Get() != PyInterpreterState_Main()) {
        PyErr_SetString(PyExc_ImportError, "pegvm can be imported only in the main interpreter");
        return -1;
    }
    Watch::start_watching();
    const auto node = py::reinterpret_steal<py::object>(for_python(define_node));
    if (!node || PyModule_AddObjectRef(module, "Node", node.ptr()) != 0)
        return -1;
    return PyModule_AddStringConstant(module, "version", PEGVM_VERSION);
}

// A module with slots is filled anew for each interpreter. Any other is copied, and could not refuse.
PyModuleDef_Slot module_slots[] = {{Py_mod_exec, reinterpret_cast<void*>(fill_module)}, {}};
PyModuleDef module_definition = {PyModuleDef_HEAD_INIT, "pegvm._engine", nullptr, 0, functions, module_slots};

} // namespace
} // namespace pegvm::python

PyMODINIT_FUNC PyInit__engine() {
    return PyModuleDef_Init(&pegvm::python::module_definition);
}
