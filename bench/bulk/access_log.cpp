#include "bench/bulk/bulk.hpp"
#include "bench/contenders/lua.hpp"
#include "bench/contenders/pegvm.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/table.hpp"
#include "bench/messages/messages.hpp"

#include <fmt/format.h>
#include <pegvm/pegvm.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <random>

namespace pegvm::bench {
namespace {

constexpr const char* grammar = PEGVM_SOURCE_DIR "/grammars/access-log.json";

// Lines of about 100 bytes.
std::vector<Input> generate_log() {
    const char* const months[] = {"Jan", "Apr", "Jul", "Aug", "Nov", "Dec"};
    const char* const paths[] = {"/", "/img/logo.png", "/api/orders?page=2", "/docs/start.html"};
    std::mt19937 random(1);
    std::string text;
    while (text.size() < 2'000'000) {
        const std::uint64_t bits = random(), more = random();
        text +=
            fmt::format("198.51.100.{} - {} [{:02}/{}/2026:{:02}:{:02}:{:02} +0100] \"{} {} HTTP/1.1\" {} {} "
                        "\"-\" \"curl/8\"\n",
                        bits % 251, more % 9 == 0 ? "ada" : "-", bits % 28 + 1, months[text.size() / 400'000],
                        more % 24, more % 59, bits % 59, more % 7 == 0 ? "POST" : "GET",
                        paths[bits / 256 % 4], more % 11 == 0 ? 404 : 200, more % 20011);
    }
    return {{"100-byte records", text}};
}

template <class Outcome, Outcome (Parser::*parse)(std::string_view)>
Contender line_by_line(std::string name, const ParseOptions& options) {
    const auto prepare = [program = compile_file(grammar), options](const std::string& text) {
        return Job{.parse = [parser = std::make_shared<Parser>(program, options), lines = lines_of(text)] {
            return std::ranges::all_of(lines,
                                       [&](std::string_view line) { return !!((*parser).*parse)(line); });
        }};
    };
    return {std::move(name), prepare, true};
}

void report_gigabyte() {
    constexpr int runs = 3;
    constexpr double most_megabytes = 64;
    const std::string block = generate_log().front().text;
    const TemporaryFile log("");
    double megabytes = 0;
    for (std::ofstream file(log.path()); megabytes < 1000;
         megabytes += static_cast<double>(block.size()) / 1e6)
        if (!(file << block).flush())
            throw std::runtime_error("there is no room for 1 GB in " + log.path());
    // Or the kernel would write the file out during the runs, on one of the cores that they need.
    run_process("sync " + shell_word(log.path()));

    double seconds[] = {INFINITY, INFINITY}, peak[] = {0, 0};
    for (int run = 0; run < 2 * runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        const Process process =
            run_process(fmt::format("{} run {} {} --lines --jobs {} >/dev/null", shell_word(PEGVM_COMMAND),
                                    shell_word(grammar), shell_word(log.path()), run % 2 + 1));
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        seconds[run % 2] = std::min(seconds[run % 2], taken.count());
        peak[run % 2] = std::max(peak[run % 2], process.peak_bytes / 1e6);
    }
    const auto row = [&](int index) {
        return Row{fmt::format("`--jobs {}`", index + 1), fmt::format("{:.0f}", megabytes / seconds[index]),
                   fmt::format("{:.0f}", peak[index]),
                   verdict(fmt::format("< {}", most_megabytes), peak[index] < most_megabytes)};
    };
    print_table({{"`--lines` on 1 GB, JSON out", "MB/s", "Peak MB", "target", "Times one job", "target"},
                 row(0),
                 with_ratio(row(1), seconds[0] / seconds[1], 1.7)});
}

} // namespace

void run_access_log(const Settings& settings) {
    run_workload({.name = "Access log",
                  .generate = generate_log,
                  .enlarge = ten_times_over,
                  .spoil = [](const std::string& text) { return text + "?\n"; },
                  .contenders =
                      {
                          line_by_line<Result, &Parser::recognize>("interpreter recognise", interpreted),
                          line_by_line<Result, &Parser::recognize>("native recognise", native),
                          lua_recognising("LPeg recognise", PEGVM_SOURCE_DIR "/bench/bulk/lpeg.lua",
                                          "recognise_lines"),
                          line_by_line<ValueResult, &Parser::parse_value>("native values", native),
                      },
                  .comparisons = {{"interpreter recognise", "LPeg recognise", 3},
                                  {"native recognise", "LPeg recognise", 3}}},
                 settings);
    if (settings.check_only)
        return;
    report_compile_time(grammar);
    report_gigabyte();
}

} // namespace pegvm::bench
