#include "vm/stream/splitter.hpp"

#include "vm/stream/bad_record.hpp"
#include "vm/stream/record_splitter.hpp"
#include "vm/stream/selector.hpp"
#include "vm/text/utf8.hpp"

#include <stdexcept>

namespace pegvm::vm {

bool Slot::parse(Session& session, const Window& window) const {
    return std::visit(
        [&]<class Outcome>(Outcome* outcome) {
            *outcome = session.parse<Outcome>(window);
            return outcome->status != Status::needs_more;
        },
        outcome_);
}

void Slot::parse_document(Session& session, std::string_view text) const {
    std::visit([&]<class Outcome>(Outcome* outcome) { *outcome = session.parse_document<Outcome>(text); },
               outcome_);
}

void Slot::set(Result result) const {
    std::visit([](auto* outcome) { *outcome = {}; }, outcome_);
    *result_ = std::move(result);
}

std::unique_ptr<Splitter> Splitter::make(Program program, Split split, const ParseOptions& options) {
    if (split == Split::lines)
        return make_line_splitter(std::move(program), options);
    if (options.recover)
        throw std::invalid_argument(
            split == Split::each ? "--recover needs to know where a record ends, so it cannot go with --each"
                                 : "--recover goes back over the whole input, so it cannot go with --select");
    if (split == Split::each)
        return (program.input_is_bytes() ? make_frame_splitter : make_each_splitter)(program, options);
    return std::make_unique<Selector>(std::move(program), options);
}

Splitter::Splitter(Program program, const ParseOptions& options, std::size_t most_bytes)
    : session(std::move(program), options), buffer(most_bytes, session.alphabet()) {
    session.job.is_stream = true;
}

void Splitter::restart() {
    buffer.restart();
    session.job.restart_stream();
}

void Splitter::rest() {
    session.rest();
    buffer.shrink();
}

// A note may depend on the next token.
bool Splitter::is_settled(const Error& error, std::string_view text, std::size_t text_offset) const {
    std::size_t last = error.offset;
    for (const Error::Note& note : error.notes)
        last = std::max(last, note.offset);
    const std::string_view rest = text.substr(last - text_offset);
    if (session.alphabet().is_bytes)
        return !rest.empty();
    return (error.notes.empty() || !Alphabet::is_blank(rest)) &&
           (rest.size() >= longest_excerpt || rest.find('\n') != std::string_view::npos);
}

} // namespace pegvm::vm
