#pragma once

#include "pegvm/value.hpp"

#include <array>

// The operators that evaluate all of their operands first; docs/notations/expressions.md says what each
// gives.
//
// X(function, name, alias, least operands, most operands). A name in brackets is for the compiler's own use.
// clang-format off
#define PEGVM_AST_OPERATORS(X)                                  \
    X(add,           "+",           "add",      2, many)        \
    X(subtract,      "-",           "subtract", 2, many)        \
    X(multiply,      "*",           "multiply", 2, many)        \
    X(divide,        "/",           "divide",   2, many)        \
    X(remainder,     "%",           "mod",      2, many)        \
    X(min,           "min",         "",         2, many)        \
    X(max,           "max",         "",         2, many)        \
    X(round,         "round",       "",         1, 1)           \
    X(ceil,          "ceil",        "",         1, 1)           \
    X(floor,         "floor",       "",         1, 1)           \
    X(trunc,         "trunc",       "",         1, 1)           \
    X(abs,           "abs",         "",         1, 1)           \
    X(sqrt,          "sqrt",        "",         1, 1)           \
    X(exp,           "exp",         "",         1, 1)           \
    X(ln,            "ln",          "",         1, 1)           \
    X(log,           "log",         "",         2, 2)           \
    X(log10,         "log10",       "",         1, 1)           \
    X(power,         "**",          "pow",      2, 2)           \
    X(bit_and,       "&",           "bitAnd",   2, many)        \
    X(bit_or,        "|",           "bitOr",    2, many)        \
    X(bit_xor,       "^",           "bitXor",   2, many)        \
    X(bit_not,       "~",           "bitNot",   1, 1)           \
    X(equal,         "==",          "eq",       2, 2)           \
    X(not_equal,     "!=",          "ne",       2, 2)           \
    X(greater,       ">",           "gt",       2, 2)           \
    X(at_least,      ">=",          "ge",       2, 2)           \
    X(less,          "<",           "lt",       2, 2)           \
    X(at_most,       "<=",          "le",       2, 2)           \
    X(cmp,           "cmp",         "",         2, 2)           \
    X(from_to,       "=><=",        "between",  3, 3)           \
    X(above_below,   "><",          "",         3, 3)           \
    X(from_below,    "=><",         "",         3, 3)           \
    X(above_to,      "><=",         "",         3, 3)           \
    X(logical_not,   "!",           "not",      1, 1)           \
    X(raise,         "throw",       "",         1, 2)           \
    X(type,          "type",        "",         1, 1)           \
    X(boolean,       "bool",        "",         1, 1)           \
    X(num,           "num",         "",         1, 1)           \
    X(str,           "str",         "",         1, 1)           \
    X(is_undefined,  "und?",        "",         1, 1)           \
    X(is_nil,        "nil?",        "",         1, 1)           \
    X(is_boolean,    "bool?",       "",         1, 1)           \
    X(is_number,     "num?",        "",         1, 1)           \
    X(is_string,     "str?",        "",         1, 1)           \
    X(is_binary,     "bin?",        "",         1, 1)           \
    X(is_array,      "arr?",        "",         1, 1)           \
    X(is_object,     "obj?",        "",         1, 1)           \
    X(u8,            "u8",          "",         2, 2)           \
    X(len,           "len",         "",         1, 1)           \
    X(member,        "[]",          "member",   2, 2)           \
    X(cat,           ".",           "cat",      2, many)        \
    X(contains,      "contains",    "",         2, 2)           \
    X(starts,        "starts",      "",         2, 2)           \
    X(ends,          "ends",        "",         2, 2)           \
    X(substr,        "substr",      "",         3, 3)           \
    X(unescape,      "unescape",    "",         1, 1)           \
    X(replace,       "replace",     "",         3, 3)           \
    X(trim,          "trim",        "",         1, 2)           \
    X(lower,         "lower",       "",         1, 1)           \
    X(upper,         "upper",       "",         1, 1)           \
    X(is_email,      "email?",      "",         1, 1)           \
    X(is_hostname,   "hostname?",   "",         1, 1)           \
    X(is_ip4,        "ip4?",        "",         1, 1)           \
    X(is_ip6,        "ip6?",        "",         1, 1)           \
    X(is_uuid,       "uuid?",       "",         1, 1)           \
    X(is_uri,        "uri?",        "",         1, 1)           \
    X(is_duration,   "duration?",   "",         1, 1)           \
    X(is_date,       "date?",       "",         1, 1)           \
    X(is_time,       "time?",       "",         1, 1)           \
    X(is_date_time,  "dateTime?",   "",         1, 1)           \
    X(concat,        "concat",      "++",       2, many)        \
    X(push,          "push",        "",         2, many)        \
    X(head,          "head",        "",         2, 2)           \
    X(sort,          "sort",        "",         1, 1)           \
    X(reverse,       "reverse",     "",         1, 1)           \
    X(includes,      "in",          "",         2, 2)           \
    X(index_of,      "indexOf",     "",         2, 2)           \
    X(slice,         "slice",       "",         3, 3)           \
    X(zip,           "zip",         "",         2, 2)           \
    X(from_entries,  "fromEntries", "",         1, 1)           \
    X(keys,          "keys",        "",         1, 1)           \
    X(values,        "values",      "",         1, 1)           \
    X(entries,       "entries",     "",         1, 1)           \
    X(set_members,   "o.set",       "",         3, many)        \
    X(delete_members,"o.del",       "",         2, many)        \
    X(patch_add,     "jp.add",      "",         3, many)        \
    X(items,         "(items)",     "",         2, 2)           \
    X(fold_left,     "(foldl)",     "",         5, 5)           \
    X(look_up,       "(look up)",   "",         4, 4)           \
    X(otherwise,     "(otherwise)", "",         3, 3)           \
    X(integer,       "int",         "",         2, 2)           \
    X(character,     "char",        "",         1, 1)           \
    X(get_in,        "getIn",       "",         2, 3)           \
    X(set_in,        "setIn",       "",         3, 3)           \
    X(nest,          "nest",        "",         1, 1)
// clang-format on

namespace pegvm::vm {

struct Workspace;
using Operands = std::span<const Value>;

// Each takes values of any kind, and throws EvaluationError for those that it cannot use.
namespace operators {
#define X(function, ...) Value function(Workspace& workspace, Operands operands);
PEGVM_AST_OPERATORS(X)
#undef X
} // namespace operators

enum class Operator : std::uint8_t {
#define X(function, ...) function,
    PEGVM_AST_OPERATORS(X)
#undef X
};

struct Arity {
    static constexpr std::uint32_t many = UINT32_MAX;

    std::uint32_t least;
    std::uint32_t most;

    constexpr bool allows(std::size_t count) const { return count >= least && count <= most; }
};

struct OperatorInfo {
    Value (*function)(Workspace&, Operands);
    std::string_view name;
    std::string_view alias;
    Arity arity;
};

inline constexpr auto operator_infos = [] {
    constexpr std::uint32_t many = Arity::many;
    return std::array{
#define X(function, name, alias, least, most) OperatorInfo{operators::function, name, alias, {least, most}},
        PEGVM_AST_OPERATORS(X)
#undef X
    };
}();

} // namespace pegvm::vm
