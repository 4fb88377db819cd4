#include "bench/contenders/lua.hpp"
#include "bench/contenders/pegvm.hpp"
#include "bench/csv/csv.hpp"

#include <fmt/format.h>

#include <random>

namespace pegvm::bench {
namespace {

std::vector<Input> generate_csv() {
    const char* const notes[] = {"",
                                 "paid",
                                 "sent by post",
                                 R"("fragile, keep upright")",
                                 R"("the ""blue"" one")",
                                 "\"two\r\nlines\""};
    std::mt19937 random(1);
    std::string text;
    for (int row = 1; text.size() < 2'000'000; ++row) {
        const std::uint64_t bits = random();
        text += fmt::format("{},2026-{:02}-{:02},customer-{}@example.org,{}.{:02},{}\r\n", row, bits % 12 + 1,
                            bits % 28 + 1, bits % 9973, bits % 997, bits % 100,
                            notes[random() % std::size(notes)]);
    }
    return {{"orders", text}};
}

} // namespace

void run_csv(const Settings& settings) {
    const std::string grammar = PEGVM_SOURCE_DIR "/grammars/csv.json";
    const std::string script = PEGVM_SOURCE_DIR "/bench/csv/lpeg.lua";
    run_workload({.name = "CSV",
                  .grammar = grammar,
                  .generate = generate_csv,
                  .enlarge = ten_times_over,
                  .spoil = [](const std::string& text) { return text + "\n\""; },
                  .contenders =
                      {
                          pegvm_recognising("interpreter recognise", grammar, interpreted),
                          pegvm_recognising("native recognise", grammar, native),
                          lua_recognising("LPeg recognise", script, "recognise"),
                          pegvm_building_values("interpreter values", grammar, interpreted),
                          pegvm_building_values("native values", grammar, native),
                          lua_building_values("LPeg tables", script, "build"),
                      },
                  .comparisons =
                      {
                          {"interpreter recognise", "LPeg recognise"},
                          {"native recognise", "LPeg recognise"},
                          {"native values", "LPeg tables"},
                      }},
                 settings);
}

} // namespace pegvm::bench
