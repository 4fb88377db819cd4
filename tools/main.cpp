#include "tools/cli/command_line.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"

#include <pegvm/compile.hpp>

#include <csignal>

namespace pegvm::cli {
namespace {

Exit run(int count, const char* const* arguments) {
    Reporter reporter;
    try {
        Commands commands;
        commands.push_back(make_run_command());
        commands.push_back(make_scan_command());
        commands.push_back(make_compile_command());
        commands.push_back(make_types_command());
        commands.push_back(make_check_command());
        commands.push_back(make_trace_command());
        commands.push_back(make_profile_command());
        commands.push_back(make_dump_command());
        commands.push_back(make_generate_command());
        commands.push_back(make_test_command());
        commands.push_back(make_manual_command(commands));
        Command* command = parse_command_line(count, arguments, commands, reporter);
        const Exit status = command != nullptr ? command->run(reporter) : Exit::success;
        flush_output();
        return status;
    } catch (const GrammarError& wrong) {
        for (const Error& error : wrong.errors())
            reporter.report(error);
    } catch (const OutputError& error) {
        // A reader that has had enough, such as head, is no news to the user.
        if (error.cause != std::errc::broken_pipe)
            reporter.report("cannot write the output: " + error.cause.message());
    } catch (const std::bad_alloc&) {
        reporter.report("out of memory: the system gives less than --max-memory allows");
        return Exit::limit_reached;
    } catch (const std::exception& error) {
        reporter.report(error.what());
    }
    return Exit::trouble;
}

} // namespace
} // namespace pegvm::cli

int main(int count, char** arguments) {
    // A failed write is then an error to handle, not the end of the process.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    return static_cast<int>(pegvm::cli::run(count, arguments));
}
