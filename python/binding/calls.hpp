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
//
// A destructor does this, because to catch that unwinding aborts while another exception is being handled.
// Inlined into a function that must not throw, the destructor might not be run.
template <class Use>
[[gnu::noinline]] auto or_sleep_at_exit(const Use& use) {
    struct Sleeper {
        bool is_unwound = true;
        ~Sleeper() {
            if (is_unwound)
                for (;;)
                    pause();
        }
    } sleeper;
    const auto result = use();
    sleeper.is_unwound = false;
    return result;
}

// Before Python 3.12 a new container may start a collection, whose finalisers may wait for the GIL.
inline py::list new_list(std::size_t size = 0) {
    PyObject* const list = or_sleep_at_exit([&] { return PyList_New(static_cast<Py_ssize_t>(size)); });
    return py::reinterpret_steal<py::list>(own(list).release());
}

inline py::dict new_dict() {
    return py::reinterpret_steal<py::dict>(own(or_sleep_at_exit(PyDict_New)).release());
}

inline py::object new_tuple(const auto&... items) {
    return own(or_sleep_at_exit([&] { return PyTuple_Pack(sizeof...(items), items.ptr()...); }));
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

// Gives what `work` makes as the C API wants it: a new reference, or null with the exception set.
PyObject* for_python(const auto& work) {
    try {
        return work().release().ptr();
    } catch (py::error_already_set& error) {
        error.restore();
    } catch (const py::builtin_exception& error) {
        error.set_error();
    } catch (const std::bad_alloc&) {
        PyErr_NoMemory();
    } catch (const std::logic_error& error) {
        PyErr_SetString(PyExc_ValueError, error.what());
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    }
    return nullptr;
}

inline void check_signals() {
    if (PyErr_CheckSignals() != 0)
        throw py::error_already_set();
}

} // namespace pegvm::python
