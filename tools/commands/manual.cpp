// The man page and the completion script are written from what the commands declare, so neither goes stale.
#include "compiler/notations/notations.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace pegvm::cli {
namespace {

struct Entry {
    Command::Help help;
    std::vector<Parameter> parameters;
};

bool is_option(const Parameter& parameter) {
    return parameter.name.starts_with('-');
}

std::string roff(std::string_view text) {
    std::string safe = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
    for (const char character : text)
        safe += character == '-'    ? "\\-"
                : character == '\\' ? "\\e"
                : character == '\'' ? "\\(aq"
                                    : std::string(1, character);
    return safe;
}

std::string man_section(const Entry& entry) {
    std::string operands, items;
    for (const Parameter& parameter : entry.parameters) {
        if (!is_option(parameter))
            operands += parameter.required ? " " + parameter.name
                                           : " [" + parameter.name + (parameter.repeated ? "...]" : "]");
        const bool has_value = is_option(parameter) && !parameter.value_name.empty();
        items +=
            fmt::format(".TP\n\\fB{}\\fR{}\n{}.\n", roff(parameter.name),
                        has_value ? " \\fI" + roff(parameter.value_name) + "\\fR" : "", roff(parameter.help));
    }
    return fmt::format(".SS \"pegvm {}{} [OPTION...]\"\n{}.\n{}.PP\nExample:\n.IP\n.EX\n{}\n.EE\n",
                       entry.help.name, operands, roff(entry.help.summary), items, roff(entry.help.example));
}

std::string man_page(const std::vector<Entry>& entries) {
    std::string summaries, sections;
    for (const Entry& entry : entries) {
        summaries += fmt::format(".TP\n.B {}\n{}.\n", entry.help.name, roff(entry.help.summary));
        sections += man_section(entry);
    }
    return fmt::format(R"(.TH PEGVM 1 "" "pegvm {}" "User Commands"
.nh
.ad l
.SH NAME
pegvm \- parse text with a grammar that is loaded at run time
.SH SYNOPSIS
.B pegvm
.I SUBCOMMAND
.RI [ ARGUMENT ...]
.br
.B pegvm
.RI [ SUBCOMMAND ]
.B \-\-help
.br
.B pegvm \-\-version
.SH DESCRIPTION
pegvm compiles a grammar in {} to bytecode, and parses with it.
Results go to standard output, and messages to standard error.
{}.SH SUBCOMMANDS
{}.SH EXIT STATUS
.TP
.B 0
Success.
.TP
.B 1
An input was rejected, or a case of a corpus failed.
.TP
.B 2
A bad grammar, wrong usage, or a file that cannot be read or written.
.TP
.B 3
A limit was reached.
.SH ENVIRONMENT
.TP
.B NO_COLOR
If it is not empty, messages have no colour.
)",
                       PEGVM_VERSION, list_notations(compiler::title_of), summaries, sections);
}

// Sets `options`, and if the word before the cursor is an option with a value, what that may be.
std::string completion_case(const Entry& entry) {
    std::vector<std::string> options{"--help"};
    std::string values;
    for (const Parameter& parameter : entry.parameters) {
        if (!is_option(parameter))
            continue;
        options.push_back(parameter.name);
        if (!parameter.value_name.empty() && parameter.value_name != "FILE")
            values += fmt::format("        {}) words='{}' files= ;;\n", parameter.name,
                                  fmt::join(parameter.choices, " "));
    }
    return fmt::format(
        "    {})\n        options='{}'\n        case $previous in\n{}        esac\n        ;;\n",
        entry.help.name, fmt::join(options, " "), values);
}

std::string completion(const std::vector<Entry>& entries) {
    std::string names, cases;
    for (const Entry& entry : entries) {
        names += (names.empty() ? "" : " ") + entry.help.name;
        cases += completion_case(entry);
    }
    return fmt::format(R"sh(# Completion for pegvm.
# shellcheck shell=bash

_pegvm() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
    local options='--help --version' words='' files=yes
    # Bash splits --option=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${{COMP_WORDS[COMP_CWORD - 2]}}
    fi
    ((COMP_CWORD > 1)) || words='{}' files=
    ((COMP_CWORD == 1)) || case ${{COMP_WORDS[1]}} in
{}    esac
    [[ $current != -* ]] || words=$options files=
    if [[ -n $files ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -f -- "$current")
    else
        mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    fi
}}

complete -F _pegvm pegvm
)sh",
                       names, cases);
}

class ManualCommand final : public Command {
public:
    explicit ManualCommand(const std::vector<std::unique_ptr<Command>>& commands) : commands_(commands) {}

    Help help() const override {
        return {"manual", "Print the man page, or the completion script for bash", "pegvm manual | man -l -"};
    }

    void declare(Parameters& parameters) override {
        parameters.choice<Form>("--as", form_, {"man", "bash"}, "Which of the two (default: man)");
    }

    Exit run(Reporter& reporter) override {
        std::vector<Entry> entries;
        for (const std::unique_ptr<Command>& command : commands_) {
            Parameters parameters;
            command->declare(parameters);
            reporter.declare(parameters);
            entries.push_back({command->help(), parameters.all()});
            std::vector<Parameter>& declared = entries.back().parameters;
            std::stable_partition(declared.begin(), declared.end(), std::not_fn(is_option));
        }
        print(form_ == Form::man ? man_page(entries) : completion(entries));
        return Exit::success;
    }

private:
    enum class Form : std::uint8_t { man, bash };

    const std::vector<std::unique_ptr<Command>>& commands_;
    Form form_ = Form::man;
};

} // namespace

std::unique_ptr<Command> make_manual_command(const std::vector<std::unique_ptr<Command>>& commands) {
    return std::make_unique<ManualCommand>(commands);
}

} // namespace pegvm::cli
