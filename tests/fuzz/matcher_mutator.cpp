// Changes the matcher fuzzer's cases by their structure, since changing bytes seldom leaves a grammar valid.

#include "tests/fuzz/fuzz.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include <algorithm>
#include <random>

using namespace pegvm;
namespace json = boost::json;

namespace {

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

// For the notations that are text. Replaces one word with another, or with a combination of the two.
std::string respelt(std::string_view grammar, std::minstd_rand& random) {
    constexpr std::string_view spaces = " \t\r\n";
    const auto any_word = [&] {
        const std::size_t start = grammar.find_last_of(spaces, random() % (grammar.size() + 1)) + 1;
        return grammar.substr(start, grammar.find_first_of(spaces, start) - start);
    };
    const std::string_view place = any_word();
    const std::string target(place), donor(any_word());
    // Each notation has its own signs, and the coverage rewards those that suit it.
    constexpr const char* infixes[] = {" ", " ~ ", " | ", " / "};
    constexpr const char* prefixes[] = {"!", "~", "&"};
    constexpr const char* suffixes[] = {"*", "+", "?"};
    const std::string replacements[] = {donor,
                                        "(" + target + infixes[random() % std::size(infixes)] + donor + ")",
                                        prefixes[random() % std::size(prefixes)] + target,
                                        "(" + target + suffixes[random() % std::size(suffixes)] + ")"};
    return std::string(grammar).replace(static_cast<std::size_t>(place.data() - grammar.data()), place.size(),
                                        replacements[random() % std::size(replacements)]);
}

// Replaces one node with another, or with a combination of the two.
std::string recombined(std::string_view grammar, std::minstd_rand& random) {
    boost::system::error_code error;
    json::value root =
        json::parse(grammar, error, {}, {.allow_comments = true, .allow_trailing_commas = true});
    std::vector<json::value*> nodes;
    collect_nodes(root, false, nodes);
    if (nodes.empty())
        return respelt(grammar, random);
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
