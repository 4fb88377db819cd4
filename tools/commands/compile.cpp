#include "tools/cli/atomic_file.hpp"
#include "tools/cli/grammar_options.hpp"
#include "tools/cli/output.hpp"
#include "vm/precompiled/container.hpp"

#include <stdexcept>

namespace pegvm::cli {
namespace {

class CompileCommand final : public Command {
public:
    Help help() const override {
        return {"compile", "Precompile a grammar, so that it loads at once and without the compiler",
                "pegvm compile grammars/json.json -o json.pegc"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.text("-o", "FILE", destination_,
                        "Where to write it; - is standard output (default: GRAMMAR.pegc, here)");
        grammar_.declare_shape(parameters);
        grammar_.declare_selection(parameters);
    }

    Exit run(Reporter&) override {
        const SourceFile source = read_source(grammar_.path);
        const std::string bytes = precompile(source, grammar_.resolved());
        if (destination_ == "-") {
            print(bytes);
            return Exit::success;
        }
        if (destination_.empty())
            destination_ = std::filesystem::path(grammar_.path).filename().replace_extension(".pegc");
        std::vector<std::string> sources = grammar_.include_paths;
        sources.push_back(grammar_.ast_path);
        // Writing over a precompiled file brings it up to date, but writing over a source would lose it.
        if (!vm::Container::has_signature(source.bytes))
            sources.push_back(grammar_.path);
        for (const std::string& path : sources)
            if (std::error_code absent; std::filesystem::equivalent(destination_, path, absent))
                throw std::invalid_argument("-o names " + path + ", which is a source of the grammar");
        write_atomically(destination_, bytes);
        return Exit::success;
    }

private:
    GrammarOptions grammar_;
    std::string destination_;
};

} // namespace

std::unique_ptr<Command> make_compile_command() {
    return std::make_unique<CompileCommand>();
}

} // namespace pegvm::cli
