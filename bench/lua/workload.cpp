#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"
#include "bench/lua/lua.hpp"
#include "tests/corpus/lua_corpus.hpp"

#include <fmt/core.h>
#include <lua.hpp>
#include <pegvm/pegvm.hpp>

#include <algorithm>

namespace pegvm::bench {
namespace {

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
        rows.push_back(peer == seconds.end() ? row
                                             : with_ratio(row, peer->second / own->second, contender.target));
    }
    print_table(rows);
}

} // namespace

void run_lua(const Settings& settings) {
    const std::vector<Input> inputs = settings.files.empty() ? read_corpus() : read_inputs(settings.files);
    const std::unique_ptr<lua_State, decltype(&lua_close)> lua(luaL_newstate(), lua_close);
    Parser parser(compile_file(PEGVM_SOURCE_DIR "/grammars/lua.json"), {.trivia = true});
    const std::vector<LuaContender> contenders{
        {"luaL_loadbuffer", [&](std::string_view text) { return compiles(lua.get(), text); }},
        {"pegvm recognise", [&](std::string_view text) { return !!parser.recognize(text); }, 1},
        {"pegvm lossless tree", [&](std::string_view text) { return !!parser.parse_tree(text); }, 0.5},
        {"pegvm AST", [&](std::string_view text) { return !!parser.parse_value(text); }},
    };
    for (const LuaContender& contender : contenders)
        for (const Input& input : inputs)
            if (!contender.accepts(input.text) || contender.accepts(input.text + "\n)"))
                throw std::runtime_error(input.name + ": \"" + contender.name +
                                         "\" rejects it, or accepts it with an error added");
    announce("Lua", fmt::format("All parsers agree on {} files.", inputs.size()));
    if (!settings.check_only)
        report_corpus_speed(contenders, inputs);
}

} // namespace pegvm::bench
