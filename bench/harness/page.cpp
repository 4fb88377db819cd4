#include "bench/harness/page.hpp"

#include "bench/harness/files.hpp"
#include "bench/harness/table.hpp"
#include "tests/corpus/command_output.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <thread>
#include <vector>

namespace pegvm::bench {
namespace {

struct Score {
    std::string comparison;
    double ratio;
};

std::vector<Score>& scores() {
    static std::vector<Score> all;
    return all;
}

std::string& losses() {
    static std::string list;
    return list;
}

// Bars on a logarithmic scale, to the right of 1 for a win and to the left for a loss.
std::string chart() {
    constexpr int row_height = 20, parity = 560, per_decade = 100;
    const int height = row_height * static_cast<int>(scores().size() + 2);
    std::string svg = fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="960" height="{}" )"
                                  R"(font-family="sans-serif" font-size="12">)"
                                  "\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
                                  height);
    for (int decade = -1; decade <= 3; ++decade)
        svg += fmt::format(
            R"(<path d="M{0} 20V{1}" stroke="#ccc"/><text x="{0}" y="14" text-anchor="middle">{2}×</text>)"
            "\n",
            parity + decade * per_decade, height, std::pow(10, decade));
    int y = row_height;
    for (const Score& each : scores()) {
        const double length = per_decade * std::log10(each.ratio);
        y += row_height;
        svg += fmt::format(
            R"(<text x="8" y="{0}">{1}</text><path d="M{2} {3}h{4:.0f}" stroke="{5}" stroke-width="14"/>)"
            R"(<text x="{6:.0f}" y="{0}">{7:.2f}×</text>)"
            "\n",
            y, each.comparison, parity, y - 4, length, length >= 0 ? "#2b6cb0" : "#c05621",
            parity + std::max(length, 0.0) + 6, each.ratio);
    }
    return svg + "</svg>\n";
}

void write_file(const std::filesystem::path& path, const std::string& text) {
    if (!(std::ofstream(path) << text).flush())
        throw std::runtime_error("cannot write " + path.string());
}

} // namespace

void score(const std::string& comparison, double ratio) {
    scores().push_back({comparison, ratio});
    if (ratio < 1)
        note_loss(fmt::format("{}: {:.2f}×", comparison, ratio));
}

void note_loss(const std::string& line) {
    losses() += "- " + line + "\n";
}

void write_page(const std::string& path, const std::function<void()>& run_workloads) {
    const TemporaryFile tables("");
    if (std::freopen(tables.path().c_str(), "w", stdout) == nullptr)
        throw std::runtime_error("cannot write " + tables.path());
    hide_targets();
    run_workloads();
    std::fflush(stdout);

    const std::filesystem::path chart_path = std::filesystem::path(path).replace_extension(".svg");
    const std::string processor =
        corpus::command_output("sed -n 's/^model name.*: //p' /proc/cpuinfo | head -1 | tr -d '\\n'");
    write_file(chart_path, chart());
    std::string page = fmt::format(
        "# Performance\n\n"
        "`tools/dev bench --page` writes this page from one run; "
        "[Benchmarks](../internals/benchmarks.md) gives the method.\n"
        "This run had {} cores of: {}.\n\n"
        "![How many times as fast as each peer pegvm is]({})\n\n"
        "## Where pegvm loses\n\n{}\n{}",
        std::thread::hardware_concurrency(), processor, chart_path.filename().string(),
        losses().empty() ? "In none of these comparisons.\n" : losses(), read_file(tables.path()));
    page.pop_back();
    write_file(path, page);
}

} // namespace pegvm::bench
