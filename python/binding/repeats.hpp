#pragma once

#include "python/binding/strings.hpp"
#include "python/binding/words.hpp"

#include <memory>

namespace pegvm::python {

// Makes the strings and integers of one AST. Data repeats them often, and to give the same object again saves
// time and memory. The AST must outlive it.
class Repeats {
public:
    [[gnu::always_inline]] py::object str(std::string_view text) {
        if (!is_warm())
            return make_str(text);
        const Ends ends = ends_of(text);
        Text& known = latest_->texts[hash_of(ends, text.size()) >> (64 - index_bits)];
        if (known.ends == ends && known.text.size() == text.size() && known.object &&
            is_same_between_ends(text, known.text.data()))
            return known.object;
        py::object made = make_str(text);
        known = {ends, text, made};
        return made;
    }

    [[gnu::always_inline]] py::object integer(std::int64_t number) {
        if (!is_warm())
            return own(PyLong_FromLongLong(number));
        Integer& known = latest_->integers[hash_of({}, number) >> (64 - index_bits)];
        if (known.number == number && known.object)
            return known.object;
        py::object made = own(PyLong_FromLongLong(number));
        known = {number, made};
        return made;
    }

private:
    static constexpr int index_bits = 10;

    struct Text {
        Ends ends;
        std::string_view text;
        py::object object;
    };
    struct Integer {
        std::int64_t number = 0;
        py::object object;
    };
    struct Latest {
        Text texts[1 << index_bits];
        Integer integers[1 << index_bits];
    };

    bool is_warm() {
        if (!latest_ && --until_warm_ == 0)
            latest_ = std::make_unique<Latest>();
        return latest_ != nullptr;
    }

    // A small AST would not repay the clearing of the tables.
    std::size_t until_warm_ = 512;
    std::unique_ptr<Latest> latest_;
};

} // namespace pegvm::python
