#include "bench/harness/agreement.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/speed.hpp"
#include "bench/harness/timing.hpp"
#include "bench/json/json.hpp"

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace pegvm::bench {
namespace {

std::vector<Workload> all_workloads(const Settings& settings) {
    return {json_workload(settings)};
}

std::vector<Input> read_inputs(const Workload& workload, const std::vector<std::string>& files) {
    std::vector<Input> inputs;
    for (const std::string& file : files) {
        if (!file.ends_with(workload.extension))
            continue;
        const std::string stem = std::filesystem::path(file).stem();
        const bool taken =
            std::any_of(inputs.begin(), inputs.end(), [&](const Input& input) { return input.name == stem; });
        inputs.push_back({taken ? file : stem, read_file(file)});
    }
    return inputs;
}

int run(int argc, char** argv) {
    Settings settings;
    std::vector<std::string> files;
    bool check_only = false;
    CLI::App app("Times pegvm beside its peers, after checking that their results agree.", "tools/dev bench");
    app.add_option("files", files,
                   "Inputs, given to workloads by extension; by default each generates its own")
        ->check(CLI::ExistingFile);
    app.add_option("--json-grammar", settings.other_json_grammars,
                   "Another grammar of JSON to recognise with")
        ->check(CLI::ExistingFile)
        ->allow_extra_args(false);
    app.add_flag("--check", check_only, "Only check that the results agree");
    app.footer(
        "Google Benchmark's options work too: --benchmark_filter='pegvm|LPeg', --benchmark_repetitions=15.");
    std::vector<std::string> arguments = initialize_timing(argc, argv);
    std::reverse(arguments.begin(), arguments.end());
    try {
        app.parse(arguments);
    } catch (const CLI::ParseError& error) {
        return app.exit(error);
    }

    const std::vector<Workload> workloads = all_workloads(settings);
    for (const std::string& file : files)
        if (std::none_of(workloads.begin(), workloads.end(),
                         [&](const Workload& each) { return file.ends_with(each.extension); }))
            throw std::runtime_error(file + ": no workload reads files with this extension");
    for (const Workload& workload : workloads) {
        const std::vector<Input> inputs = files.empty() ? workload.generate() : read_inputs(workload, files);
        if (inputs.empty())
            continue;
        for (const Input& input : inputs)
            check_agreement(workload, input);
        fmt::print("## {}\n\nAll {} parsers agree on every input.\n\n", workload.name,
                   workload.contenders.size());
        std::fflush(stdout);
        if (check_only)
            continue;
        report_speed(workload, inputs);
        report_memory(workload, inputs);
    }
    return 0;
}

} // namespace
} // namespace pegvm::bench

int main(int argc, char** argv) {
    try {
        return pegvm::bench::run(argc, argv);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "pegvm_bench: %s\n", error.what());
        return 1;
    }
}
