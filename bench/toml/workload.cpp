#include "bench/contenders/pegvm.hpp"
#include "bench/toml/toml.hpp"

#include <algorithm>

namespace pegvm::bench {
namespace {

// Ten copies, each an item of one array of tables so that no key repeats. A header must start its line.
std::string ten_documents(const std::string& text) {
    std::string copy = "\n[[copy]]\n";
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
        const std::size_t brackets = line.starts_with("[[") ? 2 : line.starts_with('[') ? 1 : 0;
        copy.append(line.substr(0, brackets))
            .append(brackets != 0 ? "copy." : "")
            .append(line.substr(brackets));
        rest.remove_prefix(line.size());
    }
    return ten_times_over(copy);
}

} // namespace

void run_toml(const Settings& settings) {
    const std::string grammar = PEGVM_SOURCE_DIR "/grammars/toml.json";
    run_workload({.name = "TOML",
                  .grammar = grammar,
                  .generate = generate_toml,
                  .enlarge = ten_documents,
                  .spoil = [](const std::string& text) { return text + "\n="; },
                  .contenders =
                      {
                          pegvm_recognising("native recognise", grammar, native),
                          pegvm_building_values("interpreter values", grammar, interpreted),
                          pegvm_building_values("native values", grammar, native),
                          {"toml++", tomlplusplus_parse},
                      },
                  .comparisons =
                      {
                          {"interpreter values", "toml++"},
                          {"native values", "toml++", 3},
                      }},
                 settings);
}

} // namespace pegvm::bench
