#include "vm/errors/mismatch.hpp"

#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// Says what the variable's text asks for.
Expectation spell(const Expectation& general, const Access& access, std::string_view text, bool is_bytes) {
    constexpr std::size_t longest_shown = 60;
    if (access.action != Access::Action::same) {
        const std::optional<std::uint64_t> number = number_spelt(text, access.format, is_bytes);
        if (!number)
            return {general.texts};
        const char* const unit = access.action == Access::Action::count ? " item"
                                 : is_bytes                             ? " byte"
                                                                        : " character";
        return {{std::to_string(*number) + unit + (*number == 1 ? "" : "s")}};
    }
    std::string shown;
    for (const char byte : text) {
        if (shown.size() >= longest_shown && (is_bytes || !is_continuation(byte)))
            return {{quote(shown) + "..."}};
        if (is_bytes)
            append_utf8(shown, static_cast<std::uint8_t>(byte));
        else if (static_cast<std::uint8_t>(byte) == patch_byte)
            return {general.texts};
        else
            shown += byte;
    }
    return {{quote(shown)}};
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
            spelt_.push_back(std::make_shared<const Expectation>(spell(
                general, general.access.value_or(Access()), matcher.text_of(miss), code.input_is_bytes)));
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

} // namespace pegvm::vm
