#include "bench/harness/timing.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>

namespace pegvm::bench {
namespace {

constexpr double seconds_per_round = 0.1;

class Collector : public benchmark::BenchmarkReporter {
public:
    bool ReportContext(const Context&) override { return true; }

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs)
            if (run.run_type == Run::RT_Iteration)
                rounds_[run.run_name.function_name].push_back(run.real_accumulated_time /
                                                              static_cast<double>(run.iterations));
    }

    std::map<std::string, double> medians() {
        std::map<std::string, double> seconds;
        for (auto& [name, rounds] : rounds_) {
            std::sort(rounds.begin(), rounds.end());
            seconds[name] = rounds[rounds.size() / 2];
        }
        return seconds;
    }

private:
    std::map<std::string, std::vector<double>> rounds_;
};

} // namespace

std::vector<std::string> initialize_timing(int argc, char** argv) {
    // Google Benchmark keeps pointers to its arguments. Later ones win, so these are defaults.
    static char repetitions[] = "--benchmark_repetitions=7";
    static char interleaving[] = "--benchmark_enable_random_interleaving=true";
    static std::vector<char*> arguments;
    arguments = {argv[0], repetitions, interleaving};
    std::vector<std::string> rest;
    for (char* const argument : std::vector(argv + 1, argv + argc)) {
        if (std::string_view(argument).starts_with("--benchmark_"))
            arguments.push_back(argument);
        else
            rest.emplace_back(argument);
    }
    int count = static_cast<int>(arguments.size());
    benchmark::Initialize(&count, arguments.data());
    return rest;
}

std::map<std::string, double> time_jobs(const std::map<std::string, Job>& jobs) {
    benchmark::ClearRegisteredBenchmarks();
    for (const auto& [name, job] : jobs) {
        const auto measure = [&parse = job.parse](benchmark::State& state) {
            for ([[maybe_unused]] const auto iteration : state)
                benchmark::DoNotOptimize(parse());
        };
        benchmark::RegisterBenchmark(name.c_str(), measure)->MinTime(seconds_per_round)->UseRealTime();
    }
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector);
    return collector.medians();
}

} // namespace pegvm::bench
