#include <pegvm/records.hpp>

#include "vm/stream/splitter.hpp"

namespace pegvm {

class RecordParser::State {
public:
    template <class Outcome>
    std::optional<Outcome> next() {
        constexpr std::size_t least_read = 1 << 16;
        for (std::optional<Outcome> result(std::in_place);;) {
            const vm::Splitter::Step step = splitter->next(vm::Slot(*result));
            if (step == vm::Splitter::Step::ended)
                result.reset();
            if (step != vm::Splitter::Step::needs_more)
                return result;
            if (const std::size_t count = source(splitter->buffer.room(least_read)))
                splitter->buffer.add(count);
            else
                splitter->buffer.end();
        }
    }

    std::unique_ptr<vm::Splitter> splitter;
    Source source;
};

RecordParser::RecordParser(Program program, Split split, Source source, const ParseOptions& options)
    : state_(std::make_unique<State>(
          State{vm::Splitter::make(std::move(program), split, options), std::move(source)})) {}
RecordParser::RecordParser(RecordParser&&) noexcept = default;
RecordParser& RecordParser::operator=(RecordParser&&) noexcept = default;
RecordParser::~RecordParser() = default;

std::optional<Result> RecordParser::recognize() {
    return state_->next<Result>();
}

std::optional<TreeResult> RecordParser::parse_tree() {
    return state_->next<TreeResult>();
}

std::optional<ValueResult> RecordParser::parse_value() {
    return state_->next<ValueResult>();
}

std::string_view RecordParser::text() const {
    return state_->splitter->text();
}

std::size_t RecordParser::offset() const {
    return state_->splitter->offset();
}

std::size_t RecordParser::line() const {
    return state_->splitter->line();
}

void RecordParser::restart(Source source) {
    state_->source = std::move(source);
    state_->splitter->restart();
}

void RecordParser::cancel() {
    state_->splitter->session.job.is_cancelled = true;
}

} // namespace pegvm
