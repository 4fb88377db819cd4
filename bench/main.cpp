#include "bench/bulk/bulk.hpp"
#include "bench/csv/csv.hpp"
#include "bench/errors/errors.hpp"
#include "bench/es5/es5.hpp"
#include "bench/harness/page.hpp"
#include "bench/harness/timing.hpp"
#include "bench/http/http.hpp"
#include "bench/json/json.hpp"
#include "bench/lua/lua.hpp"
#include "bench/messages/messages.hpp"
#include "bench/package/package.hpp"
#include "bench/pest/pest.hpp"
#include "bench/python/python.hpp"
#include "bench/stream/stream.hpp"
#include "bench/toml/toml.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>

namespace pegvm::bench {
namespace {

struct Entry {
    std::string name;
    // Files with these extensions are its inputs.
    std::vector<std::string> extensions;
    void (*run)(const Settings& settings);

    bool reads(const std::string& file) const {
        return std::ranges::any_of(extensions, [&](const std::string& each) { return file.ends_with(each); });
    }
};

int run(int argc, char** argv) {
    const Entry workloads[] = {{"json", {".json"}, run_json},
                               {"lua", {".lua", ".nse"}, run_lua},
                               {"es5", {".js"}, run_es5},
                               {"csv", {".csv"}, run_csv},
                               {"toml", {".toml"}, run_toml},
                               {"python", {".py"}, run_python},
                               {"http", {".http"}, run_http},
                               {"messages", {}, run_messages},
                               {"access-log", {".log"}, run_access_log},
                               {"pest-json", {".json"}, run_pest_json},
                               {"pest-toml", {".toml"}, run_pest_toml},
                               {"package-json", {".json"}, run_package_json},
                               {"package-calculator", {}, run_package_calculator},
                               {"push", {}, run_push},
                               {"pipe", {}, run_pipe},
                               {"scan", {}, run_scan},
                               {"errors", {}, run_errors}};
    std::vector<std::string> names, chosen, files;
    for (const Entry& workload : workloads)
        names.push_back(workload.name);
    Settings settings;
    CLI::App app("Times pegvm beside its peers, after checking that their results agree.", "tools/dev bench");
    app.add_option("files", files, "Inputs, given to workloads by extension; by default each has its own")
        ->check(CLI::ExistingFile);
    app.add_option("--json-grammar", settings.other_json_grammars,
                   "Another grammar of JSON to recognise with")
        ->check(CLI::ExistingFile)
        ->allow_extra_args(false);
    app.add_option("--workload", chosen, "Run only this workload; may be repeated")
        ->check(CLI::IsMember(names))
        ->allow_extra_args(false);
    app.add_flag("--check", settings.check_only, "Only check that the results agree");
    bool writes_page = false;
    app.add_flag("--page", writes_page, "Run every workload, and write docs/using/performance.md")
        ->excludes("--check", "--workload");
    app.footer(
        "Google Benchmark's options work too: --benchmark_filter='native|LPeg', --benchmark_repetitions=15.");
    std::vector<std::string> arguments = initialize_timing(argc, argv);
    std::reverse(arguments.begin(), arguments.end());
    try {
        app.parse(arguments);
    } catch (const CLI::ParseError& error) {
        return app.exit(error);
    }

    for (const std::string& file : files)
        if (std::ranges::none_of(workloads, [&](const Entry& workload) { return workload.reads(file); }))
            throw std::runtime_error(file + ": no workload reads files with this extension");
    const auto run_workloads = [&] {
        for (const Entry& workload : workloads) {
            settings.files = files;
            std::erase_if(settings.files, [&](const std::string& file) { return !workload.reads(file); });
            if ((chosen.empty() || std::ranges::count(chosen, workload.name) > 0) &&
                (writes_page || settings.files.empty() == files.empty()))
                workload.run(settings);
        }
    };
    if (writes_page)
        write_page(PEGVM_SOURCE_DIR "/docs/using/performance.md", run_workloads);
    else
        run_workloads();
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
