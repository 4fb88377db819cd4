#include <pegvm/encoding.hpp>

#include "compiler/encoding/decoder.hpp"
#include "vm/errors/locator.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm {
namespace {

// A parser skips one byte-order mark. If the text itself begins with U+FEFF, the real mark must stay before
// it.
std::string_view for_parser(std::string_view utf8) {
    const std::string_view rest = vm::without_byte_order_mark(utf8);
    return rest.starts_with(vm::utf8_byte_order_mark) ? utf8 : rest;
}

} // namespace

Decoded decode(std::string_view bytes, std::string_view encoding, std::string& storage) {
    constexpr std::size_t piece_size = 1 << 16;
    compiler::Decoder decoder(bytes, encoding);
    if (decoder.passes_through())
        return {encoding == vm::bytes_encoding ? bytes : for_parser(bytes)};
    storage.clear();
    std::size_t bad = std::string::npos;
    for (std::size_t at = 0; at < bytes.size() && bad == std::string::npos; at += piece_size) {
        const std::size_t had = storage.size();
        decoder.convert(bytes.substr(at, piece_size), at + piece_size >= bytes.size(), storage);
        bad = storage.find(compiler::Decoder::bad_sequence, had);
    }
    storage.resize(std::min(bad, storage.size()));
    storage.erase(0, storage.size() - for_parser(storage).size());
    if (bad == std::string::npos)
        return {storage};
    const std::string_view good = vm::without_byte_order_mark(storage);
    return {storage, vm::Locator(good).error(Error::Kind::encoding, good.size(),
                                             compiler::bad_sequence_message(decoder.encoding()))};
}

} // namespace pegvm
