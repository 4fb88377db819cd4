#include "bench/json/json.hpp"

#include <simdjson.h>

#include <memory>

namespace pegvm::bench {
namespace {

namespace dom = simdjson::dom;

Digest digest_of(dom::element element) {
    if (element.is_array()) {
        std::vector<Digest> items;
        for (const dom::element item : dom::array(element))
            items.push_back(digest_of(item));
        return Digest::of_array(items);
    }
    if (element.is_object()) {
        std::map<std::string, Digest> members;
        for (const dom::key_value_pair member : dom::object(element))
            members[std::string(member.key)] = digest_of(member.value);
        return Digest::of_object(members);
    }
    if (element.is_string())
        return Digest::of_string(std::string_view(element));
    if (element.is_number())
        return Digest::of_number(static_cast<double>(element));
    return element.is_null() ? Digest() : Digest::of_boolean(static_cast<bool>(element));
}

// The DOM interface, since On Demand checks only what is visited. The text is padded ahead of the timing.
struct SimdjsonParser {
    simdjson::padded_string text;
    dom::parser parser;
    dom::element root;
};

Job simdjson_parse_json(const std::string& text) {
    const auto state = std::make_shared<SimdjsonParser>();
    state->text = simdjson::padded_string(text);
    return {
        .parse = [state] { return state->parser.parse(state->text).get(state->root) == simdjson::SUCCESS; },
        .digest = [state] { return digest_of(state->root); }};
}

} // namespace

Contender simdjson_dom() {
    // Debian's older version is slower, so a comparison with it would flatter.
    return {"simdjson DOM", simdjson::SIMDJSON_VERSION_MAJOR >= 4 ? simdjson_parse_json : nullptr};
}

} // namespace pegvm::bench
