#include "vm/recovery/boundaries.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// All white space but the line feed, which is a token of its own.
constexpr std::string_view spaces = Alphabet::white_space.substr(0, Alphabet::white_space.find('\n'));
constexpr std::size_t longest_string = 4096;

bool is_word_byte(char character) {
    const auto byte = static_cast<std::uint8_t>(character);
    return byte >= 0x80 || byte == '_' || (byte >= '0' && byte <= '9') ||
           ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

bool is_space(char character) {
    return spaces.find(character) != std::string_view::npos;
}

// Just past the opening quote if the line has no closing one.
std::size_t string_end(std::string_view input, std::size_t start) {
    const std::size_t limit = std::min(input.size(), start + longest_string);
    for (std::size_t at = start + 1; at < limit && input[at] != '\n'; at += input[at] == '\\' ? 2 : 1)
        if (input[at] == input[start])
            return at + 1;
    return start + 1;
}

} // namespace

std::size_t rough_token_end(std::string_view input, std::size_t offset) {
    const char first = input[offset];
    if (first == '"' || first == '\'')
        return string_end(input, offset);
    const auto continues = is_space(first) ? is_space : is_word_byte;
    if (!continues(first))
        return offset + 1;
    return static_cast<std::size_t>(std::find_if_not(input.begin() + offset, input.end(), continues) -
                                    input.begin());
}

int count_rough_tokens(std::string_view input, std::size_t from, std::size_t to, int most) {
    int count = 0;
    // Most grammars skip line endings, so a line ending counts only if there is no other token.
    bool line_ended = false;
    for (; from < to && count < most; from = rough_token_end(input, from)) {
        line_ended = line_ended || input[from] == '\n';
        count += is_space(input[from]) || input[from] == '\n' ? 0 : 1;
    }
    return count == 0 && line_ended ? 1 : count;
}

bool is_beside_separator(std::string_view input, std::size_t offset) {
    const std::size_t after = input.find_first_not_of(spaces, offset);
    const std::size_t before = input.substr(0, offset).find_last_not_of(spaces);
    const auto is_one_of = [&](std::size_t at, std::string_view set) {
        return at != std::string_view::npos && set.find(input[at]) != std::string_view::npos;
    };
    return is_one_of(after, ",;\n)]}") || is_one_of(before, ";\n");
}

bool is_inside_word(std::string_view input, std::size_t offset) {
    return offset > 0 && offset < input.size() && is_word_byte(input[offset - 1]) &&
           is_word_byte(input[offset]);
}

void Boundaries::take_token() {
    const std::string_view rest = input_.substr(at_);
    std::size_t end = rough_token_end(input_, at_);
    const auto starts_with = [&](std::string_view text) {
        return rest.starts_with(text) && !is_inside_word(input_, at_ + text.size());
    };
    if (!open_.empty() && starts_with(open_.back().closer)) {
        end = at_ + open_.back().closer.size();
        open_.pop_back();
    } else if (const auto pair = std::ranges::find_if(*delimiters_, starts_with, &Delimiters::open);
               pair != delimiters_->end()) {
        end = at_ + pair->open.size();
        open_.push_back({pair->close, end});
    } else if (!open_.empty() && std::ranges::any_of(*delimiters_, starts_with, &Delimiters::close)) {
        // The innermost opener was never closed, so it is just part of the damage.
        end = at_;
        open_.pop_back();
    }
    *work_ += 1 + (end - at_) / 16;
    at_ = end;
}

std::size_t Boundaries::next(std::size_t floor) {
    while (at_ < input_.size()) {
        take_token();
        if (at_ == input_.size() && !open_.empty()) {
            // Nothing closes the outermost opener. The scan goes on from just after it, and ignores all
            // delimiters from then on, which keeps the time linear.
            static const std::vector<Delimiters> none;
            at_ = open_.front().end;
            open_.clear();
            delimiters_ = &none;
        }
        if (open_.empty() && at_ > floor)
            return at_;
    }
    return input_.size();
}

} // namespace pegvm::vm
