#include <pegvm/push.hpp>

#include "vm/stream/splitter.hpp"

#include <stdexcept>

namespace pegvm {
namespace {

template <class Outcome>
Outcome next_of(vm::Splitter& splitter) {
    Outcome result;
    const vm::Slot slot(result);
    const vm::Splitter::Step step = splitter.next(slot);
    if (step == vm::Splitter::Step::gave)
        return result;
    splitter.rest();
    slot.set({splitter.buffer.was_ended() ? Status::ended : Status::needs_more});
    return result;
}

} // namespace

PushParser::PushParser(Program program, Split split, const ParseOptions& options)
    : splitter_(vm::Splitter::make(std::move(program), split, options)) {}
PushParser::PushParser(PushParser&&) noexcept = default;
PushParser& PushParser::operator=(PushParser&&) noexcept = default;
PushParser::~PushParser() = default;

void PushParser::feed(std::string_view bytes) {
    if (splitter_->buffer.was_ended())
        throw std::logic_error("the stream was finished; restart the parser for another");
    bytes.copy(splitter_->buffer.room(bytes.size()).data(), bytes.size());
    splitter_->buffer.add(bytes.size());
}

void PushParser::finish() {
    splitter_->buffer.end();
}

Result PushParser::recognize() {
    return next_of<Result>(*splitter_);
}

TreeResult PushParser::parse_tree() {
    return next_of<TreeResult>(*splitter_);
}

ValueResult PushParser::parse_value() {
    return next_of<ValueResult>(*splitter_);
}

std::string_view PushParser::text() const {
    return splitter_->text();
}

std::size_t PushParser::offset() const {
    return splitter_->offset();
}

std::size_t PushParser::line() const {
    return splitter_->line();
}

void PushParser::restart() {
    splitter_->restart();
}

void PushParser::cancel() {
    splitter_->session.job.is_cancelled = true;
}

} // namespace pegvm
