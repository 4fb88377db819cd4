#include "compiler/json/document.hpp"

#include "vm/text/utf8.hpp"
#include "vm/value/read_real.hpp"

#include <boost/json/basic_parser_impl.hpp>

#include <algorithm>
#include <utility>

namespace pegvm::compiler {
namespace {

// The text with its comments replaced by spaces, so that offsets do not change. Boost.JSON 1.81 overlooks a
// comment's end that is written `**/`, and takes only LF for the end of a line. An unclosed comment is left
// in place for Boost.JSON to reject.
std::string without_comments(std::string_view text) {
    std::string plain(text);
    bool in_string = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::string_view pair = text.substr(at, 2);
        if (text[at] == '"') {
            in_string = !in_string;
        } else if (in_string) {
            at += text[at] == '\\' ? 1 : 0;
        } else if (pair == "//" || pair == "/*") {
            const bool is_block = pair == "/*";
            const std::size_t close = is_block ? text.find("*/", at + 2) : text.find_first_of("\r\n", at);
            if (is_block && close == std::string_view::npos)
                break;
            const std::size_t end = is_block ? close + 2 : std::min(close, text.size());
            std::fill(plain.data() + at, plain.data() + end, ' ');
            at = end - 1;
        }
    }
    return plain;
}

// Boost.JSON reports tokens without their offsets. This walks the text that it has accepted, in step with it.
class TokenLocator {
public:
    explicit TokenLocator(std::string_view text) : text_(text) {}

    // The next bracket, key or scalar.
    std::string_view next() {
        at_ = text_.find_first_not_of(",: \t\r\n", at_);
        const std::size_t start = at_;
        if (text_[at_] == '"') {
            for (++at_; text_[at_] != '"'; ++at_)
                at_ += text_[at_] == '\\' ? 1 : 0;
            ++at_;
        } else {
            at_ = std::max(start + 1, find_or_end(text_.find_first_of("{}[], \t\r\n", at_)));
        }
        return text_.substr(start, at_ - start);
    }

private:
    std::size_t find_or_end(std::size_t found) const { return std::min(found, text_.size()); }

    std::string_view text_;
    std::size_t at_ = 0;
};

// The handler that boost::json::basic_parser calls.
class DocumentBuilder {
    using Code = boost::system::error_code;
    using Text = boost::json::string_view;

public:
    static constexpr std::size_t max_object_size = SIZE_MAX, max_array_size = SIZE_MAX;
    static constexpr std::size_t max_key_size = SIZE_MAX, max_string_size = SIZE_MAX;

    DocumentBuilder(std::string_view text, std::uint32_t file) : text_(text), tokens_(text), file_(file) {}

    JsonValue root;

    bool on_document_begin(Code&) { return true; }
    bool on_document_end(Code&) { return true; }
    bool on_comment_part(Text, Code&) { return true; }
    bool on_comment(Text, Code&) { return true; }
    bool on_number_part(Text, Code&) { return true; }
    bool on_array_begin(Code&) { return open(JsonValue::Array()); }
    bool on_object_begin(Code&) { return open(JsonValue::Object()); }
    bool on_array_end(std::size_t, Code&) { return close(); }
    bool on_object_end(std::size_t, Code&) { return close(); }
    bool on_null(Code&) { return add({locate_next(), nullptr}); }
    bool on_bool(bool value, Code&) { return add({locate_next(), value}); }
    bool on_int64(std::int64_t value, Text, Code&) { return add({locate_next(), value}); }
    bool on_uint64(std::uint64_t value, Text, Code&) { return add({locate_next(), value}); }
    bool on_double(double value, Text, Code&) {
        // Boost.JSON 1.81 does not always round to the nearest double.
        const std::string_view token = tokens_.next();
        vm::read_real(token.data(), token.data() + token.size(), value);
        return add({locate(token), value});
    }
    bool on_string_part(Text part, std::size_t, Code&) {
        pending_.append(part.data(), part.size());
        return true;
    }
    bool on_key_part(Text part, std::size_t size, Code& code) { return on_string_part(part, size, code); }
    bool on_string(Text last, std::size_t, Code&) { return add({locate_next(), finish_string(last)}); }
    bool on_key(Text last, std::size_t, Code&) {
        std::get<JsonValue::Object>(open_.back().data).push_back({locate_next(), finish_string(last), {}});
        return true;
    }

private:
    Location locate(std::string_view token) const {
        return {file_, static_cast<std::uint32_t>(token.data() - text_.data())};
    }
    Location locate_next() { return locate(tokens_.next()); }

