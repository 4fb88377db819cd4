#pragma once

#include "tools/cli/jobs.hpp"
#include "vm/value/json_writer.hpp"

#include <pegvm/records.hpp>

namespace pegvm::cli {

// What `run` prints for an input or a record.
struct OutputOptions {
    enum class Kind : std::uint8_t { ast, cst, tree, events, none };

    Kind kind = Kind::ast;
    bool pretty = false;
    ParseOptions parse;
};

// Parses, prints the result, and gives the errors.
class Printer {
public:
    Printer(const Program& program, const OutputOptions& options);

    std::vector<Error> print_document(std::string_view text, Jobs::Turn& turn);
    // Nothing after the last record. The output is buffered until `flush`.
    std::optional<std::vector<Error>> print_record(RecordParser& records, Jobs::Turn& turn);
    void flush() { writer_.flush(); }

private:
    bool print(const ValueResult& result);
    void print(const TreeResult& result);

    const OutputOptions& options_;
    Parser parser_;
    Jobs::Turn* turn_ = nullptr;
    Sink sink_;
    vm::JsonWriter writer_;
};

} // namespace pegvm::cli
