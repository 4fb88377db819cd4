#include "compiler/regex/character_classes.hpp"

#include "vm/regex/nfa.hpp"

#include <map>

namespace pegvm::compiler::regex {
namespace {

constexpr std::size_t max_classes = 256;
constexpr char32_t above_ascii = 0x80;

} // namespace

std::optional<Partition> partition_characters(const std::vector<vm::CodePointSet>& sets,
                                              std::size_t work_allowed) {
    std::vector<char32_t> cuts = {0, above_ascii};
    for (const vm::CodePointSet& set : sets)
        for (const vm::CodePointSet::Range& range : set.ranges())
            cuts.insert(cuts.end(), {range.first, range.last + 1});
    std::sort(cuts.begin(), cuts.end());
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
    // Text has no surrogates, and a class for them would keep a span from taking every byte above ASCII.
    std::erase_if(cuts, [](char32_t cut) { return cut == vm::text_edge || cut == 0xD800; });
    if (cuts.size() * sets.size() > work_allowed)
        return std::nullopt;

    Partition partition{{}, {vm::text_edge}};
    vm::CharacterClasses& classes = partition.classes;
    std::map<std::vector<bool>, std::uint8_t> class_by_memberships;
    for (const char32_t cut : cuts) {
        std::vector<bool> memberships;
        memberships.reserve(sets.size());
        for (const vm::CodePointSet& set : sets)
            memberships.push_back(set.has(cut));
        const auto [entry, added] = class_by_memberships.try_emplace(
            memberships, static_cast<std::uint8_t>(partition.examples.size()));
        if (added)
            partition.examples.push_back(cut);
        if (cut < above_ascii)
            std::fill(classes.ascii.begin() + cut, classes.ascii.end(), entry->second);
        else if (classes.runs.empty() || classes.runs.back().character_class != entry->second)
            classes.runs.push_back({cut, entry->second});
    }
    classes.class_count = static_cast<std::uint32_t>(partition.examples.size());
    return classes.class_count <= max_classes ? std::optional(std::move(partition)) : std::nullopt;
}

vm::ByteSet spannable_bytes(const vm::CharacterClasses& classes,
                            const std::function<bool(std::uint8_t)>& skips) {
    vm::ByteSet bytes;
    for (unsigned byte = 0; byte < above_ascii; ++byte)
        if (skips(classes.ascii[byte]))
            bytes.add(byte);
    if (std::ranges::all_of(classes.runs, skips, &vm::CharacterClasses::Run::character_class))
        bytes |= vm::ByteSet::range(above_ascii, 0xFF);
    return bytes;
}

} // namespace pegvm::compiler::regex
