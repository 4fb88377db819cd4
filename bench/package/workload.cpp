#include "bench/contenders/resident.hpp"
#include "bench/json/json.hpp"
#include "bench/package/package.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <random>

namespace pegvm::bench {
namespace {

// The scripts know the parsers by these names.
std::vector<Contender> in_python(const std::string& script, const std::vector<std::string>& names) {
    std::vector<Contender> contenders;
    contenders.reserve(names.size());
    for (const std::string& name : names)
        contenders.push_back(
            name == "orjson" && !std::filesystem::exists(PEGVM_CONDA_PACKAGES "/orjson")
                ? Contender{name}
                : resident_contender(name, "env", "PYTHONPATH=" PEGVM_PYTHON_PATH ":" PEGVM_CONDA_PACKAGES,
                                     {PEGVM_PYTHON, PEGVM_SOURCE_DIR "/bench/package/" + script, name}));
    return contenders;
}

std::string with_stray_bracket(const std::string& text) {
    return text + "]";
}

// Only numbers divide, so none is zero.
std::string arithmetic(std::mt19937_64& random, int depth) {
    const auto number = [&] {
        const auto hundredths = 1 + random() % 99'999;
        return fmt::format("{}.{:02}", hundredths / 100, hundredths % 100);
    };
    std::string text = number();
    for (auto count = 1 + random() % 4; count > 0; --count) {
        const char sign = "+-*/"[random() % 4];
        const auto shape = sign == '/' ? 0 : random() % 6;
        text += fmt::format(" {} {}", sign, shape == 1 ? "-" : "");
        text += shape >= 4 && depth > 0 ? "(" + arithmetic(random, depth - 1) + ")" : number();
    }
    return text;
}

std::vector<Input> generate_calculations() {
    std::mt19937_64 random(1);
    std::string text = arithmetic(random, 3);
    while (text.size() < 30'000)
        text += ";\n" + arithmetic(random, 3);
    return {{"calculations", text}};
}

} // namespace

void run_package_json(const Settings& settings) {
    run_workload({.name = "JSON in Python",
                  .generate = generate_json,
                  .spoil = with_stray_bracket,
                  .contenders = in_python("json_parsers.py", {"pegvm", "json.loads", "orjson"}),
                  .comparisons = {{"pegvm", "json.loads", 1}, {"pegvm", "orjson", 1.4}}},
                 settings);
    // These peers would take minutes over the large documents.
    run_workload({.name = "JSON in Python, with grammars",
                  .generate = generate_mixed_json,
                  .spoil = with_stray_bracket,
                  .contenders = in_python("json_parsers.py",
                                          {"pegvm", "lark LALR", "lark inline", "pyparsing", "parsimonious"}),
                  .comparisons = {{"pegvm", "lark LALR", 50},
                                  {"pegvm", "lark inline", 50},
                                  {"pegvm", "pyparsing"},
                                  {"pegvm", "parsimonious"}}},
                 {.check_only = settings.check_only});
}

void run_package_calculator(const Settings& settings) {
    run_workload(
        {.name = "A calculator with Python actions",
         .generate = generate_calculations,
         .spoil = with_stray_bracket,
         .contenders = in_python("calculators.py", {"pegvm", "lark inline", "pyparsing", "parsimonious"}),
         .comparisons = {{"pegvm", "lark inline", 5}, {"pegvm", "pyparsing"}, {"pegvm", "parsimonious"}}},
        settings);
}

} // namespace pegvm::bench
