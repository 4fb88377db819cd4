#include "bench/contenders/lua.hpp"
#include "bench/contenders/pegvm.hpp"
#include "bench/contenders/process.hpp"
#include "bench/contenders/tree_sitter.hpp"
#include "bench/json/json.hpp"

#include <filesystem>

#include <pegvm/compile.hpp>

namespace pegvm::bench {
namespace {

std::string ten_in_an_array(const std::string& text) {
    std::string array = "[" + text;
    for (int copies = 1; copies < 10; ++copies)
        array.append(",").append(text);
    return array + "]";
}

std::vector<Input> small_document() {
    std::string text = "[0";
    while (text.size() < 1000)
        text += R"(, {"id": )" + std::to_string(text.size()) + R"(, "tags": ["a", "b"], "price": 9.5})";
    return {{"1 KB", text + "]"}};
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
                pegvm_recognising("interpreter recognise", grammar, interpreted),
                pegvm_recognising("native recognise", grammar, native),
                pegvm_recognising("interpreter, json.parsuna", PEGVM_SOURCE_DIR "/grammars/json.parsuna",
                                  interpreted),
                lua_recognising("LPeg recognise", script, "recognise"),
                {"PEGTL recognise", pegtl_recognise_json},
                pegvm_walking_tree("interpreter tree", compile_file(grammar), interpreted),
                pegvm_walking_tree("native tree", compile_file(grammar), native),
                tree_sitter(TreeSitterLanguage::json),
                pegvm_building_values("interpreter values", grammar, interpreted),
                pegvm_building_values("native values", grammar, native),
                lua_building_values("LPeg tables", script, "build"),
                {"Boost.JSON values", boost_parse_json},
                simdjson_dom(),
                process_contender("pegvm process", {PEGVM_COMMAND, "run", grammar}),
                process_contender("Boost.JSON process", {PEGVM_BOOST_REPRINT}),
            },
        .comparisons =
            {
                {"interpreter recognise", "LPeg recognise", 4.5},
                {"interpreter recognise", "PEGTL recognise"},
                {"interpreter, json.parsuna", "LPeg recognise", 2},
                {"native recognise", "PEGTL recognise", 1.5, 1},
                {"native recognise", "simdjson DOM"},
                {"interpreter tree", "tree-sitter"},
                {"native tree", "tree-sitter", 30},
                {"interpreter values", "LPeg tables", 5},
                {"native values", "Boost.JSON values", 1.8},
                {"native values", "simdjson DOM", 0.75},
                {"pegvm process", "Boost.JSON process", 1},
            },
        .peak_target = 6,
    };
    for (const std::string& other : settings.other_json_grammars) {
        const std::string name = "interpreter, " + std::filesystem::path(other).filename().string();
        workload.contenders.push_back(pegvm_recognising(name, other, interpreted));
        workload.comparisons.push_back({name, "LPeg recognise", 2});
    }
    run_workload(workload, settings);
    run_workload({.name = "A small JSON file",
                  .generate = small_document,
                  .spoil = workload.spoil,
                  .contenders = {process_contender("pegvm process", {PEGVM_COMMAND, "run", grammar}),
                                 process_contender("jq", {"jq", "."})},
                  .comparisons = {{"pegvm process", "jq", 1}}},
                 {.check_only = settings.check_only});
}

} // namespace pegvm::bench
