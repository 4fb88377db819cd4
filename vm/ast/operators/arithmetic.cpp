#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/compare.hpp"
#include "vm/ast/operators/operators.hpp"

#include <functional>
#include <limits>

namespace pegvm::vm {
namespace {

// A result with no fraction becomes an integer, within the range in which a double holds every integer.
Value make_number(double real) {
    return std::abs(real) <= 0x1p53 && real == std::trunc(real) ? make_int(static_cast<std::int64_t>(real))
                                                                : make_real(real);
}

Value as_result(Value number) {
    return number.kind() == Kind::real ? make_number(number.as_double()) : number;
}

Value make_exact(Int128 integer) {
    if (integer < INT64_MIN || integer > UINT64_MAX)
        return make_real(static_cast<double>(integer));
    return integer < 0 ? make_int(static_cast<std::int64_t>(integer))
                       : make_uint(static_cast<std::uint64_t>(integer));
}

template <class Combine>
Value fold(Workspace& workspace, Operands operands, Combine combine) {
    Value result = number_or_zero(workspace, operands[0]);
    for (const Value operand : operands.subspan(1))
        result = combine(result, number_or_zero(workspace, operand));
    return as_result(result);
}

template <class Operation>
Value sum(Value left, Value right) {
    if (is_integer(left) && is_integer(right))
        return make_exact(Operation()(exact_integer(left), exact_integer(right)));
    return make_number(Operation()(left.as_double(), right.as_double()));
}

Value product(Value left, Value right) {
    if (is_integer(left) && is_integer(right)) {
        std::uint64_t high = 0;
        std::int64_t low = 0;
        if (!__builtin_mul_overflow(exact_integer(left), exact_integer(right), &low))
            return make_int(low);
        if (!__builtin_mul_overflow(exact_integer(left), exact_integer(right), &high))
            return make_uint(high);
    }
    return make_number(left.as_double() * right.as_double());
}

void check_divisor(Value divisor) {
    if (!is_truthy(divisor))
        throw EvaluationError{"division by zero"};
}

Value finite_or_zero(double real) {
    return make_number(std::isfinite(real) ? real : 0);
}

Value quotient(Value left, Value right) {
    check_divisor(right);
    if (is_integer(left) && is_integer(right) && exact_integer(left) % exact_integer(right) == 0)
        return make_exact(exact_integer(left) / exact_integer(right));
    return finite_or_zero(left.as_double() / right.as_double());
}

Value modulo(Value left, Value right) {
    check_divisor(right);
    if (is_integer(left) && is_integer(right))
        return make_exact(exact_integer(left) % exact_integer(right));
    return finite_or_zero(std::fmod(left.as_double(), right.as_double()));
}

double real_operand(Workspace& workspace, Value operand) {
    return number_or_zero(workspace, operand).as_double();
}

template <class Rounding>
Value rounded(Workspace& workspace, Value operand, Rounding rounding) {
    const Value number = number_or_zero(workspace, operand);
    return is_integer(number) ? number : make_number(rounding(number.as_double()));
}

template <class Operation>
Value fold_bits(Workspace& workspace, Operands operands) {
    std::int32_t bits = to_int32(workspace, operands[0]);
    for (const Value operand : operands.subspan(1))
        bits = Operation()(bits, to_int32(workspace, operand));
    return make_int(bits);
}

} // namespace

Value operators::add(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, sum<std::plus<>>);
}

Value operators::subtract(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, sum<std::minus<>>);
}

Value operators::multiply(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, product);
}

Value operators::divide(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, quotient);
}

Value operators::remainder(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, modulo);
}

Value operators::min(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, [](Value left, Value right) {
        return std::is_lt(compare_numbers(right, left)) ? right : left;
    });
}

Value operators::max(Workspace& workspace, Operands operands) {
    return fold(workspace, operands, [](Value left, Value right) {
        return std::is_gt(compare_numbers(right, left)) ? right : left;
    });
}

Value operators::round(Workspace& workspace, Operands operands) {
    // JavaScript rounds halves up, not away from zero.
    return rounded(workspace, operands[0], [](double real) {
        return real - std::floor(real) >= 0.5 ? std::ceil(real) : std::floor(real);
    });
}

Value operators::ceil(Workspace& workspace, Operands operands) {
    return rounded(workspace, operands[0], [](double real) { return std::ceil(real); });
}

Value operators::floor(Workspace& workspace, Operands operands) {
    return rounded(workspace, operands[0], [](double real) { return std::floor(real); });
}

Value operators::trunc(Workspace& workspace, Operands operands) {
    return rounded(workspace, operands[0], [](double real) { return std::trunc(real); });
}

Value operators::abs(Workspace& workspace, Operands operands) {
    const Value number = number_or_zero(workspace, operands[0]);
    return number.as_double() < 0 ? sum<std::minus<>>(make_int(0), number) : as_result(number);
}

Value operators::sqrt(Workspace& workspace, Operands operands) {
    return make_number(std::sqrt(real_operand(workspace, operands[0])));
}

Value operators::exp(Workspace& workspace, Operands operands) {
    return make_number(std::exp(real_operand(workspace, operands[0])));
}

Value operators::ln(Workspace& workspace, Operands operands) {
    return make_number(std::log(real_operand(workspace, operands[0])));
}

Value operators::log(Workspace& workspace, Operands operands) {
    return make_number(std::log(real_operand(workspace, operands[0])) /
                       std::log(real_operand(workspace, operands[1])));
}

Value operators::log10(Workspace& workspace, Operands operands) {
    return make_number(std::log10(real_operand(workspace, operands[0])));
}

Value operators::power(Workspace& workspace, Operands operands) {
    const Value base = number_or_zero(workspace, operands[0]);
    const Value exponent = number_or_zero(workspace, operands[1]);
    if (is_integer(base) && is_integer(exponent) && exact_integer(exponent) >= 0 &&
        exact_integer(exponent) < 64) {
        Value result = make_int(1);
        for (std::int64_t left = exponent.as_int64(); left > 0 && is_integer(result); --left)
            result = product(result, base);
        if (is_integer(result))
            return result;
    }
    // JavaScript gives NaN here, where C's pow gives 1.
    if (std::abs(base.as_double()) == 1 && std::isinf(exponent.as_double()))
        return make_real(std::numeric_limits<double>::quiet_NaN());
    return make_number(std::pow(base.as_double(), exponent.as_double()));
}

Value operators::bit_and(Workspace& workspace, Operands operands) {
    return fold_bits<std::bit_and<>>(workspace, operands);
}

Value operators::bit_or(Workspace& workspace, Operands operands) {
    return fold_bits<std::bit_or<>>(workspace, operands);
}

Value operators::bit_xor(Workspace& workspace, Operands operands) {
    return fold_bits<std::bit_xor<>>(workspace, operands);
}

Value operators::bit_not(Workspace& workspace, Operands operands) {
    return make_int(~to_int32(workspace, operands[0]));
}

} // namespace pegvm::vm
