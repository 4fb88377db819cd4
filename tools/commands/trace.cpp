#include "tools/workbench/observe/trace.hpp"
#include "tools/cli/author_options.hpp"
#include "tools/cli/output.hpp"

namespace pegvm::cli {
namespace {

class TraceCommand final : public Command {
public:
    Help help() const override {
        return {"trace", "Show each rule that a parse tries, and what comes of it",
                "pegvm trace grammars/json.json data.json --rule Member --depth 2 --at 3"};
    }

    void declare(Parameters& parameters) override {
        input_.declare(parameters);
        parameters.texts("--rule", "RULE", options_.rules,
                         "Only attempts at this rule, and those in them; may be repeated");
        parameters.number("--depth", options_.depth, 1, "Only this many levels of attempts");
        parameters.text("--at", "PLACE", options_.places,
                        "Only attempts that touch a line, a place or a range, such as 3, 3:7 or 3:7-4");
        parameters.flag("--trivia", options_.trivia, "Show attempts at spaces and comments too");
        parameters.choice<workbench::TraceOptions::Format>("--output", options_.format, {"text", "json"},
                                                           "How to write the attempts (default: text)");
    }

    Exit run(Reporter& reporter) override {
        workbench::Observer observer(
            workbench::load_as_written(input_.grammar.path, input_.grammar.resolved()), input_.parse);
        return input_.run(reporter, observer.program(), [&](std::string_view text) {
            return workbench::trace(observer, text, options_, print);
        });
    }

private:
    WatchOptions input_;
    workbench::TraceOptions options_;
};

} // namespace

std::unique_ptr<Command> make_trace_command() {
    return std::make_unique<TraceCommand>();
}

} // namespace pegvm::cli
