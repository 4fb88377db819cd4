#include "vm/errors/mismatch.hpp"

#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// Nothing for a text that recovery has patched.
std::optional<std::string> quoted_text(std::string_view text, Alphabet alphabet) {
    constexpr std::size_t longest_shown = 60;
    if (!alphabet.is_bytes && text.find(static_cast<char>(patch_byte)) != std::string_view::npos)
        return std::nullopt;
    std::size_t shown = std::min(text.size(), longest_shown);
    while (shown < text.size() && alphabet.continues(text[shown]))
        ++shown;
    return quote(alphabet.as_utf8(text.substr(0, shown))) + (shown < text.size() ? "..." : "");
}

// Says what the variable's text asks for.
Expectation spell(const Expectation& general, const Access& access, std::string_view text,
                  Alphabet alphabet) {
    const std::optional<std::string> quoted = quoted_text(text, alphabet);
    if (!quoted || general.texts.empty())
        return {general.texts};
    if (access.action == Access::Action::same)
        return {{*quoted}};
    const std::optional<std::uint64_t> number = number_spelt(text, access.format, alphabet);
    if (!number)
        return {{general.texts[0] + " (not " + *quoted + ")"}};
    const char* const unit = access.action == Access::Action::count ? " item"
                             : alphabet.is_bytes                    ? " byte"
                                                                    : " character";
    return {{std::to_string(*number) + unit + (*number == 1 ? "" : "s")}};
}

} // namespace

Mismatch::Mismatch(const MatchCode& code, const Matcher& matcher, std::optional<std::size_t> ended_at)
    : position(std::max(matcher.farthest(), ended_at.value_or(0))) {
    static const Expectation end_of_input{{"end of input"}};
    if (matcher.farthest() == position) {
        for (const std::uint32_t miss : matcher.misses())
            expected.push_back(&code.expectations[miss]);
        for (const Matcher::StateMiss miss : matcher.state_misses()) {
            const Expectation& general = code.expectations[miss.expectation];
            spelt_.push_back(std::make_shared<const Expectation>(
                spell(general, general.access.value_or(Access()), matcher.text_of(miss), code.alphabet)));
            expected.push_back(spelt_.back().get());
        }
        for (std::uint32_t index = 0; index < code.expectations.size(); ++index)
            if (matcher.failed_at_farthest(index))
                tried.push_back(&code.expectations[index]);
        if (const std::optional<Matcher::Opening> opening = matcher.open_at_farthest())
            open = {&code.enclosures[opening->enclosure], opening->offset};
    }
    if (ended_at == position)
        expected.push_back(&end_of_input);
}

void Mismatch::merge(const Mismatch& other) {
    if (other.position > position)
        *this = other;
    else if (other.position == position) {
        expected.insert(expected.end(), other.expected.begin(), other.expected.end());
        tried.insert(tried.end(), other.tried.begin(), other.tried.end());
        spelt_.insert(spelt_.end(), other.spelt_.begin(), other.spelt_.end());
    }
}

Located::Located(const Matcher& matcher, bool has_ended)
    : mismatch(matcher.code(), matcher, has_ended ? std::optional(matcher.offset()) : std::nullopt),
      stacks(&matcher.stacks()) {
    if (mismatch.position == matcher.farthest())
        stops = matcher.stops_at_farthest();
}

} // namespace pegvm::vm
