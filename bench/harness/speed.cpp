#include "bench/harness/speed.hpp"

#include "bench/harness/page.hpp"
#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>

namespace pegvm::bench {
namespace {

// Ten times the input no longer fits the same caches, so a little over ten times the time is still linear.
constexpr double max_time_at_ten_times = 13;

std::string job_name(const std::string& contender, const Input& input, bool enlarged = false) {
    return contender + "/" + input.name + (enlarged ? "/x10" : "");
}

// A table with a figure for each input, and their geometric mean.
class Figures {
public:
    Figures(const std::string& title, const std::vector<Input>& inputs, int decimals)
        : inputs_(inputs), decimals_(decimals), rows_{{title}} {
        for (const Input& input : inputs)
            rows_.front().push_back(input.name);
        if (inputs.size() > 1)
            rows_.front().emplace_back("geomean");
    }

    // Leaves the row out if a figure is missing, which NaN stands for. `judge` turns the mean into a verdict.
    void add(const std::string& name, const std::function<double(const Input&)>& figure_for,
             const std::function<std::string(double)>& judge = nullptr) {
        Row row = {name};
        double logarithms = 0;
        for (const Input& input : inputs_) {
            const double figure = figure_for(input);
            if (std::isnan(figure))
                return;
            logarithms += std::log(figure);
            row.push_back(format(figure));
        }
        const double mean = std::exp(logarithms / static_cast<double>(inputs_.size()));
        if (inputs_.size() > 1)
            row.push_back(format(mean));
        if (judge) {
            row.push_back(judge(mean));
            rows_.front().resize(row.size(), "target");
        }
        rows_.push_back(std::move(row));
    }

    void print() const { print_table(rows_); }

private:
    std::string format(double figure) const {
        return fmt::format("{:.{}f}", figure, figure < 1 ? 2 : decimals_);
    }

    const std::vector<Input>& inputs_;
    int decimals_;
    std::vector<Row> rows_;
};

std::map<std::string, double> time_contenders(const Workload& workload, const std::vector<Input>& inputs) {
    std::deque<std::string> enlarged;
    std::map<std::string, Job> jobs;
    for (const Input& input : inputs) {
        enlarged.push_back(workload.enlarge ? workload.enlarge(input.text) : "");
        for (const Contender& contender : workload.contenders) {
            jobs[job_name(contender.name, input)] = contender.prepare(input.text);
            if (contender.scaled)
                jobs[job_name(contender.name, input, true)] = contender.prepare(enlarged.back());
        }
    }
    for (const auto& [name, job] : jobs)
        if (!job.parse())
            throw std::runtime_error(name + ": the input is rejected");
    return time_jobs(jobs);
}

} // namespace

void report_speed(const Workload& workload, const std::vector<Input>& inputs) {
    const std::map<std::string, double> timings = time_contenders(workload, inputs);
    const auto seconds = [&](const std::string& contender, const Input& input, bool enlarged = false) {
        const auto found = timings.find(job_name(contender, input, enlarged));
        return found != timings.end() ? found->second : NAN;
    };

    Figures throughput("MB/s", inputs, 0);
    Figures scaling("Time at ten times the size", inputs, 1);
    for (const Contender& contender : workload.contenders) {
        throughput.add(contender.name, [&](const Input& input) {
            return static_cast<double>(input.text.size()) / 1e6 / seconds(contender.name, input);
        });
        scaling.add(
            contender.name,
            [&](const Input& input) {
                return seconds(contender.name, input, true) / seconds(contender.name, input);
            },
            [](double mean) {
                return verdict(fmt::format("<= {}", max_time_at_ten_times), mean <= max_time_at_ten_times);
            });
    }
    Figures ratios("Times as fast", inputs, 2);
    for (const Comparison& each : workload.comparisons) {
        const std::string name = each.subject + " / " + each.peer;
        const auto ratio = [&](const Input& input) {
            return seconds(each.peer, input) / seconds(each.subject, input);
        };
        ratios.add(name, ratio, [&](double mean) {
            score(workload.name + ": " + name, mean);
            for (const Input& input : inputs)
                if (mean >= 1 && ratio(input) < 0.995)
                    note_loss(
                        fmt::format("{}: {}, on {}: {:.2f}×", workload.name, name, input.name, ratio(input)));
            std::string target = fmt::format(">= {}", each.target);
            if (each.target_for_each > 0)
                target += fmt::format(", each >= {}", each.target_for_each);
            const auto is_enough = [&](const Input& input) { return ratio(input) >= each.target_for_each; };
            return each.target > 0
                       ? verdict(target, mean >= each.target && std::ranges::all_of(inputs, is_enough))
                       : "";
        });
    }
    throughput.print();
    ratios.print();
    scaling.print();
}

} // namespace pegvm::bench
