#include "bench/bulk/bulk.hpp"
#include "bench/contenders/lua.hpp"
#include "vm/scan/search.hpp"

#include <pegvm/pegvm.hpp>

#include <random>

namespace pegvm::bench {
namespace {

// Words in which "e" is as common as in English, with a match about every 100 KB.
std::vector<Input> generate_prose() {
    const char* const words[] = {"the ", "server ", "was ",    "started ", "and ",    "each ",  "request ",
                                 "got ", "an ",     "answer ", "without ", "delay, ", "until ", "storage ",
                                 "ran ", "low.\n",  "every ",  "worker ",  "is ",     "idle "};
    std::mt19937 random(1);
    std::string text;
    while (text.size() < 4'000'000)
        text += random() % 20'000 == 0 ? "error E1042 " : words[random() % std::size(words)];
    return {{"rare matches", text}};
}

// `narrows_from` is the smallest input that Hyperscan is used for.
Contender searching(std::string name, std::size_t narrows_from) {
    const auto prepare = [program = compile_file(PEGVM_SOURCE_DIR "/bench/bulk/error-code.json"),
                          narrows_from](const std::string& text) {
        const auto search = std::make_shared<scan::Search>(program, ParseOptions{}, narrows_from);
        const auto places = std::make_shared<std::vector<Digest>>();
        const auto note = [places](const ScanMatch& match) {
            // Lua counts from 1.
            places->push_back(Digest::of_number(static_cast<double>(match.pos + 1)));
            return true;
        };
        return Job{.parse =
                       [search, places, note, &text] {
                           places->clear();
                           return !!search->run(text, note);
                       },
                   .digest = [places] { return Digest::of_array(*places); }};
    };
    return {std::move(name), prepare, true};
}

} // namespace

void run_scan(const Settings& settings) {
    run_workload(
        {.name = "Scan",
         .generate = generate_prose,
         .enlarge = ten_times_over,
         .contenders = {searching("with Hyperscan", 0), searching("without Hyperscan", SIZE_MAX),
                        lua_building_values("LPeg search", PEGVM_SOURCE_DIR "/bench/bulk/lpeg.lua",
                                            "search")},
         .comparisons = {{"with Hyperscan", "LPeg search", 10}, {"without Hyperscan", "LPeg search"}}},
        settings);
}

} // namespace pegvm::bench
