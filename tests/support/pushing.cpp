#include "tests/support/pushing.hpp"

namespace pegvm::test {

std::string in_full(const Error& error) {
    const auto show = [](const auto& place) {
        return std::to_string(place.offset) + " " + std::to_string(place.line) + ":" +
               std::to_string(place.column) + " " + place.message + " [" + place.text_before + "^" +
               place.text_after + "]";
    };
    std::string text = show(error);
    for (const Error::Note& note : error.notes)
        text += "; " + show(note);
    return text;
}

std::vector<std::string> drain(PushParser& parser) {
    std::vector<std::string> all;
    for (;;) {
        const ValueResult result = parser.parse_value();
        if (result.status == Status::needs_more || result.status == Status::ended)
            return all;
        if (result)
            all.push_back(to_json(result.value));
        for (const Error& error : result.errors)
            all.push_back("!" + in_full(error));
    }
}

std::vector<std::string> push(const Program& program, Split split, std::string_view input, std::size_t piece,
                              const ParseOptions& options) {
    PushParser parser(program, split, options);
    std::vector<std::string> all;
    for (bool is_finished = false; !is_finished; input.remove_prefix(std::min(piece, input.size()))) {
        is_finished = input.empty();
        if (is_finished)
            parser.finish();
        else
            parser.feed(input.substr(0, piece));
        for (std::string& item : drain(parser))
            all.push_back(std::move(item));
    }
    return all;
}

} // namespace pegvm::test
