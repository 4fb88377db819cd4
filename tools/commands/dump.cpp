#include "tools/workbench/dump/dump.hpp"
#include "tools/cli/author_options.hpp"
#include "tools/cli/output.hpp"

namespace pegvm::cli {
namespace {

class DumpCommand final : public Command {
public:
    Help help() const override {
        return {"dump", "Show a grammar as a tree, EBNF, PEG, metadata, bytecode or railroad diagrams",
                "pegvm dump grammars/json.json --as railroad > json.html"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.choice<Form>("--as", form_, {"tree", "ebnf", "json", "bytecode", "railroad", "peg"},
                                "The form to show it in (default: tree)");
    }

    Exit run(Reporter&) override {
        const workbench::LoadedGrammar loaded =
            workbench::load_as_written(grammar_.path, grammar_.resolved());
        const workbench::Outline outline = outline_of(loaded);
        switch (form_) {
        case Form::tree: print(workbench::as_tree(outline)); break;
        case Form::ebnf: print(workbench::as_ebnf(outline)); break;
        case Form::peg: print(workbench::as_peg(loaded)); break;
        case Form::json: print(workbench::as_metadata(outline, loaded)); break;
        case Form::bytecode: print(workbench::as_bytecode(loaded)); break;
        case Form::railroad:
            print(workbench::as_railroad(outline, std::filesystem::path(grammar_.path).filename()));
            break;
        }
        return Exit::success;
    }

private:
    enum class Form : std::uint8_t { tree, ebnf, json, bytecode, railroad, peg };

    GrammarOptions grammar_;
    Form form_ = Form::tree;
};

} // namespace

std::unique_ptr<Command> make_dump_command() {
    return std::make_unique<DumpCommand>();
}

} // namespace pegvm::cli
