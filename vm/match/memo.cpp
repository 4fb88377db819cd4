#include "vm/match/memo.hpp"

#include <bit>

namespace pegvm::vm {

Memo::Memo(MemoryBudget& budget)
    : fresh_from_(budget), routines_(budget), table_(budget), survivors_(budget) {}

void Memo::reset(std::size_t routines) {
    fresh_from_.assign(routines, 0);
    routines_.assign(routines, {});
    table_.clear();
    count_ = 0;
    repeated_at_ = unused;
}

bool Memo::has_been_past(std::size_t position) const {
    for (std::size_t routine = 0; routine < routines_.size(); ++routine)
        if (position < routines_[routine].stored_below ||
            position <
                (fresh_from_[routine] != unused ? fresh_from_[routine] : routines_[routine].fresh_from))
            return true;
    return false;
}

Memo::Entry& Memo::probe(MemoKey key) {
    const std::uint64_t mixed = (std::uint64_t{key.routine} << 32 | key.position) ^ key.context << 20;
    const std::size_t mask = table_.size() - 1;
    std::size_t index = mixed * 0x9E3779B97F4A7C15 >> std::countl_zero(mask);
    while (table_[index].key.position != unused && table_[index].key != key)
        index = (index + 1) & mask;
    return table_[index];
}

void Memo::rebuild(std::uint32_t oldest_live) {
    survivors_.clear();
    for (const Entry& entry : table_)
        if (entry.key.position != unused && entry.key.position >= oldest_live)
            survivors_.push_back(entry);
    count_ = survivors_.size();
    table_.assign(std::bit_ceil(std::max<std::size_t>(count_ * 2 + 1, 256)), {});
    for (const Entry& entry : survivors_)
        probe(entry.key) = entry;
}

void Memo::insert(MemoKey key, Outcome outcome, std::uint32_t oldest_live) {
    if (count_ * 4 >= table_.size() * 3)
        rebuild(oldest_live);
    probe(key) = {key, outcome};
    ++count_;
    std::uint32_t& stored_below = routines_[key.routine].stored_below;
    stored_below = std::max(stored_below, key.position + 1);
}

} // namespace pegvm::vm
