#include "tools/cli/grammar_options.hpp"
#include "tools/commands/line_worker.hpp"
#include "tools/commands/stream_worker.hpp"

#include <stdexcept>

namespace pegvm::cli {
namespace {

class DocumentWorker final : public FileWorker {
public:
    DocumentWorker(FileQueue& files, Progress& progress, std::string encoding, const Program& program,
                   const OutputOptions& options)
        : FileWorker(files, progress, std::move(encoding)), printer_(program, options) {}

private:
    void work_on_file(const std::string& path, Jobs::Turn& turn) override {
        with_text(path, turn, [&](std::string_view text) { return printer_.print_document(text, turn); });
    }

    Printer printer_;
};

class RunCommand final : public Command {
public:
    Help help() const override {
        return {"run", "Parse inputs and print a JSON value for each",
                "pegvm run grammars/json.json data.json --pretty"};
    }

    void declare(Parameters& parameters) override {
        ParseOptions& options = output_.parse;
        grammar_.declare(parameters);
        files_.declare(parameters, "The files to parse");
        parameters.choice<OutputOptions::Kind>(
            "--output", output_.kind, {"ast", "cst", "tree", "events", "none"},
            "The AST, the tree as JSON, the tree for people, its events, or nothing (default: ast)");
        parameters.flag("--pretty", output_.pretty, "Indent the JSON");
        parameters.choice<Positions>("--positions", options.positions, {"bytes", "utf16", "none"},
                                     "The unit of pos and end (default: bytes)");
        parameters.flag("--prefix", options.prefix, "Accept a match that ends before the input does");
        parameters.flag("--trivia", options.trivia, "Keep spaces and comments in the tree and its events");
        parameters.flag("--recover", options.recover, "Report every error, and still print a tree");
        parameters.flag("--lines", lines_, "Parse each line as a document");
        parameters.flag("--each", each_, "Apply the start rule again and again, for records that span lines");
        parameters.number("--jobs", threads_, 1, "Threads for --lines and for several files (default: 1)");
        declare_engine(parameters, options.engine);
        declare_limits(parameters, options.limits);
        grammar_.declare_shape(parameters);
        grammar_.declare_selection(parameters);
    }

    Exit run(Reporter& reporter) override {
        if (lines_ && each_)
            throw std::invalid_argument("--lines and --each are two ways to split an input; choose one");
        const Program program = grammar_.load();
        if ((lines_ || each_) && program.has_selection())
            throw std::invalid_argument(
                "--select takes its matches from one document, so it cannot go with --lines or --each");
        const bool only_checks = output_.kind == OutputOptions::Kind::none && !output_.parse.recover;
        const std::string encoding = grammar_.input_encoding(program);
        const std::uint64_t max_memory = output_.parse.limits.max_memory;
        Jobs jobs(reporter, files_.all());
        LineQueue pieces(files_, encoding,
                         max_memory != 0 ? std::min<std::uint64_t>(max_memory, max_input_size)
                                         : max_input_size);
        return jobs.run(
            lines_ ? threads_ : std::min<std::uint64_t>(threads_, files_.paths.size()),
            [&]() -> std::unique_ptr<Jobs::Worker> {
                if (lines_)
                    return std::make_unique<LineWorker>(pieces, jobs.progress, program, output_);
                if (each_ || program.has_selection() || only_checks)
                    return std::make_unique<StreamWorker>(files_, jobs.progress, encoding, program, output_,
                                                          each_ ? Split::each : Split::select);
                return std::make_unique<DocumentWorker>(files_, jobs.progress, encoding, program, output_);
            });
    }

private:
    GrammarOptions grammar_;
    FileQueue files_;
    OutputOptions output_;
    bool lines_ = false;
    bool each_ = false;
    std::uint64_t threads_ = 1;
};

} // namespace

std::unique_ptr<Command> make_run_command() {
    return std::make_unique<RunCommand>();
}

} // namespace pegvm::cli
