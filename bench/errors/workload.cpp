#include "bench/errors/errors.hpp"

#include "bench/contenders/pegvm.hpp"
#include "bench/es5/es5.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"
#include "bench/json/json.hpp"
#include "bench/lua/lua.hpp"

#include <pegvm/pegvm.hpp>

#include <fmt/format.h>

#include <deque>
#include <random>

namespace pegvm::bench {
namespace {

constexpr double dearest_rejection = 3;

struct Fault {
    std::string name;
    Program program;
    std::string good;
    std::string bad;
};

Fault unknown_keyword() {
    constexpr unsigned keywords = 2000;
    std::string choice, text;
    for (unsigned index = 0; index < keywords; ++index)
        choice += fmt::format("\"w{} \",", index);
    for (std::minstd_rand random; text.size() < 1'000'000;)
        text += fmt::format("w{} ", random() % keywords);
    return {"2,000 keywords, and an unknown one",
            compile(R"({"start": "S", "cst": {"S": {"l": {"u": [)" + choice + "]}}}}"), text, text + "x"};
}

std::vector<Fault> faults() {
    const Program json = compile_file(PEGVM_SOURCE_DIR "/grammars/json.json");
    const std::string records = "[" + generate_json().at(1).text, lua = lua_chunk(),
                      script = read_file(jquery_path);
    return {unknown_keyword(),
            {"JSON, and a bad escape", json, records + R"(, "a\n"])", records + R"(, "a\?"])"},
            {"JSON, and no last bracket", json, records + "]", records},
            {"Lua, and no last `end`", compile_file(PEGVM_SOURCE_DIR "/grammars/lua.json"),
             "do " + lua + " end", "do " + lua},
            {"ES5, and a stray bracket", compile_file(es5_path, {.grammar = "ES5"}), script, script + ")"}};
}

} // namespace

void run_errors(const Settings& settings) {
    const std::vector<Fault> all = faults();
    std::deque<Parser> parsers;
    std::map<std::string, Job> jobs;
    const std::pair<std::string, ParseOptions> engines[] = {{"interpreter", interpreted}, {"native", native}};
    for (const Fault& fault : all) {
        for (const auto& [engine, options] : engines) {
            Parser& parser = parsers.emplace_back(fault.program, options);
            if (!parser.recognize(fault.good) || parser.recognize(fault.bad).status != Status::rejected)
                throw std::runtime_error(fault.name + ": the verdict is wrong");
            jobs[engine + " accepts " + fault.name].parse = [&] { return !!parser.recognize(fault.good); };
            jobs[engine + " rejects " + fault.name].parse = [&] { return !!parser.recognize(fault.bad); };
        }
    }
    announce("Errors", "Each text is accepted, and rejected with its error near the end.");
    if (settings.check_only)
        return;
    std::map<std::string, double> seconds = time_jobs(jobs);
    std::vector<Row> rows{
        {"Time to reject, with notes / time to recognise", "interpreter", "native", "target"}};
    for (const Fault& fault : all) {
        Row& row = rows.emplace_back(Row{fault.name});
        double worst = 0;
        for (const auto& [engine, options] : engines) {
            const double ratio =
                seconds[engine + " rejects " + fault.name] / seconds[engine + " accepts " + fault.name];
            row.push_back(fmt::format("{:.2f}", ratio));
            worst = std::max(worst, ratio);
        }
        row.push_back(verdict(fmt::format("<= {}", dearest_rejection), worst <= dearest_rejection));
    }
    print_table(rows);
}

} // namespace pegvm::bench
