// The instructions that read and change the variables.
#include "vm/match/matcher.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// How many bytes are hashed or compared in the time of a step.
constexpr std::int64_t bytes_per_step = 16;

std::int64_t steps_for(std::string_view text) {
    return 1 + std::ssize(text) / bytes_per_step;
}

} // namespace

Next Matcher::restore_state(std::uint32_t) {
    bindings_.undo_to(saved_heights_[static_cast<std::size_t>(registers.backtracks - backtracks_.data())]);
    return Next::proceed;
}

Next Matcher::leave_scope(std::uint32_t) {
    bindings_.undo_to(static_cast<std::uint64_t>((--registers.cells)->number));
    return Next::proceed;
}

Next Matcher::text_start(std::uint32_t) {
    push({.number = bindings_.begin_text(static_cast<std::uint32_t>(offset()))});
    return Next::proceed;
}

Next Matcher::mark_state(std::uint32_t) {
    if (registers.tape >= bounds.tape_limit)
        make_room();
    *registers.tape++ = {selection_state_tag, bindings_.pack_all(bindings_.values())};
    return Next::proceed;
}

Next Matcher::bind(std::uint32_t index) {
    const Access& access = code_->accesses[index];
    const std::size_t start = std::min<std::size_t>(
        bindings_.end_text(static_cast<std::uint64_t>((--registers.cells)->number)), offset());
    std::string_view text(reinterpret_cast<const char*>(bounds.begin) + start, offset() - start);
    // What lies behind a patch that is being tried is no part of the input.
    if (const std::size_t patch = next_patch(start); patch < offset())
        text = text.substr(0, patch - start + 1);
    spend(steps_for(text));
    const Stacks::Id below =
        access.action == Access::Action::push ? bindings_[access.variable] : Stacks::empty;
    bindings_.set(access.variable, bindings_.stacks.pushed(below, text));
    return Next::proceed;
}

Next Matcher::state(std::uint32_t index) {
    using enum Access::Action;
    const Access& access = code_->accesses[index];
    const Stacks::Id value = bindings_[access.variable];
    const std::uint8_t* const start = registers.position;
    bool matched = value != Stacks::empty;
    switch (access.action) {
    case push:
        spend(steps_for(access.text));
        bindings_.set(access.variable, bindings_.stacks.pushed(value, access.text));
        return Next::proceed;
    case pop: bindings_.set(access.variable, bindings_.stacks.below(value)); break;
    case clear: bindings_.set(access.variable, Stacks::empty); return Next::proceed;
    case same: matched = match_again(value); break;
    case same_all:
        matched = true;
        for (Stacks::Id rest = value; matched && rest != Stacks::empty; rest = bindings_.stacks.below(rest))
            matched = match_again(rest);
        break;
    case slice: matched = match_slice(value, access); break;
    case take: matched = take_characters(access); break;
    default: break;
    }
    // Only a hole matches a patch.
    if (matched && next_patch(static_cast<std::size_t>(start - bounds.begin)) >= offset())
        return Next::proceed;
    registers.position = start;
    return unless_suspended(Next::branch);
}

Next Matcher::count(std::uint32_t index) {
    const std::optional<std::size_t> rounds = number_within_input(code_->accesses[index]);
    if (!rounds)
        return unless_suspended(Next::branch);
    push({.number = static_cast<std::int64_t>(*rounds) + 1});
    return Next::proceed;
}

bool Matcher::match_again(Stacks::Id stack) {
    const std::string_view text = bindings_.stacks.top(stack);
    spend(steps_for(text));
    if (match_text(text))
        return true;
    if (bounds.saw_end && text.size() > longest_read_again)
        wanted_length_ = offset() + text.size();
    return false;
}

bool Matcher::match_slice(Stacks::Id stack, const Access& access) {
    const Stacks& stacks = bindings_.stacks;
    const std::uint32_t depth = stacks.depth(stack);
    if (std::max(access.first.distance, access.last.distance) > depth)
        return false;
    const auto place_of = [&](Access::Index index) {
        return index.from_top ? depth - index.distance : index.distance;
    };
    slice_.clear();
    for (; stacks.depth(stack) > place_of(access.first); stack = stacks.below(stack))
        if (stacks.depth(stack) <= place_of(access.last))
            slice_.push_back(stack);
    spend(depth - place_of(access.first));
    while (!slice_.empty() && match_again(slice_.back()))
        slice_.pop_back();
    return slice_.empty();
}

std::optional<std::size_t> Matcher::number_within_input(const Access& access) {
    const std::string_view text = bindings_.stacks.top(bindings_[access.variable]);
    spend(steps_for(text));
    const std::optional<std::uint64_t> number = number_spelt(text, access.format, code_->alphabet);
    if (!number || *number <= static_cast<std::uint64_t>(bounds.end - registers.position))
        return number;
    bounds.saw_end = true;
    wanted_length_ = offset() + *number;
    return std::nullopt;
}

bool Matcher::take_characters(const Access& access) {
    const std::optional<std::size_t> wanted = number_within_input(access);
    if (!wanted)
        return false;
    if (code_->alphabet.is_bytes) {
        registers.position += *wanted;
        return true;
    }
    const std::uint8_t* at = registers.position;
    std::size_t left = *wanted;
    for (; left > 0 && at != bounds.end; --left)
        do
            ++at;
        while (at != bounds.end && is_continuation(static_cast<char>(*at)));
    if (left == 0) {
        registers.position = at;
        return true;
    }
    bounds.saw_end = true;
    wanted_length_ = static_cast<std::size_t>(at - bounds.begin) + left;
    spend(at - registers.position);
    return false;
}

} // namespace pegvm::vm
