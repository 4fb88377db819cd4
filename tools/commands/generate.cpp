#include "tools/cli/author_options.hpp"
#include "tools/cli/output.hpp"
#include "tools/workbench/generate/generator.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/value/json_writer.hpp"

namespace pegvm::cli {
namespace {

class GenerateCommand final : public Command {
public:
    Help help() const override {
        return {"generate", "Print random inputs that a grammar accepts",
                "pegvm generate grammars/json.json --seed 7 --count 10"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.number("--seed", seed_, 0, "The same seed gives the same inputs (default: 1)");
        parameters.number("--count", count_, 0, "How many inputs (default: 1)");
        parameters.flag("--samples", samples_, "Use each node's sample, where it has one");
        parameters.choice<Output>(
            "--output", output_, {"json", "raw"},
            "A JSON string a line, or the bare inputs with line ends between (default: json)");
    }

    Exit run(Reporter&) override {
        const workbench::LoadedGrammar loaded =
            workbench::load_as_written(grammar_.path, grammar_.resolved());
        workbench::Generator generator(loaded, seed_, samples_);
        vm::JsonWriter json(print, false);
        for (std::uint64_t made = 0; made < count_; ++made) {
            if (output_ == Output::raw) {
                print((made == 0 ? "" : "\n") + generator.next());
            } else {
                json.string(loaded.grammar.alphabet.as_utf8(generator.next()));
                json.end_line();
                json.flush();
            }
        }
        return Exit::success;
    }

private:
    enum class Output : std::uint8_t { json, raw };

    GrammarOptions grammar_;
    std::uint64_t seed_ = 1;
    std::uint64_t count_ = 1;
    bool samples_ = false;
    Output output_ = Output::json;
};

} // namespace

std::unique_ptr<Command> make_generate_command() {
    return std::make_unique<GenerateCommand>();
}

} // namespace pegvm::cli
