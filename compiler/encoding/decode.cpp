#include <pegvm/encoding.hpp>

#include "vm/errors/locator.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <unicode/ucnv.h>

#include <stdexcept>

namespace pegvm {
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

// Appends to `out` until the end or the first bad byte, and tells which.
bool convert(std::string_view bytes, const std::string& encoding, std::string& out) {
    const icu::LocalUConverterPointer from = open_strict(encoding), to = open_strict("UTF-8");
    UChar pivot[1024];
    UChar *pivot_source = pivot, *pivot_target = pivot;
    const char* source = bytes.empty() ? "" : bytes.data();
    const char* const end = source + bytes.size();
    const auto convert_up_to = [&](const char* limit, bool is_last) {
        UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
        while (status == U_BUFFER_OVERFLOW_ERROR) {
            char block[16384];
            char* target = block;
            status = U_ZERO_ERROR;
            ucnv_convertEx(to.getAlias(), from.getAlias(), &target, std::end(block), &source, limit, pivot,
                           &pivot_source, &pivot_target, std::end(pivot), false, is_last, &status);
            out.append(block, target);
        }
        return U_SUCCESS(status) != 0;
    };
    for (;;) {
        // ICU refuses to look at more than 2 GiB at once.
        const char* const limit = source + std::min<std::ptrdiff_t>(end - source, 1 << 20);
        if (!convert_up_to(limit, limit == end)) {
            // The good text just before the bad byte is still in the pivot.
            convert_up_to(source, false);
            return false;
        }
        if (limit == end)
            return true;
    }
}

} // namespace

Decoded decode(std::string_view bytes, std::string_view encoding, std::string& storage) {
    for (const ByteOrderMark& mark : byte_order_marks) {
        if (bytes.starts_with(mark.bytes)) {
            bytes.remove_prefix(mark.bytes.size());
            encoding = mark.encoding;
            break;
        }
    }
    const std::string name(encoding);
    if (name.empty() || ucnv_compareNames(name.c_str(), "utf8") == 0)
        return {bytes};
    storage.clear();
    if (convert(bytes, name, storage))
        return {storage};
    return {storage, vm::Locator(storage).error(Error::Kind::encoding, storage.size(),
                                                "the text here is not valid " + vm::printable(name) +
                                                    "; check the file's byte-order mark and --encoding")};
}

} // namespace pegvm
