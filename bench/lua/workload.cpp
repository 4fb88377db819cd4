#include "bench/contenders/pegvm.hpp"
#include "bench/contenders/tree_sitter.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/page.hpp"
#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"
#include "bench/lua/lua.hpp"
#include "tests/corpus/lua_corpus.hpp"

#include <fmt/format.h>
#include <lua.hpp>
#include <pegvm/pegvm.hpp>

#include <algorithm>

namespace pegvm::bench {
namespace {

constexpr const char* grammar = PEGVM_SOURCE_DIR "/grammars/lua.json";

struct LuaContender {
    std::string name;
    std::function<bool(std::string_view text)> accepts;
    // How many times as fast as the compiler it should be, or 0.
    double target = 0;
};

bool compiles(lua_State* lua, std::string_view text) {
    // luaL_loadfile skips these itself.
    if (text.starts_with("\xEF\xBB\xBF"))
        text.remove_prefix(3);
    if (text.starts_with('#'))
        text.remove_prefix(std::min(text.find('\n'), text.size()));
    const int status = luaL_loadbuffer(lua, text.data(), text.size(), "=input");
    lua_settop(lua, 0);
    return status == LUA_OK;
}

std::vector<Input> read_corpus() {
    std::vector<Input> inputs;
    for (corpus::LuaFile& file : corpus::lua_files())
        inputs.push_back({std::move(file.path), std::move(file.text)});
    return inputs;
}

// The first contender is the peer.
void report_corpus_speed(const std::vector<LuaContender>& contenders, const std::vector<Input>& inputs) {
    std::map<std::string, Job> jobs;
    for (const LuaContender& contender : contenders)
        jobs[contender.name].parse = [&] {
            return std::ranges::all_of(inputs, contender.accepts, &Input::text);
        };
    const std::map<std::string, double> seconds = time_jobs(jobs);
    double megabytes = 0;
    for (const Input& input : inputs)
        megabytes += static_cast<double>(input.text.size()) / 1e6;
    const auto peer = seconds.find(contenders.front().name);
    std::vector<Row> rows{{fmt::format("{:.1f} MB", megabytes), "MB/s", "Times as fast", "target"}};
    for (const LuaContender& contender : contenders) {
        const auto own = seconds.find(contender.name);
        if (own == seconds.end())
            continue;
        const Row row{contender.name, fmt::format("{:.0f}", megabytes / own->second)};
        if (peer != seconds.end() && peer != own)
            score("Lua: " + contender.name + " / " + peer->first, peer->second / own->second);
        rows.push_back(peer == seconds.end() ? row
                                             : with_ratio(row, peer->second / own->second, contender.target));
    }
    print_table(rows);
}

std::string joined_chunk(const std::vector<Input>& inputs) {
    std::string chunk;
    for (const Input& input : inputs)
        if (chunk.size() < 1'000'000 && input.text.starts_with("local"))
            chunk += "do " + input.text + "\nend\n";
    return chunk;
}

void report_recovery(const Program& program) {
    const corpus::RecoveryCounts counts = corpus::measure_recovery(program, corpus::lua_files(), 1);
    print_table({{"Recovery, with one token deleted", "Files", "target"},
                 {"Rejected", std::to_string(counts.rejected)},
                 {"With exactly one error", std::to_string(counts.with_one_error),
                  verdict(">= 90%", 10 * counts.with_one_error >= 9 * counts.rejected)},
                 {"With a tree that gives the text back", std::to_string(counts.round_tripped),
                  verdict("all", counts.round_tripped >= counts.rejected)}});
}

} // namespace

std::string lua_chunk() {
    return joined_chunk(read_corpus());
}

void run_lua(const Settings& settings) {
    const std::vector<Input> inputs = settings.files.empty() ? read_corpus() : read_inputs(settings.files);
    const std::unique_ptr<lua_State, decltype(&lua_close)> lua(luaL_newstate(), lua_close);
    const Program program = compile_file(grammar);
    Parser interpreter(program, {.trivia = true, .engine = Engine::interpreter});
    Parser parser(program, {.trivia = true, .engine = Engine::native});
    const std::vector<LuaContender> contenders{
        {"luaL_loadbuffer", [&](std::string_view text) { return compiles(lua.get(), text); }},
        {"interpreter recognise", [&](std::string_view text) { return !!interpreter.recognize(text); }, 1},
        {"native recognise", [&](std::string_view text) { return !!parser.recognize(text); }, 2},
        {"native lossless tree", [&](std::string_view text) { return !!parser.parse_tree(text); }, 0.5},
        {"native AST", [&](std::string_view text) { return !!parser.parse_value(text); }},
    };
    for (const LuaContender& contender : contenders)
        for (const Input& input : inputs)
            if (!contender.accepts(input.text) || contender.accepts(input.text + "\n)"))
                throw std::runtime_error(input.name + ": \"" + contender.name +
                                         "\" rejects it, or accepts it with an error added");
    announce("Lua", fmt::format("All parsers agree on {} files.", inputs.size()));
    if (settings.check_only)
        return;
    report_corpus_speed(contenders, inputs);
    if (const std::string chunk = joined_chunk(inputs); !chunk.empty())
        report_growth(parser, chunk, grammar, "");
    report_compile_time(grammar);
    report_recovery(program);
    run_workload({.name = "Lua trees",
                  .generate =
                      [] {
                          return std::vector<Input>{{"joined files", lua_chunk()}};
                      },
                  .enlarge = ten_times_over,
                  .spoil = [](const std::string& text) { return text + "\n)"; },
                  .contenders = {pegvm_walking_tree("interpreter tree", program, interpreted),
                                 pegvm_walking_tree("native tree", program, native),
                                 tree_sitter(TreeSitterLanguage::lua)},
                  .comparisons = {{"interpreter tree", "tree-sitter"}, {"native tree", "tree-sitter", 20}}},
                 {});
}

} // namespace pegvm::bench
