#include "python/binding/values.hpp"

#include "python/binding/strings.hpp"

#include <vector>

namespace pegvm::python {
namespace {

constexpr std::size_t values_between_signal_checks = 1 << 18;

// New containers hold no garbage, yet the collector would go through them again and again as they pile up.
class PausedCollector {
public:
    PausedCollector() : was_enabled_(PyGC_Disable() != 0) {}
    PausedCollector(const PausedCollector&) = delete;
    PausedCollector& operator=(const PausedCollector&) = delete;
    ~PausedCollector() { resume(); }

    // Handlers find the collector as the program left it.
    void run_signal_handlers() {
        resume();
        check_signals();
        was_enabled_ = PyGC_Disable() != 0;
    }

private:
    void resume() {
        if (std::exchange(was_enabled_, false))
            PyGC_Enable();
    }

    bool was_enabled_;
};

bool is_container(Value value) {
    return value.is_array() || value.is_object();
}

[[gnu::always_inline]] inline py::object make_scalar(Value value) {
    switch (value.kind()) {
    case Value::Kind::string: return make_str(value.as_string());
    case Value::Kind::int64: return own(PyLong_FromLongLong(value.as_int64()));
    case Value::Kind::real: return own(PyFloat_FromDouble(value.as_double()));
    case Value::Kind::uint64: return own(PyLong_FromUnsignedLongLong(value.as_uint64()));
    case Value::Kind::boolean: return py::bool_(value.as_bool());
    default: return py::none();
    }
}

// A list or a dict that is being filled.
class Container {
public:
    explicit Container(Value value)
        : value_(value),
          object_(own(value.is_array() ? PyList_New(static_cast<Py_ssize_t>(value.size())) : PyDict_New())) {
        // A signal handler must not find it among the collector's objects while it has holes.
        if (value.is_array())
            PyObject_GC_UnTrack(object_.ptr());
    }

    bool is_full() const { return filled_ == value_.size(); }
    Value next() const {
        return value_.is_array() ? value_.items()[filled_] : value_.members()[filled_].value;
    }

    [[gnu::always_inline]] void add(py::object item) {
        if (value_.is_array())
            PyList_SET_ITEM(object_.ptr(), static_cast<Py_ssize_t>(filled_), item.release().ptr());
        else if (PyDict_SetItem(object_.ptr(), make_name(value_.members()[filled_].key).ptr(), item.ptr()) !=
                 0)
            throw py::error_already_set();
        ++filled_;
    }

    py::object finish() {
        if (value_.is_array())
            PyObject_GC_Track(object_.ptr());
        return std::move(object_);
    }

private:
    Value value_;
    py::object object_;
    std::size_t filled_ = 0;
};

} // namespace

py::object to_python(Value value) {
    if (!is_container(value))
        return make_scalar(value);
    PausedCollector paused;
    std::vector<Container> outer;
    Container current(value);
    for (std::size_t count = 1;; ++count) {
        if (count % values_between_signal_checks == 0) [[unlikely]]
            paused.run_signal_handlers();
        if (current.is_full()) {
            py::object whole = current.finish();
            if (outer.empty())
                return whole;
            current = std::move(outer.back());
            outer.pop_back();
            current.add(std::move(whole));
        } else if (const Value next = current.next(); is_container(next)) {
            outer.push_back(std::exchange(current, Container(next)));
        } else {
            current.add(make_scalar(next));
        }
    }
}

} // namespace pegvm::python
