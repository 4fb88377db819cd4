#include "compiler/encoding/file_text.hpp"

#include "vm/text/alphabet.hpp"

namespace pegvm::compiler {

FileText::FileText(Source bytes, std::string encoding)
    : bytes_(std::move(bytes)), encoding_(std::move(encoding)) {
    if (encoding_ == vm::bytes_encoding)
        decoder_.emplace("", encoding_);
}

void FileText::convert_more(std::span<char> scratch) {
    const std::size_t count = bytes_(scratch);
    has_ended_ = count == 0;
    unconverted_.append(scratch.data(), count);
    if (!decoder_) {
        if (!has_ended_ && Decoder::may_become_mark(unconverted_))
            return;
        decoder_.emplace(unconverted_, encoding_);
    }
    converted_.clear();
    given_ = 0;
    if (decoder_->passes_through())
        converted_.swap(unconverted_);
    else
        decoder_->convert(unconverted_, has_ended_, converted_);
    unconverted_.clear();
}

std::size_t FileText::read(std::span<char> buffer) {
    // Converted text waits in memory, so little is converted at a time.
    constexpr std::size_t most_converted = 1 << 16;
    while (given_ == converted_.size() && !has_ended_) {
        if (decoder_ && decoder_->passes_through())
            return bytes_(buffer);
        convert_more(buffer.first(std::min(buffer.size(), most_converted)));
    }
    const std::size_t count = converted_.copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
}

void FileText::reword(std::span<Error> errors) const {
    for (Error& error : errors)
        if (error.kind == Error::Kind::encoding && decoder_ && !decoder_->passes_through())
            error.message = bad_sequence_message(decoder_->encoding());
}

} // namespace pegvm::compiler
