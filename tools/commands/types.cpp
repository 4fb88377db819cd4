#include "tools/workbench/types/types.hpp"
#include "tools/cli/grammar_options.hpp"
#include "tools/cli/output.hpp"

namespace pegvm::cli {
namespace {

class TypesCommand final : public Command {
public:
    Help help() const override {
        return {"types", "Print a C++ header of typed views over the grammar's trees",
                "pegvm types grammars/lua.json --namespace lua > lua.hpp"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.text("--namespace", "NAME", namespace_,
                        "Where the views go (default: lua_syntax for lua.json)");
        grammar_.declare_shape(parameters);
    }

    Exit run(Reporter&) override {
        const CompileOptions options = grammar_.resolved();
        print(workbench::typed_views(workbench::load_as_written(grammar_.path, options), namespace_));
        return Exit::success;
    }

private:
    GrammarOptions grammar_;
    std::string namespace_;
};

} // namespace

std::unique_ptr<Command> make_types_command() {
    return std::make_unique<TypesCommand>();
}

} // namespace pegvm::cli
