#include "vm/errors/mismatch.hpp"

namespace pegvm::vm {

Mismatch::Mismatch(const MatchCode& code, const Matcher& matcher, std::optional<std::size_t> ended_at)
    : position(std::max(matcher.farthest(), ended_at.value_or(0))) {
    static const Expectation end_of_input{{"end of input"}};
    if (matcher.farthest() == position) {
        for (const std::uint32_t miss : matcher.misses())
            expected.push_back(&code.expectations[miss]);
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
