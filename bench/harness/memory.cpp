#include "bench/harness/memory.hpp"

#include "bench/harness/files.hpp"
#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"
#include "tests/corpus/command_output.hpp"

#include <fmt/format.h>
#include <pegvm/pegvm.hpp>

#include <algorithm>

namespace pegvm::bench {
namespace {

// The smallest memory limit, among the powers of two, within which the text is recognised.
std::uint64_t kibibytes_to_recognise(const Program& program, const std::string& text) {
    std::uint64_t kibibytes = 1;
    for (;; kibibytes *= 2) {
        const Result result = Parser(program, {.limits = {.max_memory = kibibytes * 1024}}).recognize(text);
        if (result || result.errors.front().kind != Error::Kind::memory_limit)
            return kibibytes;
    }
}

// For a smaller input, the peak is mostly the command's own code.
bool is_large(const Input& input) {
    return input.text.size() >= 1'500'000;
}

Row peaks_to_print(const std::string& title, const Workload& workload, const std::vector<Input>& inputs) {
    Row row = {title};
    bool met = true;
    for (const Input& input : inputs) {
        const auto size = static_cast<double>(input.text.size());
        const double peak = peak_bytes_to_print(workload.grammar, input.text) / size;
        row.push_back(fmt::format("{:.1f}", peak));
        met = met && (!is_large(input) || peak <= workload.peak_target);
    }
    if (workload.peak_target > 0 && std::ranges::any_of(inputs, is_large))
        row.push_back(verdict(fmt::format("<= {}", workload.peak_target), met));
    return row;
}

} // namespace

// A process started from here would inherit this one's peak, so GNU time stands between the two.
Process run_process(const std::string& command) {
    const TemporaryFile report("");
    std::string output =
        corpus::command_output("/usr/bin/time -f %M -o " + shell_word(report.path()) + " " + command);
    return {std::move(output), 1024 * std::stod(read_file(report.path()))};
}

double peak_bytes_to_print(const std::string& grammar, const std::string& text, const std::string& options) {
    const TemporaryFile input(text);
    return run_process(fmt::format("{} run {} {} {} >/dev/null", shell_word(PEGVM_COMMAND),
                                   shell_word(grammar), shell_word(input.path()), options))
        .peak_bytes;
}

void report_memory(const Workload& workload, const std::vector<Input>& inputs) {
    const Program program = compile_file(workload.grammar);
    Row heading = {"Memory"};
    Row recognising = {"Recognising, KiB at most"};
    Row recognising_more = {"The same at ten times the size"};
    std::vector<Input> enlarged;
    bool constant = true;
    for (const Input& input : inputs) {
        enlarged.push_back({"ten times " + input.name, workload.enlarge(input.text)});
        const std::uint64_t scratch = kibibytes_to_recognise(program, input.text);
        const std::uint64_t more_scratch = kibibytes_to_recognise(program, enlarged.back().text);
        // Enlarging may add a level of nesting, which may cross a power of two.
        constant = constant && more_scratch <= 2 * scratch;
        heading.push_back(input.name);
        recognising.push_back(std::to_string(scratch));
        recognising_more.push_back(std::to_string(more_scratch));
    }
    heading.emplace_back("target");
    recognising_more.push_back(verdict("no growth", constant));
    print_table({heading, recognising, recognising_more,
                 peaks_to_print("Printing values, whole process / input", workload, inputs),
                 peaks_to_print("The same at ten times the size", workload, enlarged)});
}

void report_growth(Parser& parser, const std::string& text, const std::string& grammar,
                   const std::string& options) {
    const std::string enlarged = ten_times_over(text);
    const std::map<std::string, const std::string*> texts{{"1 copy", &text}, {"10 copies", &enlarged}};
    std::map<std::string, Job> jobs;
    for (const auto& each : texts)
        jobs[each.first].parse = [&parser, input = each.second] { return !!parser.parse_tree(*input); };
    std::vector<Row> rows{{"The tree", "Input, MB", "ms", "Peak MB of the process"}};
    for (const auto& [name, seconds] : time_jobs(jobs))
        rows.push_back(
            {name, fmt::format("{:.1f}", static_cast<double>(texts.at(name)->size()) / 1e6),
             fmt::format("{:.0f}", seconds * 1e3),
             fmt::format("{:.0f}",
                         peak_bytes_to_print(grammar, *texts.at(name), options + " --output cst") / 1e6)});
    print_table(rows);
}

} // namespace pegvm::bench
