#include "python/binding/file_text.hpp"

namespace pegvm::python {

FileText::FileText(Source bytes, std::string encoding)
    : bytes_(std::move(bytes)), encoding_(std::move(encoding)) {
    if (std::string_view(encoding_) == "bytes")
        decoder_.emplace("", encoding_);
}

void FileText::convert_more(std::span<char> scratch) {
    const std::size_t count = bytes_(scratch);
    has_ended_ = count == 0;
    unconverted_.append(scratch.data(), count);
    if (!decoder_) {
        if (!has_ended_ && compiler::Decoder::may_become_mark(unconverted_))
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
    // A file object makes room for all that is asked, however little it has.
    constexpr std::size_t largest_piece = 1 << 16;
    const std::span<char> piece = buffer.first(std::min(buffer.size(), largest_piece));
    while (given_ == converted_.size() && !has_ended_) {
        if (decoder_ && decoder_->passes_through())
            return bytes_(piece);
        convert_more(piece);
    }
    const std::size_t count = converted_.copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
}

void FileText::reword(std::span<Error> errors) const {
    for (Error& error : errors)
        if (error.kind == Error::Kind::encoding && decoder_ && !decoder_->passes_through())
            error.message = compiler::bad_sequence_message(decoder_->encoding());
}

} // namespace pegvm::python
