#include "python/binding/streams.hpp"

#include "python/binding/documents.hpp"
#include "python/binding/errors.hpp"
#include "python/binding/folds.hpp"
#include "python/binding/values.hpp"

namespace pegvm::python {

Stream::Stream(Compiled& compiled, Split split, const Settings& settings)
    : settings_(settings), is_over_bytes_(compiled.program().input_is_bytes()),
      text_([this](std::span<char> buffer) { return read(buffer); }, compiled.encoding()),
      parser_(
          std::in_place, compiled.program(), split,
          [this](std::span<char> buffer) { return text_.read(buffer); }, settings.options(watch_)) {}

std::size_t Stream::read(std::span<char> buffer) {
    watch_.hold_gil();
    // A file object makes room for all that is asked, however little it has.
    constexpr std::size_t largest_piece = 1 << 16;
    buffer = buffer.first(std::min(buffer.size(), largest_piece));
    const py::object piece = call(context_->read, py::int_(buffer.size()));
    if (PyExceptionInstance_Check(piece.ptr())) {
        // The parser keeps its place while it waits for its source.
        has_ended_ = false;
        raise_exception(piece);
    }
    const std::string_view bytes = view_of_bytes(piece);
    if (bytes.size() > buffer.size())
        throw py::value_error("more bytes were read than were asked for");
    return bytes.copy(buffer.data(), bytes.size());
}

template <class Outcome>
std::optional<Outcome> Stream::advance(std::optional<Outcome> (RecordParser::*parse)()) {
    // To go on after an exception here would lose a record in silence.
    has_ended_ = true;
    std::optional<Outcome> result = watch_.run(0, [&] { return (*parser_.*parse)(); });
    has_ended_ = !result;
    return result;
}

std::optional<Stream::Record> Stream::next_value(const Context& context) {
    std::optional<ValueResult> result = advance(&RecordParser::parse_value);
    if (!result)
        return std::nullopt;
    py::object value;
    if (*result || (settings_.recover && !result->value.is_null())) {
        value = to_python(result->value);
    } else if (settings_.recover && lacks_value_after_syntax_error(*result)) {
        const std::string_view text = parser_->text();
        Input input(py::bytes(text.data(), text.size()), is_over_bytes_ ? "bytes" : "");
        value = parse_document(context.compiled, input, settings_, py::none(), py::none());
    }
    return Record{std::move(value), std::move(result->errors)};
}

std::optional<Stream::Record> Stream::next_through_actions(const Context& context) {
    std::optional<TreeResult> result = advance(&RecordParser::parse_tree);
    if (!result)
        return std::nullopt;
    py::object value;
    if (*result || (settings_.recover && result->root))
        value = apply_actions(result->root, is_over_bytes_, context.actions.cast<py::tuple>());
    return Record{std::move(value), std::move(result->errors)};
}

std::optional<Stream::Record> Stream::step(const Context& context) {
    if (context_ != nullptr)
        throw std::runtime_error("the iterator is used again from within its own step");
    if (!parser_)
        return std::nullopt;
    context_ = &context;
    const struct Leaving {
        Stream& stream;
        ~Leaving() {
            stream.context_ = nullptr;
            if (stream.has_ended_)
                stream.parser_.reset();
        }
    } leaving{*this};
    return context.actions.is_none() ? next_value(context) : next_through_actions(context);
}

py::object Stream::next(const Context& context) {
    while (std::optional<Record> record = step(context)) {
        if (!record->errors.empty()) {
            text_.reword(record->errors);
            const py::list exceptions = exceptions_for(record->errors, context.file);
            if (!record->value && context.on_error.is_none())
                raise_exception(py::object(exceptions[0]));
            report(exceptions, context.on_error);
        }
        if (record->value)
            return std::move(record->value);
    }
    return {};
}

} // namespace pegvm::python
