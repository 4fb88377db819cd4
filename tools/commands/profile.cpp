#include "tools/workbench/observe/profile.hpp"
#include "tools/cli/author_options.hpp"
#include "tools/cli/output.hpp"

namespace pegvm::cli {
namespace {

class ProfileCommand final : public Command {
public:
    Help help() const override {
        return {"profile", "Measure a parse, and show which rules cost the most",
                "pegvm profile grammars/lua.json program.lua"};
    }

    void declare(Parameters& parameters) override {
        input_.declare(parameters);
        declare_engine(parameters, input_.parse.engine);
    }

    Exit run(Reporter& reporter) override {
        workbench::Observer observer(
            workbench::load_as_written(input_.grammar.path, input_.grammar.resolved()), input_.parse);
        return input_.run(reporter, observer.program(), [&](std::string_view text) {
            return workbench::profile(observer, text, input_.parse, print);
        });
    }

private:
    WatchOptions input_;
};

} // namespace

std::unique_ptr<Command> make_profile_command() {
    return std::make_unique<ProfileCommand>();
}

} // namespace pegvm::cli
