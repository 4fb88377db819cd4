#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/text/utf8.hpp"

#include <charconv>

// The operators between integers and their spellings. Unlike `num`, they refuse what they cannot keep exact.
namespace pegvm::vm {
namespace {

[[noreturn]] void refuse_size(Value text) {
    throw EvaluationError{"the integer " + describe(text) + " does not fit 64 bits"};
}

Value integer_from_digits(Value text, int radix) {
    std::string_view digits = text.as_string();
    const bool negative = digits.starts_with('-');
    digits.remove_prefix(negative || digits.starts_with('+') ? 1 : 0);
    const char* const end = digits.data() + digits.size();
    std::uint64_t magnitude = 0;
    const auto read = std::from_chars(digits.data(), end, magnitude, radix);
    if (digits.empty() || read.ptr != end)
        refuse("int", "digits in radix " + std::to_string(radix), text);
    if (read.ec != std::errc() || (negative && magnitude > std::uint64_t{1} << 63))
        refuse_size(text);
    return negative ? make_int(static_cast<std::int64_t>(0 - magnitude)) : make_uint(magnitude);
}

Value integer_from_bytes(Value text, bool is_big_endian) {
    const std::uint8_t* at = bytes_of(text.as_string());
    const std::uint8_t* const end = at + text.size();
    if (at == end)
        refuse("int", "at least one byte", text);
    std::uint64_t integer = 0;
    for (std::size_t index = 0; at != end; ++index) {
        const std::uint64_t byte = decode_utf8(at, end);
        if (byte > 0xFF)
            refuse("int", "bytes, which are characters up to U+00FF", text);
        if (is_big_endian ? integer >> 56 != 0 : index >= 8 && byte != 0)
            refuse_size(text);
        integer = is_big_endian ? integer << 8 | byte : integer | byte << 8 * (index % 8);
    }
    return make_uint(integer);
}

} // namespace

Value operators::integer(Workspace& workspace, Operands operands) {
    const Value text = to_text(workspace, operands[0]);
    workspace.spend(text.size());
    if (const std::int64_t radix = whole_number(operands[1]).value_or(0); radix >= 2 && radix <= 36)
        return integer_from_digits(text, static_cast<int>(radix));
    const std::string_view order = flat(workspace, operands[1]).as_string();
    if (order != "big-endian" && order != "little-endian")
        refuse("int", R"(a radix from 2 to 36, "big-endian" or "little-endian")", operands[1]);
    return integer_from_bytes(text, order == "big-endian");
}

Value operators::character(Workspace& workspace, Operands operands) {
    const std::int64_t code_point = whole_number(operands[0]).value_or(-1);
    if (code_point < 0 || code_point > max_code_point || (code_point >= 0xD800 && code_point <= 0xDFFF))
        refuse("char", "a code point that is not a surrogate", operands[0]);
    char bytes[4];
    return workspace.copy_string({bytes, encode_utf8(static_cast<char32_t>(code_point), bytes)});
}

} // namespace pegvm::vm
