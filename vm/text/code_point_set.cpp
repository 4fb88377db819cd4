#include "vm/text/code_point_set.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

constexpr char32_t before_surrogates = 0xD7FF;
constexpr char32_t after_surrogates = 0xE000;

unsigned lead_byte(char32_t code_point) {
    char bytes[4];
    encode_utf8(code_point, bytes);
    return static_cast<std::uint8_t>(bytes[0]);
}

} // namespace

CodePointSet::CodePointSet(std::vector<Range> ranges) {
    std::sort(ranges.begin(), ranges.end());
    const auto add_part = [&](char32_t lowest, char32_t highest) {
        for (const Range& range : ranges) {
            const Range part{std::max(range.first, lowest), std::min(range.last, highest)};
            if (part.first > part.last)
                continue;
            if (!ranges_.empty() && part.first <= ranges_.back().last + 1)
                ranges_.back().last = std::max(ranges_.back().last, part.last);
            else
                ranges_.push_back(part);
        }
    };
    add_part(0, before_surrogates);
    add_part(after_surrogates, max_code_point);
}

bool CodePointSet::has(char32_t code_point) const {
    const auto found = std::partition_point(ranges_.begin(), ranges_.end(),
                                            [&](const Range& range) { return range.last < code_point; });
    return found != ranges_.end() && found->first <= code_point;
}

ByteSet CodePointSet::lead_bytes() const {
    ByteSet leads;
    for (const Range& range : ranges_)
        leads |= ByteSet::range(lead_byte(range.first), lead_byte(range.last));
    constexpr ByteSet never_leading = ByteSet::range(0x80, 0xC1);
    return leads - never_leading;
}

CodePointSet operator|(const CodePointSet& left, const CodePointSet& right) {
    std::vector<CodePointSet::Range> ranges = left.ranges_;
    ranges.insert(ranges.end(), right.ranges_.begin(), right.ranges_.end());
    return CodePointSet(std::move(ranges));
}

CodePointSet operator~(const CodePointSet& set) {
    std::vector<CodePointSet::Range> gaps;
    char32_t next = 0;
    for (const CodePointSet::Range& range : set.ranges_) {
        if (range.first > next)
            gaps.push_back({next, range.first - 1});
        next = range.last + 1;
    }
    gaps.push_back({next, max_code_point});
    return CodePointSet(std::move(gaps));
}

std::string class_of(const CodePointSet& set) {
    if ((~set).empty())
        return ".";
    std::string text = "[";
    const auto add = [&](char32_t character) {
        if (std::u32string_view(U"]\\^-").find(character) != std::u32string_view::npos)
            text += '\\';
        append_utf8(text, character);
    };
    for (const CodePointSet::Range& range : set.ranges()) {
        add(range.first);
        if (range.last != range.first) {
            text += '-';
            add(range.last);
        }
    }
    return text + "]";
}

} // namespace pegvm::vm
