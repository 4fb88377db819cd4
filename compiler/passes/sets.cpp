#include "compiler/normalize/bytes.hpp"
#include "compiler/passes/rewrite.hpp"

#include "vm/text/utf8.hpp"

namespace pegvm::compiler {
namespace {

constexpr ByteSet ascii = ByteSet::range(0, 0x7F);

// The code points, if the pattern matches exactly one of them.
std::optional<CodePointSet> as_characters(const Pattern& pattern, vm::Alphabet alphabet) {
    if (pattern->kind == PatternKind::code_point)
        return *pattern->code_points;
    if (pattern->kind == PatternKind::literal && !alphabet.is_bytes) {
        // The trie pass cuts literals at any byte.
        if (vm::count_code_points(pattern->text) != 1 ||
            vm::find_invalid_utf8(pattern->text) != std::string::npos)
            return std::nullopt;
        const std::uint8_t* at = vm::bytes_of(pattern->text);
        return CodePointSet::of(vm::decode_utf8(at, at + pattern->text.size()));
    }
    if (pattern->kind != PatternKind::byte || !(alphabet.is_bytes || ascii.includes(pattern->bytes)))
        return std::nullopt;
    std::vector<CodePointSet::Range> ranges;
    for (unsigned first = pattern->bytes.lowest(); first <= 0xFF;) {
        const unsigned after = (~pattern->bytes).lowest(first);
        ranges.push_back({first, after - 1});
        first = pattern->bytes.lowest(after);
    }
    return CodePointSet(std::move(ranges));
}

Pattern one_character_of(const CodePointSet& characters, vm::Alphabet alphabet) {
    const Pattern in_utf8 = pattern::code_point(characters);
    return alphabet.is_bytes ? over_bytes(in_utf8) : in_utf8;
}

} // namespace

std::vector<Pattern> merge_character_choices(const std::vector<Pattern>& alternatives,
                                             vm::Alphabet alphabet) {
    std::vector<Pattern> merged;
    for (std::size_t first = 0, after = 0; first < alternatives.size(); first = std::max(after, first + 1)) {
        std::vector<CodePointSet::Range> ranges;
        for (after = first; after < alternatives.size(); ++after) {
            const std::optional<CodePointSet> characters = as_characters(alternatives[after], alphabet);
            if (!characters)
                break;
            ranges.insert(ranges.end(), characters->ranges().begin(), characters->ranges().end());
        }
        merged.push_back(after - first > 1 ? one_character_of(CodePointSet(std::move(ranges)), alphabet)
                                           : alternatives[first]);
    }
    return merged;
}

std::vector<Pattern> merge_character_exclusions(const std::vector<Pattern>& parts, vm::Alphabet alphabet) {
    std::vector<Pattern> merged;
    for (Pattern part : parts) {
        while (!merged.empty() && merged.back()->kind == PatternKind::not_ahead) {
            const std::optional<CodePointSet> excluded = as_characters(merged.back()->parts[0], alphabet);
            const std::optional<CodePointSet> allowed =
                excluded ? as_characters(part, alphabet) : std::nullopt;
            if (!allowed)
                break;
            part = one_character_of(*allowed - *excluded, alphabet);
            merged.pop_back();
        }
        merged.push_back(std::move(part));
    }
    return merged;
}

ByteSet spannable_bytes(const Facts& body, vm::Alphabet alphabet) {
    if (alphabet.is_bytes)
        return body.single & ByteSet::all_bytes();
    // The input is valid UTF-8, so skipping every byte above ASCII skips whole code points.
    constexpr ByteSet lead_bytes = ByteSet::range(0xC2, 0xF4);
    constexpr ByteSet above_ascii = ByteSet::range(0x80, 0xFF);
    return body.single.includes(lead_bytes) ? (body.single & ascii) | above_ascii : body.single & ascii;
}

} // namespace pegvm::compiler
