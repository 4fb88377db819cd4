#include "vm/errors/mismatch.hpp"

#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// The text in quotes, for a message. Gives nothing if the text holds a patch of recovery.
std::optional<std::string> quoted_text(std::string_view text, Alphabet alphabet) {
    constexpr std::size_t longest_shown = 60;
    if (!alphabet.is_bytes && text.find(static_cast<char>(patch_byte)) != std::string_view::npos)
        return std::nullopt;
    std::size_t shown = std::min(text.size(), longest_shown);
    while (shown < text.size() && alphabet.continues(text[shown]))
        ++shown;
    return quote(alphabet.as_utf8(text.substr(0, shown))) + (shown < text.size() ? "..." : "");
}

// Makes a general expectation specific, by showing the text that the variable holds.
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

Mismatch::Mismatch(const Matcher& matcher, bool has_matched)
    : position(std::max(matcher.log.farthest(), has_matched ? matcher.offset() : 0)) {
    static const Expectation end_of_input{{"end of input"}};
    const MatchCode& code = matcher.code();
    if (const FailureLog& log = matcher.log; log.farthest() == position) {
        for (const FailureLog::Failure failure : log.failures()) {
            const Expectation& general = code.expectations[failure.expectation];
            if (general.access)
                spelt_.push_back(std::make_shared<const Expectation>(spell(
                    general, *general.access, matcher.bindings.stacks().top(failure.value), code.alphabet)));
            expected.push_back(general.access ? spelt_.back().get() : &general);
        }
        for (std::uint32_t index = 0; index < code.expectations.size(); ++index)
            if (log.has_failed(index))
                tried.push_back(&code.expectations[index]);
        if (const std::optional<FailureLog::Opening> opening = log.open_enclosure())
            open = {&code.enclosures[opening->enclosure], opening->offset};
    }
    if (has_matched && matcher.offset() == position)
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

Located::Located(const Matcher& matcher, bool has_matched)
    : mismatch(matcher, has_matched), stacks(&matcher.bindings.stacks()) {
    if (mismatch.position == matcher.log.farthest())
        waypoints = matcher.log.waypoints();
}

} // namespace pegvm::vm
