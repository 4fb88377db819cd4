#include "python/binding/settings.hpp"

namespace pegvm::python {
namespace {

py::handle item_at(const py::tuple& tuple, Py_ssize_t index) {
    PyObject* const item = PyTuple_GetItem(tuple.ptr(), index);
    if (item == nullptr)
        throw py::error_already_set();
    return item;
}

bool truth_of(py::handle flag) {
    if (PyBool_Check(flag.ptr()))
        return flag.ptr() == Py_True;
    // The command's spellings, such as positions="none", would all be true.
    if (PyUnicode_Check(flag.ptr()))
        throw py::type_error("a flag must be True or False, not a str");
    const int truth = or_sleep_at_exit([&] { return PyObject_IsTrue(flag.ptr()); });
    if (truth < 0)
        throw py::error_already_set();
    return truth != 0;
}

std::uint64_t limit_of(py::handle limit, const char* name, std::uint64_t by_default) {
    if (limit.is_none())
        return by_default;
    if (PyIndex_Check(limit.ptr()) == 0)
        throw py::type_error(std::string(name) + " must be an int or None, not " +
                             Py_TYPE(limit.ptr())->tp_name);
    // A number that is too large becomes the largest.
    const Py_ssize_t number = or_sleep_at_exit([&] { return PyNumber_AsSsize_t(limit.ptr(), nullptr); });
    if (PyErr_Occurred() != nullptr)
        throw py::error_already_set();
    if (number < 1)
        throw py::value_error(std::string(name) + " must be at least 1");
    return number;
}

} // namespace

Settings::Settings(const py::tuple& given)
    : recover(truth_of(item_at(given, 0))), prefix(truth_of(item_at(given, 1))),
      trivia(truth_of(item_at(given, 2))),
      positions(truth_of(item_at(given, 3)) ? Positions::bytes : Positions::none),
      max_depth(limit_of(item_at(given, 4), "max_depth", Limits().max_depth)),
      max_steps(limit_of(item_at(given, 5), "max_steps", Limits().max_steps)),
      max_memory(limit_of(item_at(given, 6), "max_memory", Limits().max_memory)) {}

ParseOptions Settings::options(const Watch& watch) const {
    return {.prefix = prefix,
            .trivia = trivia,
            .recover = recover,
            .positions = positions,
            .limits = {max_depth, max_steps, max_memory},
            .engine = engine,
            .should_cancel = watch.should_cancel(),
            .explain = explain};
}

} // namespace pegvm::python
