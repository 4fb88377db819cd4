#include "bench/json/json.hpp"

#include <boost/json/monotonic_resource.hpp>
#include <boost/json/parser.hpp>

#include <memory>
#include <optional>

namespace pegvm::bench {
namespace {

namespace json = boost::json;

Digest digest_of(const json::value& value) {
    if (const json::array* array = value.if_array()) {
        std::vector<Digest> items;
        for (const json::value& item : *array)
            items.push_back(digest_of(item));
        return Digest::of_array(items);
    }
    if (const json::object* object = value.if_object()) {
        std::map<std::string, Digest> members;
        for (const json::key_value_pair& member : *object)
            members[member.key()] = digest_of(member.value());
        return Digest::of_object(members);
    }
    if (value.is_string())
        return Digest::of_string(value.get_string());
    if (value.is_number())
        return Digest::of_number(value.to_number<double>());
    return value.is_null() ? Digest() : Digest::of_boolean(value.get_bool());
}

// The parser and the resource's first buffer are reused, so a parse of usual data allocates nothing.
class BoostParser {
public:
    explicit BoostParser(const std::string& text) : text_(text), buffer_(8 * text.size() + 1024) {}

    bool parse() {
        value_.reset();
        parser_.reset(&resource_);
        resource_.release();
        boost::system::error_code error;
        parser_.write(text_, error);
        if (!error)
            value_.emplace(parser_.release());
        return !error;
    }
    Digest digest() const { return digest_of(value_.value()); }

private:
    const std::string& text_;
    std::vector<unsigned char> buffer_;
    json::monotonic_resource resource_{buffer_.data(), buffer_.size()};
    json::parser parser_{{}, {.max_depth = 1024}};
    std::optional<json::value> value_;
};

} // namespace

Job boost_parse_json(const std::string& text) {
    const auto parser = std::make_shared<BoostParser>(text);
    return {.parse = [parser] { return parser->parse(); }, .digest = [parser] { return parser->digest(); }};
}

} // namespace pegvm::bench
