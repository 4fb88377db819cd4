#pragma once

#include "compiler/json/document.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/text/alphabet.hpp"

#include <memory>

namespace pegvm::compiler {

struct Regex;

// A checked part of an expression.
struct Term {
    enum class Kind : std::uint8_t {
        literal,
        // `names` are the keys, none repeated.
        object,
        array,
        call,
        // `$` and `$?`. The operands are the path and, for `$`, perhaps a default.
        read,
        exists,
        condition,
        all,
        any,
        // The operands are the array and the body. `names` has the item's variable.
        map,
        filter,
        // The operands are the array, the initial value and the body. `names` has the two variables.
        reduce,
        fold_left,
        // The operand is searched for `regex`.
        matches,
        // The operands are a value for each of `names`, and then the body.
        let,
    };

    Kind kind = Kind::literal;
    // Points into the expression's source.
    const JsonValue* literal = nullptr;
    vm::Operator function{};
    std::vector<std::string> names;
    std::vector<Term> operands;
    std::shared_ptr<const Regex> regex;
    Location regex_location;

    bool calls(vm::Operator wanted) const { return kind == Kind::call && function == wanted; }
    // The text of a literal string, or null.
    const std::string* text() const { return kind == Kind::literal ? literal->as<std::string>() : nullptr; }
    // The path of a `$` that has a literal path and no default, or null.
    const std::string* plain_path() const {
        return kind == Kind::read && operands.size() == 1 ? operands[0].text() : nullptr;
    }
    // The path of the child that a `throw` names as its place, or null.
    const std::string* blamed_path() const {
        return calls(vm::Operator::raise) && operands.size() == 2 ? operands[1].text() : nullptr;
    }
};

struct Expression {
    explicit Expression(JsonValue written) : source(std::move(written)) {}
    Expression(const Expression&) = delete;
    Expression& operator=(const Expression&) = delete;

    const JsonValue source;
    Term root;
};

struct ExpressionOptions {
    // Objects are values, not templates (the jit-parser dialect).
    bool objects_are_literals = false;
    vm::Alphabet alphabet;
};

// The result is never null. Each part that is wrong is reported, and is replaced by the literal null.
std::shared_ptr<const Expression> read_expression(const JsonValue& source, ExpressionOptions options,
                                                  Problems& problems);

// ["$", path]
std::shared_ptr<const Expression> expression_reading(const std::string& path);

} // namespace pegvm::compiler
