#include "vm/native/x86/tables.hpp"

#include "vm/support/cpu.hpp"
#include "vm/text/span.hpp"

#include <algorithm>

namespace pegvm::vm::native {
namespace {

constexpr std::size_t most_instructions = 4'000'000;

Tables::Set make_set(const ByteSet& symbols) {
    const SpanSet spanned(symbols);
    Tables::Set set{spanned.marks, {}, Vectorisation::none, spanned.flip == 0};
    for (unsigned symbol = 0; symbol < ByteSet::symbol_count; ++symbol)
        set.members[symbol] = symbols.has(symbol) ? 1 : 0;
    if (!spanned.vectorised || !cpu_has_avx2() || !cpu_has_bmi())
        return set;
    set.vectorisation = Vectorisation::by_both_nibbles;
    std::array<std::uint8_t, 16> marks = spanned.marks;
    const bool has_controls = std::ranges::all_of(marks, [](std::uint8_t highs) { return (highs & 3) == 3; });
    for (std::size_t low = 0; has_controls && low < marks.size(); ++low)
        marks[low] ^= low == 15 ? 1 : 3;
    if (std::ranges::all_of(marks, [](std::uint8_t highs) { return std::popcount(highs) <= 1; })) {
        set.vectorisation =
            has_controls ? Vectorisation::by_low_nibble_above_controls : Vectorisation::by_low_nibble;
        // Where no byte with this low nibble is marked, the entry gets another low nibble, so that it never
        // matches.
        for (std::uint8_t low = 0; low < 16; ++low)
            set.lookup[low] = static_cast<std::uint8_t>(
                marks[low] == 0 ? low ^ 1 : std::countr_zero(marks[low]) << 4 | low);
    }
    return set;
}

} // namespace

bool Tables::fit(const MatchCode& code) {
    return code.instructions.size() <= most_instructions && code.sets.size() <= most_instructions &&
           code.memo_groups.size() <= most_instructions;
}

Tables::Tables(const MatchCode& code) : code_(code) {
    sets_.reserve(code.sets.size());
    for (const ByteSet& symbols : code.sets)
        sets_.push_back(make_set(symbols));
    for (std::uint32_t address = 0; address < code.instructions.size(); ++address)
        if (code.instructions[address].op == Op::dispatch)
            jumps_[address] = {};
}

void Tables::link(const std::function<const void*(std::uint32_t)>& locate) {
    for (auto& [address, jumps] : jumps_)
        std::ranges::transform(dispatch_targets(code_, address), jumps.begin(), locate);
}

} // namespace pegvm::vm::native
