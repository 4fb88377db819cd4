#include "vm/stream/record_splitter.hpp"

#include "vm/errors/messages.hpp"

namespace pegvm::vm {
namespace {

// The buffer doubles, and must stay within the largest input.
constexpr std::size_t max_record = max_input_size / 2;

std::size_t longest_within(const Limits& limits) {
    return limits.max_memory != 0 ? std::min<std::uint64_t>(limits.max_memory, max_record) : max_record;
}

// For an error or a note.
void move_place_into_stream(auto& error, StreamBuffer& buffer, Alphabet alphabet, bool shows_cut) {
    const Locator::Place start = buffer.place();
    // In a stream of records only LF ends a line.
    if (error.line > 1) {
        const Locator::Place place = buffer.place_after({}, buffer.unread().substr(0, error.offset));
        error.line = place.line;
        error.column = place.column;
    }
    if (error.line == 1 && start.column > 1) {
        error.column += start.column - 1;
        if (shows_cut && !alphabet.is_bytes && !error.text_before.starts_with("..."))
            error.text_before.insert(0, "...");
    }
    error.line += start.line - 1;
    error.offset += buffer.offset();
    if (alphabet.is_bytes)
        name_offset(error.message, error.offset);
}

} // namespace

RecordSplitter::RecordSplitter(Program program, const ParseOptions& options)
    : Splitter(std::move(program), options, longest_within(options.limits)) {}

std::size_t RecordSplitter::longest_record() const {
    return longest_within(session.job.options.limits);
}

Result RecordSplitter::too_long() const {
    const Error::Kind kind =
        longest_record() < max_record ? Error::Kind::memory_limit : Error::Kind::size_limit;
    return failure(
        Status::limit_reached,
        Locator(buffer.unread(), session.alphabet())
            .error(kind, 0, "the record is longer than " + std::to_string(longest_record()) + " bytes"));
}

void RecordSplitter::move_into_stream(std::vector<Error>& errors, bool shows_cut) {
    for (Error& error : errors) {
        if (error.kind == Error::Kind::encoding)
            error.message = encoding_message(buffer.unread()[error.offset], buffer.offset() + error.offset);
        move_place_into_stream(error, buffer, session.alphabet(), shows_cut);
        for (Error::Note& note : error.notes)
            move_place_into_stream(note, buffer, session.alphabet(), shows_cut);
    }
}

Error::Note RecordSplitter::note_at_start(std::string message) {
    Error::Note note = Locator(buffer.unread(), session.alphabet()).note(0, std::move(message));
    move_place_into_stream(note, buffer, session.alphabet(), true);
    return note;
}

void RecordSplitter::describe_text(Slot slot) const {
    if (TreeResult* tree = slot.tree()) {
        tree->text_offset = offset();
        tree->text_is_bytes = session.alphabet().is_bytes;
        if (tree->text.empty())
            tree->text = buffer.unread();
    }
}

} // namespace pegvm::vm
