// The only file that includes CLI11, which is slow to compile.
#include "tools/cli/command_line.hpp"

#include "compiler/support/problems.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"

#include <CLI/CLI.hpp>

#include <span>

namespace pegvm::cli {
namespace {

// CLI11 reads meaning into values: it splits "[a,b]", drops "++" and an empty one, and forgets a "--" once it
// has the operands that it requires. So each value goes through it behind a character that means nothing to
// it.
constexpr char shield = ':';

std::string unshielded(const std::string& value) {
    return value.substr(value.starts_with(shield) ? 1 : 0);
}

// Takes the arguments after the name of a command.
std::vector<std::string> shielded(std::span<const std::string> arguments, const Parameters& parameters) {
    const auto takes_value = [&](std::string_view name) {
        return std::ranges::any_of(parameters.all(), [&](const Parameter& parameter) {
            return parameter.name == name && !parameter.value_name.empty();
        });
    };
    bool options_ended = false, value_is_due = false;
    std::vector<std::string> result;
    for (std::string argument : arguments) {
        if (std::exchange(value_is_due, false) || options_ended || !argument.starts_with('-')) {
            argument.insert(0, 1, shield);
        } else if (argument == "--") {
            options_ended = true;
            continue;
        } else if (takes_value(argument)) {
            value_is_due = true;
        } else {
            const bool is_long = argument.starts_with("--");
            const std::string name = argument.substr(0, is_long ? argument.find('=') : 2);
            if (takes_value(name))
                argument.insert(name.size() + (is_long ? 1 : 0), 1, shield);
        }
        result.push_back(std::move(argument));
    }
    return result;
}

void add(CLI::App& app, const Parameter& parameter) {
    if (parameter.value_name.empty()) {
        app.add_flag_callback(
            parameter.name, [accept = parameter.accept] { accept(""); }, parameter.help);
        return;
    }
    const auto accept_all = [accept = parameter.accept](const CLI::results_t& values) {
        for (const std::string& value : values)
            accept(unshielded(value));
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

Command* find_command(const Commands& commands, const std::string& name) {
    const auto found =
        std::ranges::find(commands, name, [](const auto& command) { return command->help().name; });
    return found == commands.end() ? nullptr : found->get();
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
        app.add_subcommand(help.name, help.summary)->footer("Example:\n  " + help.example);
    }
    // Declaring the options of every command would take longer than parsing a small input.
    const std::vector<std::string> given(arguments + std::min(count, 1), arguments + count);
    std::vector<std::string> words;
    Command* command = nullptr;
    while (command == nullptr && words.size() < given.size()) {
        words.push_back(given[words.size()]);
        command = find_command(commands, words.back());
    }
    Parameters parameters;
    if (command != nullptr) {
        reporter.declare(parameters);
        command->declare(parameters);
        for (const Parameter& parameter : parameters.all())
            add(*app.get_subcommand(words.back()), parameter);
        std::ranges::move(shielded(std::span(given).subspan(words.size()), parameters),
                          std::back_inserter(words));
    }
    try {
        app.parse(std::vector(words.rbegin(), words.rend()));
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
    if (command == nullptr)
        throw std::invalid_argument("a subcommand is needed, as in \"pegvm run GRAMMAR INPUT\"; see --help");
    const CLI::App& subcommand = *app.get_subcommand(command->help().name);
    if (!subcommand.remaining().empty())
        throw std::invalid_argument(unexpected(subcommand, unshielded(subcommand.remaining().front())));
    parameters.finish();
    return command;
}

} // namespace pegvm::cli
