#include <pegvm/encoding.hpp>

#include "compiler/encoding/decoder.hpp"
#include "vm/errors/locator.hpp"

namespace pegvm {

Decoded decode(std::string_view bytes, std::string_view encoding, std::string& storage) {
    compiler::Decoder decoder(bytes, encoding);
    if (decoder.is_utf8())
        return {bytes};
    storage.clear();
    if (decoder.convert(bytes, true, storage))
        return {storage};
    return {storage, vm::Locator(storage).error(Error::Kind::encoding, storage.size(),
                                                compiler::bad_sequence_message(decoder.encoding()))};
}

} // namespace pegvm
