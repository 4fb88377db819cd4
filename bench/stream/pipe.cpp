#include "bench/contenders/process.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/page.hpp"
#include "bench/harness/table.hpp"
#include "bench/json/json.hpp"
#include "bench/stream/stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

namespace pegvm::bench {
namespace {

std::string run_command(const std::string& options) {
    return fmt::format("{} run {} {}", shell_word(PEGVM_COMMAND), shell_word(streamed_grammar), options);
}

// The shell calls the input's path $0.
Contender in_shell(std::string name, const std::string& command) {
    return process_contender(std::move(name), {"sh", "-c", command});
}

// The items of each generated document, that many times over.
Input long_array(int copies) {
    std::string text = "[";
    for (const Input& input : generate_json())
        for (int copy = 0; copy < copies; ++copy)
            text.append(items_of(input.text)).append(",");
    text.back() = ']';
    return {fmt::format("{} MB", text.size() / 1'000'000), text};
}

struct Piped {
    Process process;
    double seconds;
};

// `source` writes what the command reads. The output is the count of the command's lines.
Piped run_piped(const std::string& source, const std::string& command) {
    const auto start = std::chrono::steady_clock::now();
    Process process = run_process("bash -o pipefail -c " +
                                  shell_word(fmt::format("{{ {}; }} | {} | wc -l", source, command)));
    return {std::move(process),
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()};
}

// jq takes seconds, so it runs once.
void report_beside_jq(const Input& input) {
    const TemporaryFile file(input.text);
    const std::string source = "cat " + shell_word(file.path());
    const Piped jq = run_piped(source, "jq -cn --stream 'fromstream(1|truncate_stream(inputs))'");
    std::vector<double> times;
    for (int round = 0; round < 5; ++round) {
        const Piped own = run_piped(source, run_command("--select " + streamed_items));
        if (own.process.output != jq.process.output)
            throw std::runtime_error("pegvm and jq find different numbers of items");
        times.push_back(own.seconds);
    }
    std::ranges::sort(times);
    const double seconds = times[times.size() / 2];
    score("JSON from a pipe: --select / jq --stream", jq.seconds / seconds);
    print_table({{"Each item, from a pipe", "pegvm, ms", "jq --stream, ms", "Times as fast", "target"},
                 with_ratio({input.name, fmt::format("{:.0f}", seconds * 1e3),
                             fmt::format("{:.0f}", jq.seconds * 1e3)},
                            jq.seconds / seconds, 20)});
}

// The array is never in a file. The peak is that of the largest process in the pipeline.
void report_huge_array() {
    constexpr double most_megabytes = 64;
    const std::string items = items_of(generate_json().back().text) + ",";
    const TemporaryFile part(items);
    const std::size_t copies = 5'000'000'000 / items.size() + 1;
    const std::string source =
        fmt::format("printf [; for _ in $(seq {}); do echo {}; done | xargs -d '\\n' cat; printf 0]", copies,
                    shell_word(part.path()));
    std::vector<Row> rows{{"An array of 5 GB, from a pipe", "Lines", "Seconds", "Peak MB", "target"}};
    for (const std::string& options : {"--select " + streamed_items, std::string("--output none")}) {
        const auto [process, seconds] = run_piped(source, run_command(options));
        const double megabytes = process.peak_bytes / 1e6;
        rows.push_back({"`" + options + "`", std::to_string(std::stoull(process.output)),
                        fmt::format("{:.1f}", seconds), fmt::format("{:.0f}", megabytes),
                        verdict(fmt::format("< {}", most_megabytes), megabytes < most_megabytes)});
    }
    print_table(rows);
}

} // namespace

void run_pipe(const Settings& settings) {
    const std::string from_pipe = R"(cat "$0" | )";
    // With --recover the command holds the input whole, and for one that is right it does no more work.
    run_workload(
        {.name = "JSON from a pipe",
         .generate = [] { return std::vector{long_array(8)}; },
         .spoil = [](const std::string& text) { return text + "]"; },
         .contenders = {in_shell("piped, checking", from_pipe + run_command("--output none")),
                        in_shell("whole file, checking", run_command(R"(--output none --recover "$0")")),
                        in_shell("piped, items", from_pipe + run_command("--select " + streamed_items)),
                        in_shell("whole file, values", run_command(R"("$0")"))},
         .comparisons = {{"piped, checking", "whole file, checking", 0.8},
                         {"piped, items", "whole file, values", 0.8}}},
        settings);
    if (settings.check_only)
        return;
    report_beside_jq(long_array(2));
    report_huge_array();
}

} // namespace pegvm::bench
