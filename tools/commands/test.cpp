#include "tools/cli/atomic_file.hpp"
#include "tools/cli/author_options.hpp"
#include "tools/cli/output.hpp"
#include "tools/workbench/corpus/corpus.hpp"
#include "tools/workbench/corpus/coverage.hpp"
#include "tools/workbench/corpus/expectation.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm::cli {
namespace {

using workbench::Case;

// The grammar as some cases want it.
struct Setup {
    Setup(workbench::LoadedGrammar grammar, const ParseOptions& options)
        : loaded(std::move(grammar)), observer(loaded, options), parser(observer.program(), options) {}

    workbench::LoadedGrammar loaded;
    workbench::Observer observer;
    Parser parser;
};

class TestCommand final : public Command {
public:
    Help help() const override {
        return {"test", "Run a grammar's corpus of cases, and list what they never exercise",
                "pegvm test grammars/json.json --update"};
    }

    void declare(Parameters& parameters) override {
        grammar_.declare(parameters);
        parameters.text("CORPUS", "FILE", path_,
                        "The cases (default: the grammar's name with .corpus added)");
        parameters.flag("--update", update_, "Write the actual outcomes into the corpus");
        declare_limits(parameters, options_.limits);
        grammar_.declare_shape(parameters);
    }

    Exit run(Reporter&) override {
        if (path_.empty())
            path_ = grammar_.path + ".corpus";
        // A grammar's errors come before any of its corpus.
        setup_for({});
        const std::string text = read_text();
        const std::vector<Case> cases = workbench::read_corpus(path_, text);
        if (cases.empty())
            throw std::invalid_argument(path_ + " has no cases; " + std::string(format_hint));

        std::map<std::size_t, workbench::Lines> changes;
        std::size_t limited = 0;
        for (std::size_t index = 0; index < cases.size(); ++index) {
            if (std::optional<workbench::Actual> actual = run_case(cases[index])) {
                if (actual->reached_limit)
                    ++limited;
                else
                    changes[index] = std::move(actual->lines);
            }
        }
        if (update_ && !changes.empty())
            write_atomically(path_, with_expectations(text, cases, changes));

        const std::size_t failed = limited + (update_ ? 0 : changes.size());
        print(coverage_.report() + std::to_string(cases.size() - limited - changes.size()) + " passed, " +
              std::to_string(failed) + " failed" +
              (update_ ? ", " + std::to_string(changes.size()) + " updated\n" : "\n"));
        return limited > 0 ? Exit::limit_reached : failed > 0 ? Exit::rejected : Exit::success;
    }

private:
    static constexpr std::string_view format_hint =
        R"(a case is a line of "===", a title, another "===", the input, and "---"; --update adds the rest)";

    std::string read_text() const {
        if (!std::filesystem::exists(path_))
            throw std::invalid_argument("there is no corpus " + path_ + "; " + std::string(format_hint));
        return read_source(path_).bytes;
    }

    Setup& setup_for(const workbench::CaseSettings& settings) {
        std::unique_ptr<Setup>& setup = setups_[{settings.start, settings.ast}];
        if (setup)
            return *setup;
        CompileOptions options = grammar_.resolved();
        if (!settings.start.empty())
            options.start = settings.start;
        if (!settings.ast.empty())
            options.ast = read_source(std::filesystem::path(path_).parent_path() / settings.ast);
        setup = std::make_unique<Setup>(workbench::load_as_written(grammar_.path, options), options_);
        coverage_.add(setup->loaded, setup->observer.code());
        return *setup;
    }

    // Shows and gives an outcome that is not the expected one.
    std::optional<workbench::Actual> run_case(const Case& tried) {
        Setup& setup = setup_for(tried.settings);
        const bool as_tree = tried.settings.output == "tree";
        const std::optional<std::string> input = setup.loaded.grammar.alphabet.as_input(tried.input);
        if (!input)
            throw std::invalid_argument(
                path_ + ":" + std::to_string(tried.line) +
                ": the grammar reads bytes, so write each as the character of its number, "
                "from U+0000 to U+00FF, in UTF-8");
        workbench::Actual actual = workbench::outcome_of(setup.parser, *input, as_tree);
        if (!actual.reached_limit)
            coverage_.observe(setup.loaded, setup.observer, *input);
        const workbench::Lines expected = workbench::normal_form(tried.expected_lines(), as_tree);
        if (workbench::meets(actual.lines, expected, as_tree) && !actual.reached_limit)
            return std::nullopt;
        print(vm::printable(path_ + ":" + std::to_string(tried.line) +
                            (update_ && !actual.reached_limit ? ": updated: " : ": failed: ") + tried.title) +
              "\n" + workbench::difference(expected, actual.lines));
        return actual;
    }

    GrammarOptions grammar_;
    std::string path_;
    bool update_ = false;
    ParseOptions options_{.positions = Positions::none};
    std::map<std::pair<std::string, std::string>, std::unique_ptr<Setup>> setups_;
    workbench::Coverage coverage_;
};

} // namespace

std::unique_ptr<Command> make_test_command() {
    return std::make_unique<TestCommand>();
}

} // namespace pegvm::cli
