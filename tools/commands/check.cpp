#include "tools/workbench/check/check.hpp"
#include "tools/cli/grammar_options.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"

namespace pegvm::cli {
namespace {

class CheckCommand final : public Command {
public:
    Help help() const override {
        return {"check", "Report a grammar's errors, and warn of likely mistakes",
                "pegvm check grammars/lua.json --strict"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.flag("--strict", strict_, "Fail on warnings too");
        grammar_.declare_selection(parameters);
    }

    Exit run(Reporter& reporter) override {
        const CompileOptions options = grammar_.resolved();
        const workbench::Findings findings = workbench::check(read_source(grammar_.path), options);
        for (const Error& error : findings.errors)
            reporter.report(error);
        for (const Error& warning : findings.warnings)
            reporter.report(warning, Reporter::Severity::warning);
        for (const Error& note : findings.notes)
            reporter.report(note, Reporter::Severity::note);
        print(vm::printable(grammar_.path) + ": " + workbench::counted(findings.errors.size(), "error") +
              ", " + workbench::counted(findings.warnings.size(), "warning") + "\n");
        return !findings.errors.empty() || (strict_ && !findings.warnings.empty()) ? Exit::trouble
                                                                                   : Exit::success;
    }

private:
    GrammarOptions grammar_;
    bool strict_ = false;
};

} // namespace

std::unique_ptr<Command> make_check_command() {
    return std::make_unique<CheckCommand>();
}

} // namespace pegvm::cli
