#include "bench/contenders/pegvm.hpp"
#include "bench/contenders/pushing.hpp"
#include "bench/harness/table.hpp"
#include "bench/json/json.hpp"
#include "bench/stream/stream.hpp"

#include <fmt/format.h>

#include <ctime>

namespace pegvm::bench {
namespace {

// A run takes seconds, so there is only one, and it is timed by the processor's clock.
double seconds_byte_by_byte(const Program& program, Split split, const std::string& text) {
    PushParser parser(program, split);
    const std::clock_t start = std::clock();
    if (!push_in_pieces(parser, text, 1, [](Value) {}))
        throw std::runtime_error("a text that is fed one byte at a time is rejected");
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void report_byte_by_byte(const Program& whole, const Program& selecting) {
    constexpr double most_growth = 13;
    const std::string items = items_of(generate_mixed_json().front().text);
    const auto array = [&](std::size_t size) {
        std::string text = "[" + items;
        for (std::size_t copies = 1; copies < size / 100'000; ++copies)
            text.append(",").append(items);
        return text + "]";
    };
    const auto string = [](std::size_t size) { return "[\"" + std::string(size, 'a') + "\"]"; };
    std::vector<Row> rows{{"One byte at a time", "MB", "ns a byte", "Time over that of a tenth", "target"}};
    const auto add = [&](const char* name, Split split, const auto& make, std::size_t size) {
        const Program& program = split == Split::select ? selecting : whole;
        const std::string text = make(size);
        const double tenth = seconds_byte_by_byte(program, split, make(size / 10));
        const double all = seconds_byte_by_byte(program, split, text);
        const auto bytes = static_cast<double>(text.size());
        rows.push_back({name, fmt::format("{:.0f}", bytes / 1e6), fmt::format("{:.0f}", all * 1e9 / bytes),
                        fmt::format("{:.1f}", all / tenth),
                        verdict(fmt::format("<= {}", most_growth), all / tenth <= most_growth)});
    };
    add("An array's items, selected", Split::select, array, 3'000'000);
    add("An array, as one record", Split::each, array, 3'000'000);
    add("One string, selected", Split::select, string, 10'000'000);
    add("One string, as a record", Split::each, string, 10'000'000);
    print_table(rows);
}

} // namespace

void run_push(const Settings& settings) {
    const Program whole = compile_file(streamed_grammar);
    const Program selecting = compile_file(streamed_grammar, {.select = streamed_items});
    const auto at_one_size = [](Contender contender) {
        contender.scaled = false;
        return contender;
    };
    run_workload(
        {.name = "JSON in pieces of 64 KiB",
         .generate = generate_json,
         .spoil = [](const std::string& text) { return text + "]"; },
         .contenders = {pegvm_checking_pieces("pushed, checking", whole, native),
                        at_one_size(pegvm_recognising("whole, checking", streamed_grammar, native)),
                        pegvm_selecting_from_pieces("pushed, items", selecting, native),
                        at_one_size(pegvm_building_values("whole, values", streamed_grammar, native))},
         .comparisons = {{"pushed, checking", "whole, checking", 0.8},
                         {"pushed, items", "whole, values", 0.8}}},
        settings);
    if (!settings.check_only)
        report_byte_by_byte(whole, selecting);
}

} // namespace pegvm::bench
