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

// Makes a function of documents into one of a capsule, data and a tuple of settings.
template <class Outcome, class... More>
auto on_data(Outcome (*function)(Compiled&, Input&, const Settings&, More...)) {
    return [function](py::handle capsule, py::handle data, const py::tuple& settings, More... more) {
        auto& compiled = unbox<Compiled>(capsule);
        Input input(data, compiled.encoding());
        return function(compiled, input, Settings(settings), more...);
    };
}

py::object open_stream(py::handle capsule, py::handle split_name, const py::tuple& settings) {
    auto& compiled = unbox<Compiled>(capsule);
    const auto split = choose<Split>("split", split_name, {"lines", "each", "select"});
    if (split == Split::select && !compiled.program().has_selection())
        throw py::value_error("select needs a rule, unless the grammar is a .pegc file made with --select");
    return box(std::make_unique<Stream>(compiled, split, Settings(settings)));
}

// Gives the stream itself after the last, as no action can.
py::object next_record(py::handle stream, py::handle compiled, py::handle read, py::handle file,
                       py::handle actions, py::handle on_error) {
    const py::object record =
        unbox<Stream>(stream).next({unbox<Compiled>(compiled), read, file, actions, on_error});
    return record ? record : py::reinterpret_borrow<py::object>(stream);
}

} // namespace
} // namespace pegvm::python

PYBIND11_MODULE(_engine, module) {
    using namespace pegvm::python;
    Watch::start_watching();
    module.attr("version") = PEGVM_VERSION;
    module.attr("Node") = define_node();
    module.def(
        "name_id", [](std::string_view name) { return static_cast<std::uint64_t>(pegvm::name_id(name)); },
        "The number that stands for a type or a label, in any grammar.");
    module.def("compile", compile_recipe);
    module.def("parse", on_data(parse_document));
    module.def("tree", on_data(tree_of_document));
    module.def("matches", on_data(matches_document));
    module.def("scan", on_data(scan_document));
    module.def("open_stream", open_stream);
    module.def("next_record", next_record);
}
