#include "python/binding/values.hpp"

#include "python/binding/repeats.hpp"
#include "python/binding/shapes.hpp"

#include <algorithm>
#include <vector>

namespace pegvm::python {
namespace {

constexpr std::size_t values_between_signal_checks = 1 << 18;
constexpr std::size_t usual_depth = 16;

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

bool is_filled_later(Value value) {
    return is_container(value) && value.size() != 0;
}

// A scalar, or an empty container.
[[gnu::always_inline]] inline py::object make_leaf(Value value, Repeats& repeats) {
    switch (value.kind()) {
    case Value::Kind::string: return repeats.str(value.as_string());
    case Value::Kind::int64: return repeats.integer(value.as_int64());
    case Value::Kind::real: return own(PyFloat_FromDouble(value.as_double()));
    case Value::Kind::uint64: return own(PyLong_FromUnsignedLongLong(value.as_uint64()));
    case Value::Kind::boolean: return py::bool_(value.as_bool());
    case Value::Kind::array: return own(PyList_New(0));
    case Value::Kind::object: return own(PyDict_New());
    default: return py::none();
    }
}

// A list or a dict that is being filled.
class Container {
public:
    [[gnu::always_inline]] explicit Container(Value value) : value_(value) {
        if (value.is_array()) {
            object_ = own(PyList_New(static_cast<Py_ssize_t>(value.size())));
        } else if (Shape* const shape = find_shape(value.members())) {
            object_ = own(PyDict_Copy(shape->blank.ptr()));
            ++shape->users;
            shape_.reset(shape);
        } else {
            object_ = own(PyDict_New());
        }
    }

    // Adds leaves up to the next value that is none, which it gives, or up to the end. It counts `fuel` down,
    // and stops at zero too.
    [[gnu::always_inline]] const Value* add_leaves(std::size_t& fuel, Repeats& repeats) {
        const std::size_t stop = filled_ + std::min(value_.size() - filled_, fuel);
        if (value_.is_array()) {
            for (const Value* const items = value_.items().data(); filled_ != stop; --fuel) {
                if (is_filled_later(items[filled_]))
                    return &items[filled_];
                add_item(make_leaf(items[filled_], repeats));
            }
        } else {
            for (const Member* const members = value_.members().data(); filled_ != stop; --fuel) {
                const Value& next = members[filled_].value;
                if (is_filled_later(next))
                    return &next;
                if (shape_ && next.is_null())
                    ++filled_;
                else
                    add_member(make_leaf(next, repeats));
            }
        }
        return nullptr;
    }

    [[gnu::always_inline]] void add(py::object item) {
        if (value_.is_array())
            add_item(std::move(item));
        else
            add_member(item);
    }

    bool is_full() const { return filled_ == value_.size(); }
    py::object finish() { return std::move(object_); }

    // A signal handler must not find a list among the collector's objects while it has holes.
    void hide() const {
        if (value_.is_array())
            PyObject_GC_UnTrack(object_.ptr());
    }
    void show() const {
        if (value_.is_array())
            PyObject_GC_Track(object_.ptr());
    }

private:
    struct LeaveShape {
        void operator()(Shape* shape) const { --shape->users; }
    };

    [[gnu::always_inline]] void add_item(py::object item) {
        PyList_SET_ITEM(object_.ptr(), static_cast<Py_ssize_t>(filled_), item.release().ptr());
        ++filled_;
    }

    [[gnu::always_inline]] void add_member(const py::object& item) {
        const int status =
            shape_
                ? PyDict_SetItem(object_.ptr(), shape_->keys[filled_].name.ptr(), item.ptr())
                : PyDict_SetItem(object_.ptr(), make_name(value_.members()[filled_].key).ptr(), item.ptr());
        if (status != 0)
            throw py::error_already_set();
        ++filled_;
    }

    Value value_;
    py::object object_;
    std::unique_ptr<Shape, LeaveShape> shape_;
    std::size_t filled_ = 0;
};

} // namespace

py::object to_python(Value value) {
    Repeats repeats;
    if (!is_container(value))
        return make_leaf(value, repeats);
    PausedCollector paused;
    std::vector<Container> open;
    open.reserve(usual_depth);
    open.emplace_back(value);
    for (std::size_t fuel = values_between_signal_checks;;) {
        Container& current = open.back();
        if (const Value* const next = current.add_leaves(fuel, repeats)) {
            --fuel;
            open.emplace_back(*next);
        } else if (current.is_full()) {
            py::object whole = current.finish();
            open.pop_back();
            if (open.empty())
                return whole;
            open.back().add(std::move(whole));
        } else {
            std::ranges::for_each(open, &Container::hide);
            paused.run_signal_handlers();
            std::ranges::for_each(open, &Container::show);
            fuel = values_between_signal_checks;
        }
    }
}

} // namespace pegvm::python
