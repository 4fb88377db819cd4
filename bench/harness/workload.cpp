#include "bench/harness/workload.hpp"

#include "bench/harness/agreement.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/speed.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace pegvm::bench {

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

void run_workload(const Workload& workload, const Settings& settings) {
    const std::vector<Input> inputs =
        settings.files.empty() ? workload.generate() : read_inputs(settings.files);
    for (const Input& input : inputs)
        check_agreement(workload, input);
    announce(workload.name, fmt::format("All {} parsers agree on every input.", workload.contenders.size()));
    if (settings.check_only)
        return;
    report_speed(workload, inputs);
    report_memory(workload, inputs);
}

} // namespace pegvm::bench
