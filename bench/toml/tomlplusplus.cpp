#include "bench/toml/toml.hpp"

#include <toml++/toml.h>

#include <cmath>
#include <memory>
#include <sstream>

namespace pegvm::bench {
namespace {

Digest digest_of_toml(const toml::node& node) {
    if (const toml::array* array = node.as_array()) {
        std::vector<Digest> items;
        for (const toml::node& item : *array)
            items.push_back(digest_of_toml(item));
        return Digest::of_array(items);
    }
    if (const toml::table* table = node.as_table()) {
        std::map<std::string, Digest> members;
        for (const auto& [key, value] : *table)
            members[std::string(key.str())] = digest_of_toml(value);
        return Digest::of_object(members);
    }
    if (const auto* text = node.as_string())
        return Digest::of_string(text->get());
    if (const auto* truth = node.as_boolean())
        return Digest::of_boolean(truth->get());
    if (const auto* integer = node.as_integer())
        return Digest::of_number(static_cast<double>(integer->get()));
    if (const auto* real = node.as_floating_point(); real != nullptr && std::isfinite(real->get()))
        return Digest::of_number(real->get());
    // pegvm keeps a date as written, so the two agree only on those that are spelt as toml++ prints them.
    std::ostringstream spelling;
    spelling << toml::toml_formatter(node);
    return Digest::of_string(spelling.str());
}

} // namespace

Job tomlplusplus_parse(const std::string& text) {
    const auto document = std::make_shared<toml::table>();
    const auto parse = [document, &text] {
        try {
            *document = toml::parse(text);
            return true;
        } catch (const toml::parse_error&) {
            return false;
        }
    };
    return {.parse = parse, .digest = [document] { return digest_of_toml(*document); }};
}

} // namespace pegvm::bench
