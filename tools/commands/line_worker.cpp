#include "tools/commands/line_worker.hpp"

#include "vm/errors/messages.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::cli {
namespace {

// Large enough that threads seldom meet, and small enough to stay in the cache.
constexpr std::size_t piece_size = 1 << 18;

// The parser of a piece counts from after this mark. The file's offsets leave out only its first.
std::size_t mark_size(const LineQueue::Piece& piece) {
    return piece.text.size() - piece.alphabet.without_byte_order_mark(piece.text).size();
}

} // namespace

// Stops at the first read that completes a line, so that a slow pipe gets its results promptly.
void LineQueue::fill(Piece& piece) {
    std::string& text = piece.text;
    text.assign(partial_line_);
    partial_line_.clear();
    while (stream_) {
        const std::size_t had = std::min(text.size(), longest_line_ + 1);
        text.resize(had + piece_size);
        text.resize(had + stream_->read(std::span(text).subspan(had)));
        piece.converted_from = stream_->converts_from();
        if (text.size() == had)
            return stream_.reset();
        if (const std::size_t end = std::string_view(text).substr(had).rfind('\n');
            end != std::string::npos) {
            partial_line_.assign(text, had + end + 1);
            return text.resize(had + end + 1);
        }
    }
}

bool LineQueue::take(Piece& piece) {
    piece.starts_file = !stream_;
    if (piece.starts_file && files_.taken == files_.paths.size())
        return false;
    files_.taken += piece.starts_file ? 1 : 0;
    piece.path = &files_.paths[files_.taken - 1];
    piece.trouble.clear();
    piece.alphabet.is_bytes = encoding_ == vm::bytes_encoding;
    try {
        if (piece.starts_file)
            stream_.emplace(*piece.path, encoding_);
        fill(piece);
    } catch (const std::system_error& error) {
        piece.trouble = error.what();
        piece.text.clear();
        stream_.reset();
    }
    return true;
}

void LineWorker::work(Jobs::Turn& turn) {
    std::string_view rest = piece_.text;
    records_.restart([&rest](std::span<char> buffer) {
        const std::size_t count = rest.copy(buffer.data(), buffer.size());
        rest.remove_prefix(count);
        return count;
    });
    // Only the piece whose turn it is knows where in its file it lies, so errors are kept until then.
    std::vector<Error> errors;
    while (std::optional<std::vector<Error>> more = printer_.print_record(records_, turn))
        std::ranges::move(*more, std::back_inserter(errors));
    printer_.flush();
    if (!errors.empty() || !piece_.trouble.empty())
        report(errors, turn);
    const std::size_t bytes = piece_.text.size() - (piece_.starts_file ? mark_size(piece_) : 0);
    turn.end_with([&done = queue_.done, starts_file = piece_.starts_file,
                   own = LineQueue::Extent{records_.line() - 1, bytes}] {
        done = starts_file ? own : LineQueue::Extent{done.lines + own.lines, done.bytes + own.bytes};
    });
    progress_.add(piece_.text.size());
}

void LineWorker::report(std::vector<Error>& errors, Jobs::Turn& turn) {
    const std::string_view file = display_name(*piece_.path);
    turn.flush();
    const LineQueue::Extent before =
        piece_.starts_file ? LineQueue::Extent()
                           : LineQueue::Extent{queue_.done.lines, queue_.done.bytes + mark_size(piece_)};
    for (Error& error : errors) {
        if (error.kind == Error::Kind::encoding)
            error.message = piece_.converted_from.empty()
                                ? vm::encoding_message(vm::without_byte_order_mark(piece_.text)[error.offset],
                                                       before.bytes + error.offset)
                                : compiler::bad_sequence_message(piece_.converted_from);
        error.line += before.lines;
        error.offset += before.bytes;
        for (Error::Note& note : error.notes) {
            note.line += before.lines;
            note.offset += before.bytes;
        }
        turn.report(error, file);
    }
    if (!piece_.trouble.empty())
        turn.report_trouble(piece_.trouble, file);
}

} // namespace pegvm::cli
