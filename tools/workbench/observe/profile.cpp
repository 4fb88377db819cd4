#include "tools/workbench/observe/profile.hpp"

#include "tools/workbench/observe/expression_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

namespace pegvm::workbench {
namespace {

// Bytes count for the innermost rule.
struct Tally {
    std::string name;
    std::uint64_t calls = 0;
    std::uint64_t failures = 0;
    std::uint64_t memo_hits = 0;
    std::uint64_t terminals = 0;
    std::uint64_t read = 0;
    std::uint64_t read_again = 0;
    std::uint64_t backtracked = 0;

    std::uint64_t cost() const { return calls + terminals + read; }
};

class Counter final : public Listener {
public:
    explicit Counter(const std::vector<Subject>& subjects) : tallies(subjects.size()), subjects_(subjects) {
        for (std::size_t index = 0; index < subjects.size(); ++index)
            tallies[index].name = vm::printable(subjects[index].name);
    }

    void closed(const Attempt& attempt) override {
        Tally& tally = tallies[attempt.rule];
        tally.backtracked += attempt.backtracked;
        if (attempt.subject == attempt.rule) {
            ++tally.calls;
            tally.failures += attempt.outcome == Attempt::Outcome::failed ? 1 : 0;
            tally.memo_hits += attempt.reuse == Attempt::Reuse::memo ? 1 : 0;
        } else if (subjects_[attempt.subject].kind == Subject::Kind::terminal) {
            ++tally.terminals;
            tally.read += attempt.end - attempt.start;
            tally.read_again += std::clamp(read_to_, attempt.start, attempt.end) - attempt.start;
            if (attempt.end > attempt.start)
                read_to_ = std::max(read_to_, attempt.end);
        }
    }

    std::vector<Tally> tallies;

private:
    const std::vector<Subject>& subjects_;
    std::uint32_t read_to_ = 0;
};

// The best of some batches of runs, since a single run of a small input is too short for the clock.
double seconds_for(const std::function<void()>& parse) {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::milliseconds long_enough(100), batch_time(2);
    parse();
    double best = std::numeric_limits<double>::max();
    std::size_t runs = 1;
    for (const Clock::time_point began = Clock::now(); Clock::now() - began < long_enough;) {
        const Clock::time_point start = Clock::now();
        for (std::size_t run = 0; run < runs; ++run)
            parse();
        const std::chrono::duration<double> took = Clock::now() - start;
        best = std::min(best, took.count() / static_cast<double>(runs));
        runs *= took < batch_time ? 2 : 1;
    }
    return best;
}

std::string throughput(const Program& program, std::string_view text, const ParseOptions& options) {
    Parser parser(program, options);
    const auto speed = [&](const std::function<void()>& parse) {
        return static_cast<double>(text.size()) / 1e6 / seconds_for(parse);
    };
    return fmt::format(
        "Throughput on {}: {:.1f} MB/s to recognise, {:.1f} MB/s for the tree, {:.1f} MB/s for the AST\n",
        counted(text.size(), "byte"), speed([&] { parser.recognize(text); }),
        speed([&] { parser.parse_tree(text); }), speed([&] { parser.parse_value(text); }));
}

void write_expression_times(const std::map<std::string, ExpressionTime>& by_rule, const Sink& sink) {
    std::multimap<double, std::string, std::greater<>> slowest_first;
    double total = 0;
    for (const auto& [rule, spent] : by_rule) {
        slowest_first.emplace(spent.time.count(), rule);
        total += spent.time.count();
    }
    sink(fmt::format("Time in AST expressions: {:.3f} ms\n", 1e3 * total));
    sink(fmt::format("{:>6} {:>11} {:>11}  {}\n", "time", "ms", "nodes", "expressions of"));
    for (const auto& [seconds, rule] : slowest_first)
        sink(fmt::format("{:5.1f}% {:11.3f} {:11}  {}\n", total > 0 ? 100 * seconds / total : 0,
                         1e3 * seconds, by_rule.at(rule).nodes, vm::printable(rule)));
}

void write_table(std::vector<Tally> tallies, const Sink& sink) {
    std::erase_if(tallies, [](const Tally& tally) { return tally.calls == 0 || tally.name.empty(); });
    std::stable_sort(tallies.begin(), tallies.end(),
                     [](const Tally& one, const Tally& other) { return one.cost() > other.cost(); });
    double total = 0;
    for (const Tally& tally : tallies)
        total += static_cast<double>(tally.cost());
    sink(fmt::format("{:>6} {:>11} {:>11} {:>11} {:>11} {:>11} {:>12}  {}\n", "cost", "calls", "failures",
                     "memo hits", "bytes read", "read again", "backtracked", "rule"));
    for (const Tally& tally : tallies)
        sink(fmt::format("{:5.1f}% {:11} {:11} {:11} {:11} {:11} {:12}  {}\n",
                         100 * static_cast<double>(tally.cost()) / total, tally.calls, tally.failures,
                         tally.memo_hits, tally.read, tally.read_again, tally.backtracked, tally.name));
}

} // namespace

Result profile(Observer& observer, std::string_view text, const ParseOptions& options, const Sink& sink) {
    Counter counter(observer.code().subjects);
    Result result = observer.run(text, counter);
    if (!result && result.errors[0].kind == Error::Kind::encoding)
        return result;
    // The speed of a parse that stops early would mislead.
    if (Parser(observer.program(), options).recognize(text)) {
        sink(throughput(observer.program(), text, options));
        write_expression_times(time_expressions(observer.program(), text, options), sink);
    }
    write_table(std::move(counter.tallies), sink);
    return result;
}

} // namespace pegvm::workbench
