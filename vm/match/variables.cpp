#include "vm/match/variables.hpp"

#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// How many bytes are hashed or compared in the time of a step.
constexpr std::int64_t bytes_per_step = 16;

std::int64_t steps_for(std::size_t bytes) {
    return 1 + static_cast<std::int64_t>(bytes) / bytes_per_step;
}

} // namespace

Next Variables::restore_state(std::uint32_t) {
    bindings_.undo_to(machine_.saved_height(machine_.entries().size()));
    return Next::proceed;
}

Next Variables::leave_scope(std::uint32_t) {
    bindings_.undo_to(static_cast<std::uint64_t>(machine_.pop().number));
    return Next::proceed;
}

Next Variables::text_start(std::uint32_t) {
    machine_.push({.number = bindings_.begin_text(machine_.offset())});
    return Next::proceed;
}

Next Variables::mark_state(std::uint32_t) {
    tape_.push({selection_state_tag, bindings_.pack_all(bindings_.values())});
    return Next::proceed;
}

Next Variables::bind(std::uint32_t index) {
    const Access& access = machine_.code().accesses[index];
    const std::uint32_t start =
        std::min(bindings_.end_text(static_cast<std::uint64_t>(machine_.pop().number)), machine_.offset());
    // What lies behind a patch that is being tried is no part of the input.
    const std::size_t patch = terminals_.next_patch(start),
                      end = patch < machine_.offset() ? patch + 1 : machine_.offset();
    const std::string_view input(reinterpret_cast<const char*>(machine_.bounds.begin), machine_.length());
    const std::size_t bytes_read =
        bindings_.bind(access.variable, access.action == Access::Action::push, input, start, end - start);
    machine_.steps.spend(steps_for(bytes_read));
    return Next::proceed;
}

Next Variables::state(std::uint32_t index) {
    using enum Access::Action;
    const Access& access = machine_.code().accesses[index];
    const Stacks::Id value = bindings_[access.variable];
    const std::uint8_t* const start = machine_.registers.position;
    bool matched = value != Stacks::empty;
    switch (access.action) {
    case push:
        machine_.steps.spend(steps_for(access.text.size()));
        bindings_.set(access.variable, bindings_.stacks().pushed(value, access.text));
        return Next::proceed;
    case pop: bindings_.set(access.variable, bindings_.stacks().below(value)); break;
    case clear: bindings_.set(access.variable, Stacks::empty); return Next::proceed;
    case same: matched = match_again(value); break;
    case same_all:
        matched = true;
        for (Stacks::Id rest = value; matched && rest != Stacks::empty; rest = bindings_.stacks().below(rest))
            matched = match_again(rest);
        break;
    case slice: matched = match_slice(value, access); break;
    case take: matched = take_characters(access); break;
    default: break;
    }
    // Only a hook matches a patch.
    if (matched && terminals_.next_patch(machine_.offset_of(start)) >= machine_.offset())
        return Next::proceed;
    machine_.registers.position = start;
    return terminals_.unless_suspended(Next::branch);
}

Next Variables::count(std::uint32_t index) {
    const std::optional<std::size_t> rounds = number_within_input(machine_.code().accesses[index]);
    if (!rounds)
        return terminals_.unless_suspended(Next::branch);
    machine_.push({.number = static_cast<std::int64_t>(*rounds) + 1});
    return Next::proceed;
}

bool Variables::match_again(Stacks::Id stack) {
    const std::string_view text = bindings_.stacks().top(stack);
    machine_.steps.spend(steps_for(text.size()));
    if (terminals_.match_text(text))
        return true;
    if (machine_.bounds.saw_end && text.size() > Terminals::longest_read_again)
        terminals_.wanted_length = machine_.offset() + text.size();
    return false;
}

bool Variables::match_slice(Stacks::Id stack, const Access& access) {
    const Stacks& stacks = bindings_.stacks();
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
    machine_.steps.spend(depth - place_of(access.first));
    while (!slice_.empty() && match_again(slice_.back()))
        slice_.pop_back();
    return slice_.empty();
}

std::optional<std::size_t> Variables::number_within_input(const Access& access) {
    const std::string_view text = bindings_.stacks().top(bindings_[access.variable]);
    machine_.steps.spend(steps_for(text.size()));
    const std::optional<std::uint64_t> number = number_spelt(text, access.format, machine_.code().alphabet);
    if (!number || *number <= static_cast<std::uint64_t>(machine_.bounds.end - machine_.registers.position))
        return number;
    machine_.bounds.saw_end = true;
    terminals_.wanted_length = machine_.offset() + *number;
    return std::nullopt;
}

bool Variables::take_characters(const Access& access) {
    const std::optional<std::size_t> wanted = number_within_input(access);
    if (!wanted)
        return false;
    if (machine_.code().alphabet.is_bytes) {
        machine_.registers.position += *wanted;
        return true;
    }
    const std::uint8_t* at = machine_.registers.position;
    std::size_t left = *wanted;
    for (; left > 0 && at != machine_.bounds.end; --left)
        do
            ++at;
        while (at != machine_.bounds.end && is_continuation(static_cast<char>(*at)));
    if (left == 0) {
        machine_.registers.position = at;
        return true;
    }
    machine_.bounds.saw_end = true;
    terminals_.wanted_length = machine_.offset_of(at) + left;
    machine_.steps.spend(at - machine_.registers.position);
    return false;
}

} // namespace pegvm::vm
