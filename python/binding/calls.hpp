#pragma once

#include <pybind11/pybind11.h>

#include <unistd.h>

namespace pegvm::python {

namespace py = pybind11;

// Takes a new reference from the C API, or throws the exception that null stands for.
inline py::object own(PyObject* object) {
    if (object == nullptr)
        throw py::error_already_set();
    return py::reinterpret_steal<py::object>(object);
}

// For a use of the C API that may wait for the GIL. At exit Python ends a daemon thread there, by unwinding
// its stack, and our destructors would then run without the GIL. So the thread sleeps instead.
template <class Use>
auto or_sleep_at_exit(const Use& use) {
    try {
        return use();
    } catch (...) {
        for (;;)
            pause();
    }
}

inline py::object call(py::handle function, py::object argument) {
    return own(or_sleep_at_exit([&] {
        PyObject* const result = PyObject_CallOneArg(function.ptr(), argument.ptr());
        Py_DECREF(argument.release().ptr());
        return result;
    }));
}

// Calls a function of the package's Python half.
inline py::object call_package(const char* module, const char* function, py::object argument) {
    const py::object imported = own(or_sleep_at_exit([&] { return PyImport_ImportModule(module); }));
    return call(imported.attr(function), std::move(argument));
}

inline void check_signals() {
    if (PyErr_CheckSignals() != 0)
        throw py::error_already_set();
}

} // namespace pegvm::python
