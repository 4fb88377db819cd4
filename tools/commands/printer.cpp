#include "tools/commands/printer.hpp"

#include <pegvm/events.hpp>
#include <pegvm/tree_output.hpp>

namespace pegvm::cli {

using Kind = OutputOptions::Kind;

Printer::Printer(const Program& program, const OutputOptions& options)
    : options_(options), parser_(program, options.parse),
      sink_([this](std::string_view text) { turn_->print(text); }), writer_(sink_, options.pretty) {}

// Returns false if recovery left a tree of which the expressions could make nothing.
bool Printer::print(const ValueResult& result) {
    if (!result && result.value.is_null())
        return !options_.parse.recover || result.errors[0].kind != Error::Kind::syntax;
    writer_.value(result.value);
    writer_.end_line();
    return true;
}

void Printer::print(const TreeResult& result) {
    flush();
    if (options_.kind == Kind::events)
        return write_events(result, sink_, options_.parse.positions);
    if (!result.root)
        return;
    if (options_.kind == Kind::tree)
        write_outline(result.root, sink_, options_.parse.positions);
    else
        write_json(result.root, sink_, options_.pretty, options_.parse.positions);
    sink_("\n");
}

std::vector<Error> Printer::print_document(std::string_view text, Jobs::Turn& turn) {
    turn_ = &turn;
    if (options_.kind == Kind::none)
        return parser_.recognize(text).errors;
    if (options_.kind == Kind::ast) {
        if (ValueResult result = parser_.parse_value(text); print(result)) {
            flush();
            return std::move(result.errors);
        }
    }
    TreeResult result = parser_.parse_tree(text);
    print(result);
    return std::move(result.errors);
}

std::optional<std::vector<Error>> Printer::print_record(RecordParser& records, Jobs::Turn& turn) {
    turn_ = &turn;
    const auto errors_of = [](auto& result) {
        return result ? std::optional(std::move(result->errors)) : std::nullopt;
    };
    if (options_.kind == Kind::none) {
        std::optional<Result> result = records.recognize();
        return errors_of(result);
    }
    if (options_.kind == Kind::ast) {
        std::optional<ValueResult> result = records.parse_value();
        if (result && !print(*result))
            print(parser_.parse_tree(records.text()));
        return errors_of(result);
    }
    std::optional<TreeResult> result = records.parse_tree();
    if (result)
        print(*result);
    return errors_of(result);
}

} // namespace pegvm::cli
