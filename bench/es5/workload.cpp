#include "bench/contenders/pegvm.hpp"
#include "bench/contenders/resident.hpp"
#include "bench/contenders/tree_sitter.hpp"
#include "bench/es5/es5.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/harness/page.hpp"
#include "bench/harness/table.hpp"
#include "bench/harness/timing.hpp"

#include <fmt/format.h>
#include <pegvm/pegvm.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <sstream>

namespace pegvm::bench {
namespace {

// Each takes many seconds.
constexpr int peer_runs = 3;

struct PeerFigures {
    double load_seconds = INFINITY;
    double match_seconds = INFINITY;
    double peak_bytes = INFINITY;
};

// The best of each figure. Throws if ohm-js rejects the text.
PeerFigures run_ohm_js(const std::string& text, int runs) {
    const TemporaryFile input(text);
    PeerFigures best;
    for (int run = 0; run < runs; ++run) {
        const Process process =
            run_process(fmt::format("node {} {} {}", shell_word(PEGVM_SOURCE_DIR "/bench/es5/ohm.mjs"),
                                    shell_word(es5_path), shell_word(input.path())));
        double load = 0, match = 0;
        if (!(std::istringstream(process.output) >> load >> match))
            throw std::runtime_error("ohm-js gave no timings");
        best = {std::min(best.load_seconds, load), std::min(best.match_seconds, match),
                std::min(best.peak_bytes, process.peak_bytes)};
    }
    return best;
}

Contender oxc() {
    const std::string node = PEGVM_CONDA_PEERS "/bin/node";
    return std::filesystem::exists(node)
               ? resident_contender("oxc", node, PEGVM_SOURCE_DIR "/bench/oxc/oxc.mjs")
               : Contender{"oxc"};
}

Parser load_es5(Engine engine) {
    return Parser(compile_file(es5_path, {.grammar = "ES5"}), {.engine = engine});
}

void report_precompiled() {
    const TemporaryFile file(precompile(read_source(es5_path), {.grammar = "ES5"}));
    std::map<std::string, double> seconds = time_jobs({
        {"compile", {[] { return !!load_es5(Engine::interpreter).recognize(""); }}},
        {"load", {[&] { return !!Parser(compile_file(file.path())).recognize(""); }}},
    });
    if (seconds.size() == 2)
        print_table({{"To the end of a first parse", "ms", "Times as fast", "target"},
                     {"From es5.ohm", fmt::format("{:.2f}", seconds["compile"] * 1e3)},
                     with_ratio({"From es5.pegc", fmt::format("{:.2f}", seconds["load"] * 1e3)},
                                seconds["compile"] / seconds["load"], 10)});
    const auto size_row = [](const std::string& name, const std::string& path) {
        return Row{name, std::to_string(std::filesystem::file_size(path) / 1000)};
    };
    print_table({{"Size", "KB"},
                 size_row("es5.pegc", file.path()),
                 size_row("`examples/run_precompiled.cpp`, stripped, with AsmJit if the build has it",
                          PEGVM_VM_ONLY)});
}

void report(Parser& parser, const Input& input, const PeerFigures& peer) {
    Parser interpreter = load_es5(Engine::interpreter);
    const std::map<std::string, double> seconds = time_jobs({
        {"interpreter recognise", {[&] { return !!interpreter.recognize(input.text); }}},
        {"native recognise", {[&] { return !!parser.recognize(input.text); }}},
        // Code is made by the first parse.
        {"interpreter load", {[] { return !!load_es5(Engine::interpreter).recognize(""); }}},
        {"native load", {[] { return !!load_es5(Engine::native).recognize(""); }}},
    });
    std::vector<Row> rows{{input.name, "pegvm", "ohm-js", "ohm-js / pegvm", "target"}};
    const auto add = [&](const std::string& title, double own, double theirs, double target) {
        rows.push_back(with_ratio({title, fmt::format("{:.1f}", own), fmt::format("{:.0f}", theirs)},
                                  theirs / own, target));
    };
    const auto add_time = [&](const std::string& job, double theirs, double target) {
        if (const auto own = seconds.find(job); own != seconds.end()) {
            add(job + ", ms", own->second * 1e3, theirs * 1e3, target);
            score("ES5: " + job + " / ohm-js", theirs / own->second);
        }
    };
    add_time("interpreter recognise", peer.match_seconds, 200);
    add_time("native recognise", peer.match_seconds, 1500);
    add_time("interpreter load", peer.load_seconds, 10);
    add_time("native load", peer.load_seconds, 0);
    add("peak memory with the tree, MB",
        peak_bytes_to_print(es5_path, input.text, "--grammar ES5 --output cst") / 1e6, peer.peak_bytes / 1e6,
        10);
    print_table(rows);
    report_growth(parser, input.text, es5_path, "--grammar ES5");
    report_precompiled();
}

} // namespace

void run_es5(const Settings& settings) {
    Parser parser = load_es5(Engine::native);
    for (const Input& input :
         read_inputs(settings.files.empty() ? std::vector<std::string>{jquery_path} : settings.files)) {
        if (!parser.recognize(input.text) || !parser.parse_tree(input.text) ||
            parser.recognize(input.text + "\n)"))
            throw std::runtime_error(input.name + ": pegvm rejects it, or accepts it with an error added");
        const PeerFigures peer = run_ohm_js(input.text, settings.check_only ? 1 : peer_runs);
        announce("ES5", "pegvm and ohm-js both accept " + input.name + ".");
        if (!settings.check_only)
            report(parser, input, peer);
    }
    const Program whole = compile_file(es5_path, {.grammar = "ES5"});
    const Program shaped = compile_file(
        es5_path, {.grammar = "ES5", .keep = {"[A-Z]*", "identifier", "literal"}, .collapse = true});
    run_workload(
        {.name = "ES5 trees",
         .generate = [] { return read_inputs({jquery_path}); },
         .enlarge = ten_times_over,
         .spoil = [](const std::string& text) { return text + "\n)"; },
         .contenders = {pegvm_walking_tree("interpreter tree", whole, interpreted),
                        pegvm_walking_tree("native tree", whole, native),
                        pegvm_walking_tree("interpreter shaped tree", shaped, interpreted),
                        pegvm_walking_tree("native shaped tree", shaped, native),
                        tree_sitter(TreeSitterLanguage::javascript),
                        resident_contender("acorn", "node", PEGVM_SOURCE_DIR "/bench/es5/acorn.mjs"), oxc()},
         .comparisons = {{"interpreter tree", "tree-sitter"},
                         {"native tree", "tree-sitter", 3},
                         {"native tree", "acorn"},
                         {"interpreter shaped tree", "acorn"},
                         {"native shaped tree", "acorn", 2},
                         {"native shaped tree", "oxc", 0.6}}},
        settings);
}

} // namespace pegvm::bench