    std::string finish_string(Text last) {
        pending_.append(last.data(), last.size());
        return std::exchange(pending_, {});
    }

    template <class Container>
    bool open(Container container) {
        open_.push_back({locate_next(), std::move(container)});
        return true;
    }

    bool close() {
        tokens_.next();
        JsonValue closed = std::move(open_.back());
        open_.pop_back();
        return add(std::move(closed));
    }

    // Inlined at -O3, GCC 12 wrongly warns that the unused alternatives of the variant are read.
    [[gnu::noinline]] bool add(JsonValue value) {
        if (open_.empty())
            root = std::move(value);
        else if (auto* array = std::get_if<JsonValue::Array>(&open_.back().data))
            array->push_back(std::move(value));
        else
            std::get<JsonValue::Object>(open_.back().data).back().value = std::move(value);
        return true;
    }

    std::string_view text_;
    TokenLocator tokens_;
    std::uint32_t file_;
    std::vector<JsonValue> open_;
    std::string pending_;
};

std::string explain(const boost::system::error_code& code, std::string_view text, std::size_t offset) {
    if (code == boost::json::error::too_deep)
        return "the grammar is nested more than " + std::to_string(max_nesting) +
               " levels deep; move inner parts to rules of their own";
    if (text.find_first_not_of(" \t\r\n") == std::string_view::npos)
        return "the file is empty";
    if (offset >= text.size())
        return "invalid JSON: the file ends before its value does";
    if (text.substr(offset, 2) == "/*" && text.find("*/", offset + 2) == std::string_view::npos)
        return R"(invalid JSON: this comment is not closed by "*/")";
    if (code == boost::json::error::extra_data)
        return "invalid JSON: there is more text after the value";
    if (offset > 0 && (text[offset] == '\\' || text[offset - 1] == '\\'))
        return "invalid JSON: unknown escape; a backslash in a string is written twice, as in \"/\\\\d+/\"";
    if (code != boost::json::error::syntax)
        return "invalid JSON: " + code.message();
    return "invalid JSON: unexpected " + quote(vm::first_character(text.substr(offset)));
}

} // namespace

const JsonValue* JsonValue::find(std::string_view key) const {
    const JsonValue* found = nullptr;
    if (const Object* members = as<Object>())
        for (const JsonMember& member : *members)
            if (member.key == key)
                found = &member.value;
    return found;
}

std::string_view JsonValue::kind_name() const {
    constexpr std::string_view names[] = {"null",     "a boolean", "a number", "a number",
                                          "a number", "a string",  "an array", "an object"};
    return names[data.index()];
}

std::optional<JsonValue> read_json(std::string_view text, std::uint32_t file, Problems& problems) {
    boost::json::parse_options options;
    options.allow_trailing_commas = true;
    options.max_depth = max_nesting;
    const std::string plain = without_comments(text);
    boost::json::basic_parser<DocumentBuilder> parser(options, plain, file);
    boost::system::error_code code;
    const std::size_t read = parser.write_some(false, plain.data(), plain.size(), code);
    if (!code && read < plain.size())
        code = boost::json::error::extra_data;
    if (!code)
        return std::move(parser.handler().root);
    const std::size_t offset = std::min(read, text.size());
    problems.error({file, static_cast<std::uint32_t>(offset)}, explain(code, text, offset));
    return std::nullopt;
}

} // namespace pegvm::compiler
