#include "compiler/encoding/decoder.hpp"

#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <unicode/ucnv.h>

#include <algorithm>
#include <stdexcept>

namespace pegvm::compiler {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
    std::string_view bytes;
    std::string_view encoding;
};

// UTF-32LE comes before UTF-16LE, whose mark begins its own.
constexpr ByteOrderMark byte_order_marks[] = {{vm::utf8_byte_order_mark, ""},
                                              {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                              {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                              {"\xFF\xFE", "UTF-16LE"},
                                              {"\xFE\xFF", "UTF-16BE"}};

icu::LocalUConverterPointer open_strict(const std::string& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
    // By default ICU would put a substitute for a bad byte, and so lose it.
    ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    if (status == U_MEMORY_ALLOCATION_ERROR)
        throw std::bad_alloc();
    if (U_FAILURE(status))
        throw std::invalid_argument(
            "unknown encoding " + vm::quote(encoding) +
            "; names such as windows-1252, iso-8859-2, shift_jis and utf-16le are known");
    return converter;
}

} // namespace

struct Decoder::Converters {
    explicit Converters(const std::string& encoding)
        : from(open_strict(encoding)), to(open_strict("UTF-8")) {}

    bool convert(const char*& source, const char* limit, bool is_last, std::string& out) {
        UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
        while (status == U_BUFFER_OVERFLOW_ERROR) {
            char block[16384];
            char* target = block;
            status = U_ZERO_ERROR;
            ucnv_convertEx(to.getAlias(), from.getAlias(), &target, std::end(block), &source, limit, pivot,
                           &pivot_source, &pivot_target, std::end(pivot), false, static_cast<UBool>(is_last),
                           &status);
            out.append(block, target);
        }
        return U_SUCCESS(status) != 0;
    }

    icu::LocalUConverterPointer from;
    icu::LocalUConverterPointer to;
    UChar pivot[1024]{};
    UChar* pivot_source = pivot;
    UChar* pivot_target = pivot;
};

bool Decoder::may_become_mark(std::string_view start) {
    return std::ranges::any_of(byte_order_marks, [&](const ByteOrderMark& mark) {
        return start.size() < mark.bytes.size() && mark.bytes.starts_with(start);
    });
}

Decoder::Decoder(std::string_view& start, std::string_view encoding) : encoding_(encoding) {
    for (const ByteOrderMark& mark : byte_order_marks) {
        if (start.starts_with(mark.bytes)) {
            start.remove_prefix(mark.bytes.size());
            encoding_ = mark.encoding;
            break;
        }
    }
    if (!encoding_.empty() && ucnv_compareNames(encoding_.c_str(), "utf8") != 0)
        converters_ = std::make_unique<Converters>(encoding_);
}

Decoder::~Decoder() = default;

bool Decoder::convert(std::string_view& bytes, bool is_last, std::string& out) {
    do {
        // ICU refuses to look at more than 2 GiB at once.
        const std::string_view piece = bytes.empty() ? "" : bytes.substr(0, 1 << 20);
        const char* source = piece.data();
        const bool succeeded =
            converters_->convert(source, source + piece.size(), is_last && piece.size() == bytes.size(), out);
        bytes.remove_prefix(static_cast<std::size_t>(source - piece.data()));
        if (!succeeded) {
            // The good text just before the bad sequence is still in the pivot.
            converters_->convert(source, source, false, out);
            return false;
        }
    } while (!bytes.empty());
    return true;
}

std::string bad_sequence_message(std::string_view encoding) {
    return "the text here is not valid " + vm::printable(encoding) +
           "; check the file's byte-order mark and --encoding";
}

} // namespace pegvm::compiler
