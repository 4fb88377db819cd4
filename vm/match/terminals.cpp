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

// A DFA that is started at each of many positions, and reads far each time, is quadratic. So thorough code
// runs it in stretches, and remembers for the end of each what came of being there in that state. `scan` runs
// it up to a position, and gives the end of its match, and as `changes` the kind of a token.
template <class Scan>
Outcome Terminals::scan_once(std::uint32_t automaton, const Scan& scan) {
    constexpr std::uint32_t stretch = 64;
    const Bounds& bounds = machine_.bounds;
    const std::uint32_t start = machine_.offset();
    std::vector<MemoKey> passed;
    Outcome found;
    for (;;) {
        std::size_t end = (start + pause_.read) / stretch * stretch + stretch;
        while (end < machine_.length() && machine_.code().alphabet.continues(bounds.begin[end]))
            ++end;
        const bool is_last = end >= machine_.length();
        bool has_read_all = false;
        pause_.is_last = is_last && !bounds.suspends;
        found = scan(is_last ? bounds.end : bounds.begin + end, has_read_all);
        if (is_last && has_read_all)
            machine_.bounds.saw_end = true;
        if (is_last && has_read_all && bounds.suspends)
            return {};
        if (is_last || !has_read_all)
            break;
        const MemoKey key = reuse_.key_of_scan(automaton, static_cast<std::uint32_t>(end), pause_.state);
        if (const Outcome* known = reuse_.find_scan(key)) {
            machine_.steps.spend(static_cast<std::int64_t>(pause_.read));
            if (known->end != Outcome::failed || pause_.matched == Pause::no_match)
                found = *known;
            else
                found = {.end = static_cast<std::uint32_t>(start + pause_.matched), .changes = pause_.kind};
            machine_.steps.left += found.end != Outcome::failed ? found.end - start : 0;
            break;
        }
        passed.push_back(key);
    }
    for (const MemoKey& key : passed)
        reuse_.remember_scan(key, found.end >= key.position ? found : Outcome());
    pause_ = {};
    return found;
}

Next Terminals::automaton(std::uint32_t index) {
    machine_.steps.spend(1);
    const Automaton& regex = *machine_.code().automata[index];
    const std::uint8_t* const begin = machine_.bounds.begin - machine_.bounds.history;
    const std::uint8_t* const at = machine_.registers.position;
    if (!machine_.steps.is_thorough || regex.engine != RegexEngine::dfa)
        return end_regex(regex, regexes_.match(regex, begin, at, machine_.bounds.end));
    const Outcome found = scan_once(index + 1, [&](const std::uint8_t* end, bool& saw_end) {
        const std::uint8_t* match =
            run_dfa(regex.dfa, begin, at, end, regexes_.alphabet, machine_.steps, saw_end, &pause_);
        return match != nullptr ? Outcome{machine_.offset_of(match)} : Outcome();
    });
    return end_regex(regex, found.end != Outcome::failed ? machine_.bounds.begin + found.end : nullptr);
}

Next Terminals::automaton_within(std::uint32_t index) {
    machine_.steps.spend(1);
    const Automaton& regex = *machine_.code().automata[index];
    return end_regex(regex, regexes_.match_within(regex, machine_.bounds.begin - machine_.bounds.history,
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
    const Lexer& lexer = *machine_.code().lexer;
    const std::uint8_t* const begin = machine_.bounds.begin;
    TokenCache::Token token{};
    if (machine_.steps.is_thorough) {
        const Outcome found = scan_once(0, [&](const std::uint8_t* end, bool& saw_end) {
            token = lex(lexer, begin, machine_.offset(), end, tokens_.alphabet, machine_.steps.left, saw_end,
                        &pause_);
            return Outcome{.end = token.end, .changes = token.kind + 1};
        });
        token = {machine_.offset(), found.end, found.changes - 1};
    } else {
        token = tokens_.at(lexer, begin, machine_.offset(), machine_.bounds.end, machine_.steps.left);
    }
    machine_.steps.spend(0);
    if (unless_suspended(Next::proceed) == Next::suspend)
        return Next::suspend;
    if (token.kind != kind)
        return Next::branch;
    machine_.registers.position = begin + token.end;
    return Next::proceed;
}

Next Terminals::hook(std::uint32_t site) {
    machine_.steps.spend(1);
    return hook_ != nullptr ? hook_->visit(machine_, site) : Next::fail;
}

} // namespace pegvm::vm
