#include "tools/cli/grammar_options.hpp"
#include "tools/cli/input.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"

#include <pegvm/pegvm.hpp>

namespace pegvm::cli {
namespace {

class RunCommand final : public Command {
public:
    Help help() const override {
        return {"run", "Parse inputs and print a JSON value for each",
                "pegvm run grammars/json.json data.json --pretty"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.texts("INPUT", "FILE", inputs_, "The files to parse; none, or -, is standard input");
        parameters.choice<Output>(
            "--output", output_, {"ast", "cst", "tree", "events", "none"},
            "The AST, the tree as JSON, the tree for people, its events, or nothing (default: ast)");
        parameters.flag("--pretty", pretty_, "Indent the JSON");
        parameters.choice<Positions>("--positions", options_.positions, {"bytes", "utf16", "none"},
                                     "The unit of pos and end (default: bytes)");
        parameters.flag("--prefix", options_.prefix, "Accept a match that ends before the input does");
        parameters.flag("--trivia", options_.trivia, "Keep spaces and comments in the tree and its events");
        parameters.flag("--recover", options_.recover, "Report every error, and still print a tree");
        declare_limits(parameters, options_.limits);
    }

    Exit run(Reporter& reporter) override {
        Parser parser(grammar_.load(), options_);
        if (inputs_.empty())
            inputs_.emplace_back("-");
        Exit worst = Exit::success;
        for (const std::string& path : inputs_) {
            try {
                const Input input(path);
                for (const Error& error : parse(parser, input.bytes()))
                    worst = std::max(worst, reporter.report(error, display_name(path)));
            } catch (const std::system_error& error) {
                reporter.report(error.what(), display_name(path));
                worst = std::max(worst, Exit::trouble);
            }
            flush_output();
        }
        return worst;
    }

private:
    enum class Output : std::uint8_t { ast, cst, tree, events, none };

    std::vector<Error> parse(Parser& parser, std::string_view bytes) const {
        std::string storage;
        const Decoded decoded = decode(bytes, grammar_.compile.encoding, storage);
        if (decoded.error)
            return {*decoded.error};
        if (output_ == Output::none)
            return parser.recognize(decoded.text).errors;
        if (output_ == Output::ast) {
            const ValueResult result = parser.parse_value(decoded.text);
            if (result || !result.value.is_null()) {
                write_json(result.value, print, pretty_);
                print("\n");
                return result.errors;
            }
            // After recovery there is a tree even if the expressions could make nothing of it.
            if (!options_.recover || result.errors[0].kind != Error::Kind::syntax)
                return result.errors;
        }
        const TreeResult result = parser.parse_tree(decoded.text);
        if (output_ == Output::events) {
            write_events(result, print, options_.positions);
        } else if (result.root) {
            if (output_ == Output::tree)
                write_outline(result.root, print, options_.positions);
            else
                write_json(result.root, print, pretty_, options_.positions);
            print("\n");
        }
        return result.errors;
    }

    GrammarOptions grammar_;
    std::vector<std::string> inputs_;
    ParseOptions options_;
    Output output_ = Output::ast;
    bool pretty_ = false;
};

} // namespace

std::unique_ptr<Command> make_run_command() {
    return std::make_unique<RunCommand>();
}

} // namespace pegvm::cli
