// The only file that includes CLI11, which is slow to compile.
#include "tools/cli/command_line.hpp"

#include "compiler/support/problems.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"

#include <CLI/CLI.hpp>

namespace pegvm::cli {
namespace {

void add(CLI::App& app, const Parameter& parameter) {
    if (parameter.value_name.empty()) {
        app.add_flag_callback(
            parameter.name, [accept = parameter.accept] { accept(""); }, parameter.help);
        return;
    }
    const auto accept_all = [accept = parameter.accept](const CLI::results_t& values) {
        std::ranges::for_each(values, accept);
        return true;
    };
    const bool is_operand = !parameter.name.starts_with('-');
    CLI::Option* option = app.add_option(parameter.name, accept_all, parameter.help);
    option->type_name(is_operand ? "" : parameter.value_name)->required(parameter.required);
    option->multi_option_policy(parameter.repeated ? CLI::MultiOptionPolicy::TakeAll
                                                   : CLI::MultiOptionPolicy::TakeLast);
    if (parameter.repeated && is_operand)
        option->expected(0, -1)->allow_extra_args();
}

// Names the first argument that was not understood, and what it may have been meant to be.
std::string unexpected(const CLI::App& app, const std::string& argument) {
    std::vector<std::string> names;
    for (const CLI::Option* option : app.get_options())
        names.push_back(option->get_name());
    for (const CLI::App* command : app.get_subcommands({}))
        names.push_back(command->get_name());
    return "unexpected argument " + vm::quote(argument) +
           compiler::suggestion(argument, {names.begin(), names.end()});
}

} // namespace

Command* parse_command_line(int count, const char* const* arguments, const Commands& commands,
                            Reporter& reporter) {
    CLI::App app("Parses text with a grammar that is loaded at run time.", "pegvm");
    app.set_version_flag("--version", "pegvm " PEGVM_VERSION);
    app.require_subcommand(0, 1)->allow_extras();
    app.footer(
        "Exit status: 0 matched; 1 input rejected; 2 bad grammar, usage or I/O; 3 a limit was reached.\n"
        "Each subcommand has its own --help.");
    for (const auto& command : commands) {
        const Command::Help help = command->help();
        CLI::App* subcommand =
            app.add_subcommand(help.name, help.summary)->footer("Example:\n  " + help.example);
        // Declaring the options of every command would take longer than parsing a small input.
        if (std::ranges::find(arguments, arguments + count, help.name) == arguments + count)
            continue;
        Parameters parameters;
        reporter.declare(parameters);
        command->declare(parameters);
        for (const Parameter& parameter : parameters.all())
            add(*subcommand, parameter);
    }
    try {
        app.parse(count, arguments);
    } catch (const CLI::Success& request) {
        std::ostringstream text;
        app.exit(request, text, text);
        print(text.str());
        return nullptr;
    } catch (const CLI::ParseError& error) {
        throw std::invalid_argument(std::string(error.what()) + "; see --help");
    }
    if (!app.remaining().empty())
        throw std::invalid_argument(unexpected(app, app.remaining().front()));
    for (const auto& command : commands) {
        const CLI::App& subcommand = *app.get_subcommand(command->help().name);
        if (!subcommand.parsed())
            continue;
        for (const std::string& extra : subcommand.remaining())
            if (extra != "--")
                throw std::invalid_argument(unexpected(subcommand, extra));
        return command.get();
    }
    throw std::invalid_argument("a subcommand is needed, as in \"pegvm run GRAMMAR INPUT\"; see --help");
}

} // namespace pegvm::cli
