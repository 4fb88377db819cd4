#include "compiler/regex/words.hpp"

#include <algorithm>

namespace pegvm::compiler::regex {

bool is_word_byte(char byte) {
    return static_cast<unsigned char>(byte) >= 0x80 || byte == '_' || (byte >= '0' && byte <= '9') ||
           ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

std::vector<std::string> words_of(std::string_view written) {
    const std::size_t slash = written.rfind('/');
    std::string_view rest = written.substr(1, slash - 1);
    const auto take = [&](std::string_view text) {
        const bool found = rest.starts_with(text);
        rest.remove_prefix(found ? text.size() : 0);
        return found;
    };
    // Consumes a test for the end of a word, and tells whether there was one.
    const auto take_boundary = [&] {
        const std::size_t end = rest.find(')');
        return take("\\b") ||
               (rest.starts_with("(?!") && end != std::string_view::npos && take(rest.substr(0, end + 1)));
    };
    take("^");
    take("\\b");
    const bool grouped = take("(?:") || take("(");
    std::vector<std::string> words;
    bool is_bounded = written.find('i', slash) != std::string_view::npos;
    do {
        words.emplace_back(rest.begin(), std::ranges::find_if_not(rest, is_word_byte));
        if (words.back().empty())
            return {};
        take(words.back());
        is_bounded = take_boundary() || is_bounded;
    } while (take("|"));
    if (grouped && !take(")"))
        return {};
    is_bounded = take_boundary() || is_bounded;
    return rest.empty() && is_bounded ? words : std::vector<std::string>();
}

} // namespace pegvm::compiler::regex
