// A case is a grammar and an input. Trees, values and errors must be the same with the passes on and off.

#include "compiler/load.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <random>

using namespace pegvm;
namespace json = boost::json;

namespace {

// Every member of Passes is a switch, so this also covers those that are added later.
compiler::Passes passes_from(std::size_t bits) {
    std::array<bool, sizeof(compiler::Passes)> switches{};
    for (std::size_t i = 0; i < switches.size(); ++i)
        switches[i] = (bits >> i & 1) != 0;
    return std::bit_cast<compiler::Passes>(switches);
}

// The values below `parent` that stand where a grammar node can.
void collect_nodes(json::value& parent, bool members_are_nodes, std::vector<json::value*>& nodes) {
    const auto collect = [&](json::value& node) {
        nodes.push_back(&node);
        collect_nodes(node, false, nodes);
    };
    if (parent.is_array())
        std::for_each(parent.get_array().begin(), parent.get_array().end(), collect);
    if (!parent.is_object())
        return;
    constexpr std::string_view node_keys[] = {"l",     "and",    "not",   "opt",    "sep",
                                              "match", "except", "token", "operand"};
    for (json::key_value_pair& member : parent.get_object()) {
        const std::string_view key = member.key();
        if (members_are_nodes || std::count(std::begin(node_keys), std::end(node_keys), key) != 0)
            collect(member.value());
        else if (key == "cst" || key == "p" || key == "u")
            collect_nodes(member.value(), key == "cst", nodes);
    }
}

// Replaces one node with another, or with a combination of the two. Changing bytes seldom leaves a grammar
// valid.
std::string recombined(std::string_view grammar, std::minstd_rand& random) {
    boost::system::error_code error;
    json::value root =
        json::parse(grammar, error, {}, {.allow_comments = true, .allow_trailing_commas = true});
    std::vector<json::value*> nodes;
    collect_nodes(root, false, nodes);
    if (nodes.empty())
        return std::string(grammar);
    json::value& target = *nodes[random() % nodes.size()];
    const json::value& donor = *nodes[random() % nodes.size()];
    const auto keyed = [](const char* key, const json::value& value) {
        return json::value(json::object{{key, value}});
    };
    const auto pair = [](const json::value& first, const json::value& second) {
        json::array both;
        both.push_back(first);
        both.push_back(second);
        return json::value(both);
    };
    const json::value replacements[] = {donor,
                                        pair(target, donor),
                                        pair(donor, target),
                                        keyed("u", pair(target, donor)),
                                        keyed("u", pair(donor, target)),
                                        keyed("l", target),
                                        keyed("opt", target),
                                        keyed("token", target),
                                        pair(keyed("not", donor), target),
                                        pair(keyed("and", donor), target),
                                        json::object{{"l", target}, {"sep", donor}, {"min", random() % 3}},
                                        json::object{{"match", target}, {"except", donor}}};
    target = replacements[random() % std::size(replacements)];
    return json::serialize(root);
}

} // namespace

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
    std::minstd_rand random(seed);
    std::string_view input = fuzz::as_text(data, size);
    const std::string_view grammar = fuzz::take_part(input);
    const std::size_t input_start = size - input.size();
    const auto kind = random() % 4;
    if (kind <= 1 && input_start < max_size)
        return input_start + LLVMFuzzerMutate(data + input_start, input.size(), max_size - input_start);
    if (kind == 2) {
        const std::string mutant = recombined(grammar, random) + '\0' + std::string(input);
        if (mutant.size() <= max_size)
            return std::copy(mutant.begin(), mutant.end(), data) - data;
    }
    return LLVMFuzzerMutate(data, size, max_size);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::string_view input = fuzz::as_text(data, size);
    const std::string_view text = fuzz::take_part(input);
    compiler::ir::Grammar grammar;
    try {
        grammar = compiler::load("", text, {}).grammar;
    } catch (const GrammarError&) {
        return 0;
    }
    const std::size_t hash = std::hash<std::string_view>()(fuzz::as_text(data, size));
    const bool prefix = hash % 2 == 0;
    const std::optional<std::string> optimised =
        fuzz::observe(compiler::make_program(grammar), input, prefix);
    // Half of the cases have every pass off, and the others some of them.
    const compiler::Passes fewer = passes_from(hash / 2 % 2 == 0 ? 0 : hash / 4);
    if (const auto plain =
            optimised ? fuzz::observe(compiler::make_program(grammar, fewer), input, prefix) : std::nullopt)
        fuzz::require_same("results with all passes and with fewer", *optimised, *plain);
    return 0;
}
