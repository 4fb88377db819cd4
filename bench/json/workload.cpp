#include "bench/contenders/lua.hpp"
#include "bench/contenders/pegvm.hpp"
#include "bench/json/json.hpp"

#include <filesystem>

namespace pegvm::bench {
namespace {

std::string ten_in_an_array(const std::string& text) {
    std::string array = "[" + text;
    for (int copies = 1; copies < 10; ++copies)
        array.append(",").append(text);
    return array + "]";
}

} // namespace

void run_json(const Settings& settings) {
    const std::string grammar = PEGVM_SOURCE_DIR "/grammars/json.json";
    const std::string script = PEGVM_SOURCE_DIR "/bench/json/lpeg.lua";
    Workload workload{
        .name = "JSON",
        .grammar = grammar,
        .generate = generate_json,
        .enlarge = ten_in_an_array,
        .spoil = [](const std::string& text) { return text + "]"; },
        .contenders =
            {
                pegvm_recognising("pegvm recognise", grammar),
                lua_recognising("LPeg recognise", script, "recognise"),
                {"PEGTL recognise", pegtl_recognise_json},
                pegvm_building_values("pegvm values", grammar),
                lua_building_values("LPeg tables", script, "build"),
                {"Boost.JSON values", boost_parse_json},
                {"simdjson DOM", simdjson_parse_json},
            },
        .comparisons =
            {
                {"pegvm recognise", "LPeg recognise", 3},
                {"pegvm recognise", "PEGTL recognise"},
                {"pegvm recognise", "simdjson DOM"},
                {"pegvm values", "LPeg tables", 3},
                {"pegvm values", "Boost.JSON values"},
                {"pegvm values", "simdjson DOM"},
            },
    };
    for (const std::string& other : settings.other_json_grammars) {
        const std::string name = "pegvm recognise with " + std::filesystem::path(other).filename().string();
        workload.contenders.push_back(pegvm_recognising(name, other));
        workload.comparisons.push_back({name, "LPeg recognise", 2});
    }
    run_workload(workload, settings);
}

} // namespace pegvm::bench
