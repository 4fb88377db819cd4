#include "python/binding/errors.hpp"

#include "python/binding/strings.hpp"

namespace pegvm::python {
namespace {

const char* name_of(Error::Kind kind) {
    switch (kind) {
    case Error::Kind::encoding: return "encoding";
    case Error::Kind::expression: return "expression";
    case Error::Kind::grammar: return "grammar";
    case Error::Kind::depth_limit: return "max_depth";
    case Error::Kind::step_limit: return "max_steps";
    case Error::Kind::memory_limit: return "max_memory";
    case Error::Kind::size_limit: return "size";
    default: return "syntax";
    }
}

// Of an error or a note.
py::object place_of(const auto& error, Input* input) {
    return new_tuple(py::int_(input != nullptr ? input->offset(error.offset) : error.offset),
                     py::int_(error.line), py::int_(error.column), make_str(error.message),
                     make_str(error.text_before), make_str(error.text_after));
}

py::object exception_for(const Error& error, Input* input, py::handle file) {
    py::list expected = new_list(), notes = new_list();
    for (const std::string& item : error.expected)
        expected.append(make_str(item));
    for (const Error::Note& note : error.notes)
        notes.append(place_of(note, input));
    const py::object name =
        error.file.empty() ? py::reinterpret_borrow<py::object>(file) : make_str(error.file);
    const py::object source = input != nullptr ? input->source() : py::none();
    return call_package(
        "pegvm._errors", "from_engine",
        new_tuple(make_name(name_of(error.kind)), name, place_of(error, input), expected, notes, source));
}

py::list list_exceptions(std::span<const Error> errors, Input* input, py::handle file) {
    py::list exceptions = new_list();
    for (const Error& error : errors)
        exceptions.append(exception_for(error, input, file));
    return exceptions;
}

} // namespace

py::list exceptions_for(std::span<const Error> errors, Input& input) {
    return list_exceptions(errors, &input, make_name("<input>"));
}

py::list exceptions_for(std::span<const Error> errors, py::handle file) {
    return list_exceptions(errors, nullptr, file);
}

void raise_exception(py::handle exception) {
    PyErr_SetObject(py::type::handle_of(exception).ptr(), exception.ptr());
    throw py::error_already_set();
}

void report(const py::list& exceptions, py::handle on_error) {
    for (std::size_t index = 0; !on_error.is_none() && index < exceptions.size(); ++index)
        call(on_error, exceptions[index]);
}

} // namespace pegvm::python
