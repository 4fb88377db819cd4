#include "tools/cli/file_worker.hpp"
#include "tools/cli/grammar_options.hpp"
#include "vm/text/printable.hpp"
#include "vm/value/json_writer.hpp"

#include <pegvm/scan.hpp>

namespace pegvm::cli {
namespace {

class ScanWorker final : public FileWorker {
public:
    ScanWorker(FileQueue& files, Progress& progress, std::string encoding, Searcher searcher,
               std::atomic<bool>& found_any)
        : FileWorker(files, progress, std::move(encoding)), searcher_(std::move(searcher)),
          found_any_(found_any) {}

private:
    void work_on_file(const std::string& path, Jobs::Turn& turn) override {
        const std::string name = vm::printable(display_name(path));
        vm::JsonWriter out([&](std::string_view text) { turn.print(text); }, false);
        const auto print_match = [&](const ScanMatch& match) {
            out.begin_object();
            out.key("file");
            out.string(name);
            for (const auto& [key, number] : {std::pair{"pos", match.pos},
                                              {"end", match.end},
                                              {"line", match.line},
                                              {"column", match.column}}) {
                out.key(key);
                out.integer(static_cast<std::int64_t>(number));
            }
            out.key("value");
            out.value(match.value);
            out.end_object();
            out.end_line();
            found_any_.store(true, std::memory_order_relaxed);
            return true;
        };
        with_text(path, turn, [&](std::string_view text) {
            Result result = searcher_.search(text, print_match);
            out.flush();
            return std::move(result.errors);
        });
    }

    Searcher searcher_;
    std::atomic<bool>& found_any_;
};

class ScanCommand final : public Command {
public:
    Help help() const override {
        return {"scan", "Search inputs for matches of a grammar, as grep does",
                "pegvm scan grammars/json.json --start Object server.log"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        files_.declare(parameters, "The files to search");
        parameters.choice<bool>("--positions", hides_positions_, {"bytes", "none"},
                                "Whether nodes in the values have pos and end (default: bytes)");
        parameters.number("--jobs", threads_, 1, "Threads for several files (default: 1)");
        declare_engine(parameters, options_.engine);
        declare_limits(parameters, options_.limits);
    }

    Exit run(Reporter& reporter) override {
        const Program program = grammar_.load();
        const std::string encoding = grammar_.input_encoding(program);
        options_.positions = hides_positions_ ? Positions::none : Positions::bytes;
        Jobs jobs(reporter, files_.all());
        std::atomic<bool> found_any = false;
        const Exit status = jobs.run(std::min<std::uint64_t>(threads_, files_.paths.size()), [&] {
            return std::make_unique<ScanWorker>(files_, jobs.progress, encoding, Searcher(program, options_),
                                                found_any);
        });
        return std::max(status, found_any ? Exit::success : Exit::rejected);
    }

private:
    GrammarOptions grammar_;
    FileQueue files_;
    ParseOptions options_;
    bool hides_positions_ = false;
    std::uint64_t threads_ = 1;
};

} // namespace

std::unique_ptr<Command> make_scan_command() {
    return std::make_unique<ScanCommand>();
}

} // namespace pegvm::cli
