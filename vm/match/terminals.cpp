#include "vm/match/terminals.hpp"

#include "vm/text/utf8.hpp"

namespace pegvm::vm {

Next Terminals::unless_suspended(Next next) {
    if (!machine_.bounds.suspends)
        return next;
    if (!saw_end()) {
        pause_ = {};
        return next;
    }
    machine_.bounds.saw_end = regexes_.saw_end = tokens_.saw_end = false;
    return Next::suspend;
}

bool Terminals::match_text(std::string_view text) {
    const std::uint8_t*& position = machine_.registers.position;
    const std::size_t available =
        std::min(text.size(), static_cast<std::size_t>(machine_.bounds.end - position));
    if (std::memcmp(position, text.data(), available) != 0)
        return false;
    if (available < text.size()) {
        machine_.bounds.saw_end = true;
        return false;
    }
    position += available;
    return true;
}

Next Terminals::literal(std::uint32_t index) {
    return unless_suspended(match_text(machine_.code().literals[index]) ? Next::proceed : Next::branch);
}

Next Terminals::code_point(std::uint32_t set) {
    Bounds& bounds = machine_.bounds;
    const std::uint8_t* at = machine_.registers.position;
    bounds.saw_end = bounds.saw_end || at == bounds.end;
    if (at == bounds.end || !machine_.code().code_point_sets[set].has(decode_utf8(at, bounds.end)))
        return unless_suspended(Next::branch);
    machine_.registers.position = at;
    return Next::proceed;
}

Next Terminals::automaton(std::uint32_t index) {
    machine_.steps.spend(1);
    const Automaton& regex = *machine_.code().automata[index];
    return end_regex(regex, regexes_.match(regex, machine_.bounds.begin - history_,
                                           machine_.registers.position, machine_.bounds.end));
}

Next Terminals::automaton_within(std::uint32_t index) {
    machine_.steps.spend(1);
    const Automaton& regex = *machine_.code().automata[index];
    return end_regex(regex, regexes_.match_within(regex, machine_.bounds.begin - history_,
                                                  machine_.registers.position, machine_.bounds.end,
                                                  machine_.position_at(machine_.cells().back().number)));
}

Next Terminals::end_regex(const Automaton& automaton, const std::uint8_t* end) {
    if (unless_suspended(Next::proceed) == Next::suspend) {
        // The backtracker starts again, so for a long text it waits until that has grown by a share.
        const std::size_t read = machine_.length() - machine_.offset();
        if (automaton.engine == RegexEngine::backtracker && read > longest_read_again)
            wanted_length += read / 4;
        return Next::suspend;
    }
    if (end == nullptr)
        return Next::branch;
    machine_.registers.position = end;
    return Next::proceed;
}

Next Terminals::token(std::uint32_t kind) {
    const TokenCache::Token& token = tokens_.at(*machine_.code().lexer, machine_.bounds.begin,
                                                machine_.offset(), machine_.bounds.end, machine_.steps.left);
    machine_.steps.spend(0);
    if (unless_suspended(Next::proceed) == Next::suspend)
        return Next::suspend;
    if (token.kind != kind)
        return Next::branch;
    machine_.registers.position = machine_.bounds.begin + token.end;
    return Next::proceed;
}

Next Terminals::hook(std::uint32_t site) {
    machine_.steps.spend(1);
    return hook_ != nullptr ? hook_->visit(machine_, site) : Next::fail;
}

} // namespace pegvm::vm
