#include "bench/harness/workload.hpp"

#include "bench/harness/agreement.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/speed.hpp"
#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"

#include <fmt/format.h>
#include <pegvm/pegvm.hpp>

#include <algorithm>
#include <filesystem>

namespace pegvm::bench {

std::string ten_times_over(const std::string& text) {
    std::string copies;
    for (int count = 0; count < 10; ++count)
        copies += text;
    return copies;
}

std::vector<Input> read_inputs(const std::vector<std::string>& files) {
    std::vector<Input> inputs;
    for (const std::string& file : files) {
        const std::string stem = std::filesystem::path(file).stem();
        const bool taken =
            std::any_of(inputs.begin(), inputs.end(), [&](const Input& input) { return input.name == stem; });
        inputs.push_back({taken ? file : stem, read_file(file)});
    }
    return inputs;
}

void announce(const std::string& workload, const std::string& agreement) {
    fmt::print("## {}\n\n{}\n\n", workload, agreement);
    std::fflush(stdout);
}

void report_compile_time(const std::string& grammar) {
    std::map<std::string, Job> jobs;
    for (const Engine engine : {Engine::interpreter, Engine::native})
        jobs[engine == Engine::native ? "to native code" : "to bytecode"].parse = [&grammar, engine] {
            return !!Parser(compile_file(grammar), {.engine = engine}).parse_value("");
        };
    std::vector<Row> rows{{"Compiling " + std::filesystem::path(grammar).filename().string(), "ms"}};
    for (const auto& [name, seconds] : time_jobs(jobs))
        rows.push_back({name, fmt::format("{:.2f}", seconds * 1e3)});
    print_table(rows);
}

void run_workload(Workload workload, const Settings& settings) {
    std::erase_if(workload.contenders, [](const Contender& contender) {
        if (!contender.prepare)
            fmt::print(stderr,
                       "pegvm_bench: {} is skipped, since it comes from conda-forge and needs micromamba\n",
                       contender.name);
        return !contender.prepare;
    });
    const std::vector<Input> inputs =
        settings.files.empty() ? workload.generate() : read_inputs(settings.files);
    for (const Input& input : inputs)
        check_agreement(workload, input);
    announce(workload.name, fmt::format("All {} parsers agree on every input.", workload.contenders.size()));
    if (settings.check_only)
        return;
    report_speed(workload, inputs);
    if (workload.grammar.empty())
        return;
    report_memory(workload, inputs);
    report_compile_time(workload.grammar);
}

} // namespace pegvm::bench
