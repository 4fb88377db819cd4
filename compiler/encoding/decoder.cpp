#include "compiler/encoding/decoder.hpp"

#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <unicode/ucnv.h>

#include <algorithm>
#include <span>
#include <stdexcept>

namespace pegvm::compiler {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
    std::string_view bytes;
    std::string_view encoding;
};

// UTF-32LE comes before UTF-16LE, because its byte-order mark begins with that of UTF-16LE.
constexpr ByteOrderMark byte_order_marks[] = {{vm::utf8_byte_order_mark, ""},
                                              {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                              {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                              {"\xFF\xFE", "UTF-16LE"},
                                              {"\xFE\xFF", "UTF-16BE"}};

// By these names people mean Microsoft's code pages. ICU means IBM's, which differ in hundreds of characters.
constexpr std::pair<const char*, const char*> microsoft_code_pages[] = {
    {"cp874", "windows-874-2000"}, {"cp949", "windows-949-2000"}, {"cp950", "windows-950-2000"}};

const char* converter_name(const std::string& encoding) {
    for (const auto& [usual, exact] : microsoft_code_pages)
        if (ucnv_compareNames(encoding.c_str(), usual) == 0)
            return exact;
    return encoding.c_str();
}

icu::LocalUConverterPointer open_strict(const std::string& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer converter(ucnv_open(converter_name(encoding), &status));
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

// IBM's tables for DOS and East Asia permute these three control characters, which no other software does.
constexpr std::string_view ring_bytes = "\x1A\x1C\x7F";
constexpr std::u16string_view ring_as_moved = u"\x1C\x7F\x1A";

bool moves_controls(UConverter* converter) {
    UChar read[ring_bytes.size() + 1]{};
    UErrorCode status = U_ZERO_ERROR;
    ucnv_toUChars(converter, read, std::size(read), ring_bytes.data(), ring_bytes.size(), &status);
    ucnv_reset(converter);
    return U_SUCCESS(status) != 0 && std::u16string_view(read, ring_bytes.size()) == ring_as_moved;
}

void restore_controls(std::span<char> utf8) {
    for (char& byte : utf8)
        if (const std::size_t place = ring_as_moved.find(static_cast<unsigned char>(byte));
            place != std::u16string_view::npos)
            byte = ring_bytes[place];
}

} // namespace

struct Decoder::Converters {
    explicit Converters(const std::string& encoding)
        : from(open_strict(encoding)), to(open_strict("UTF-8")),
          controls_are_moved(moves_controls(from.getAlias())) {
        // UTF-7, CESU-8 and SCSU let a lone surrogate through, for which ICU would write U+FFFD.
        UErrorCode status = U_ZERO_ERROR;
        ucnv_setSubstChars(to.getAlias(), &bad_sequence, 1, &status);
    }

    bool convert(const char*& source, const char* limit, bool is_last, std::string& out) {
        UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
        while (status == U_BUFFER_OVERFLOW_ERROR) {
            char block[16384];
            char* target = block;
            status = U_ZERO_ERROR;
            ucnv_convertEx(to.getAlias(), from.getAlias(), &target, std::end(block), &source, limit, pivot,
                           &pivot_source, &pivot_target, std::end(pivot), false, static_cast<UBool>(is_last),
                           &status);
            if (controls_are_moved)
                restore_controls({block, target});
            out.append(block, target);
        }
        return U_SUCCESS(status) != 0;
    }

    icu::LocalUConverterPointer from;
    icu::LocalUConverterPointer to;
    bool controls_are_moved;
    UChar pivot[1024]{};
    UChar* pivot_source = pivot;
    UChar* pivot_target = pivot;
};

bool Decoder::may_become_mark(std::string_view start) {
    return std::ranges::any_of(byte_order_marks, [&](const ByteOrderMark& mark) {
        return start.size() < mark.bytes.size() && mark.bytes.starts_with(start);
    });
}

Decoder::Decoder(std::string_view start, std::string_view encoding) : encoding_(encoding) {
    if (encoding == vm::bytes_encoding)
        return;
    for (const ByteOrderMark& mark : byte_order_marks) {
        if (start.starts_with(mark.bytes)) {
            encoding_ = mark.encoding;
            break;
        }
    }
    if (!encoding_.empty() && ucnv_compareNames(encoding_.c_str(), "utf8") != 0)
        converters_ = std::make_unique<Converters>(encoding_);
}

Decoder::~Decoder() = default;

void Decoder::convert(std::string_view bytes, bool is_last, std::string& out) {
    const char* source = bytes.empty() ? "" : bytes.data();
    const char* const limit = source + bytes.size();
    while (!converters_->convert(source, limit, is_last, out)) {
        // The good text just before the bad sequence is still in ICU's pivot buffer.
        converters_->convert(source, source, false, out);
        out += bad_sequence;
    }
}

std::string bad_sequence_message(std::string_view encoding) {
    return "the text here is not valid " + vm::printable(encoding) +
           "; check the file's byte-order mark and --encoding";
}

} // namespace pegvm::compiler
