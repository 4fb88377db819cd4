#include "bench/contenders/pegvm.hpp"
#include "bench/contenders/resident.hpp"
#include "bench/harness/files.hpp"
#include "bench/harness/memory.hpp"
#include "bench/json/json.hpp"
#include "bench/pest/pest.hpp"
#include "bench/toml/toml.hpp"

#include <fmt/format.h>
#include <pegvm/pegvm.hpp>

namespace pegvm::bench {
namespace {

// As the peer lists its pairs.
std::string listing_of(const Program& program, const ParseOptions& options, const std::string& text) {
    Parser parser(program, options);
    Cursor cursor(parser.parse_tree(text).root);
    std::string listing;
    do {
        const Node node = cursor.node();
        listing += fmt::format("{} {} {}\n", node.type(), node.pos(), node.end());
    } while (cursor.goto_next());
    return listing;
}

Contender with_listing(Contender contender, std::function<std::string(const std::string& text)> list) {
    contender.scaled = false;
    contender.prepare = [prepare = contender.prepare, list = std::move(list)](const std::string& text) {
        return Job{prepare(text).parse, [list, &text] { return Digest::of_string(list(text)); }};
    };
    return contender;
}

void run_language(std::string title, const std::string& language, std::vector<Input> (*generate)(),
                  const Settings& settings) {
    const Program program = compile_file(PEGVM_SOURCE_DIR "/bench/pest/" + language + ".pest");
    const auto on_engine = [&](const std::string& name, const ParseOptions& options) {
        return with_listing(pegvm_walking_tree(name, program, options),
                            [&](const std::string& text) { return listing_of(program, options, text); });
    };
    const Contender peer = with_listing(
        resident_contender("pest_derive", PEGVM_PEST_PEER, language), [&](const std::string& text) {
            const TemporaryFile file(text);
            return run_process(fmt::format("{} {} {} list", shell_word(PEGVM_PEST_PEER), language,
                                           shell_word(file.path())))
                .output;
        });
    run_workload(
        {.name = std::move(title),
         .generate = generate,
         .spoil = [](const std::string& text) { return text + "\n]"; },
         .contenders = {on_engine("interpreter tree", interpreted), on_engine("native tree", native), peer},
         .comparisons = {{"interpreter tree", "pest_derive"}, {"native tree", "pest_derive", 5}}},
        settings);
}

} // namespace

void run_pest_json(const Settings& settings) {
    run_language("JSON in pest's notation", "json", generate_json, settings);
}

void run_pest_toml(const Settings& settings) {
    run_language("TOML in pest's notation", "toml", generate_toml, settings);
}

} // namespace pegvm::bench
