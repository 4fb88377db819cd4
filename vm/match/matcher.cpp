// The matcher's stacks and tape, and the terminals that it carries out for the engines.
#include "vm/match/matcher.hpp"

#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

// Small enough that the reader finds the marks in the first-level cache.
constexpr std::size_t initial_tape_size = 1024;

// Grows the buffer and moves `top`, and `member` of each backtrack entry, along with it.
template <class T>
void grow_and_rebase(Buffer<T>& buffer, T*& top, std::span<Backtrack> entries, T* Backtrack::*member) {
    const auto old_base = reinterpret_cast<std::uintptr_t>(buffer.data());
    buffer.reserve(buffer.capacity() + buffer.capacity() / 8);
    const auto rebase = [&](T*& pointer) {
        pointer = buffer.data() + (reinterpret_cast<std::uintptr_t>(pointer) - old_base) / sizeof(T);
    };
    rebase(top);
    for (Backtrack& entry : entries)
        rebase(entry.*member);
}

} // namespace

Matcher::Matcher(MemoryBudget& memory, StepBudget& steps, Stacks* shared_stacks)
    : memory_(memory), steps_(steps), cells_(memory), backtracks_(memory), tape_(memory), stored_(memory),
      regexes_(memory, steps), tokens_(memory), memo_(memory), growth_frames_(memory),
      bindings_(memory, trail_height, shared_stacks), saved_heights_(memory), slice_(memory),
      state_misses_(memory), reports_(memory), reached_(memory), stops_in_state_(memory), misses_(memory),
      noted_at_(memory), failed_at_(memory) {}

void Matcher::begin(const MatchCode& code, std::string_view input, std::size_t start, std::uint64_t max_depth,
                    TapeReader* reader, Holes* holes) {
    code_ = &code;
    reader_ = reader;
    holes_ = holes;
    max_depth_ = max_depth;
    cells_.reserve(1);
    backtracks_.reserve(1);
    tape_.reserve(reader != nullptr ? initial_tape_size : tape_slack + 1);
    stored_.clear();
    tokens_.clear();
    regexes_.alphabet = tokens_.alphabet = code.alphabet;
    memo_.reset(code.memo_groups.size());
    work_saved_ = 0;
    stale_entries_ = history_ = 0;
    growth_frames_.clear();
    // Recovery resumes from the states of earlier runs.
    if (has_state())
        bindings_.reset(code.variables.size(), holes != nullptr);
    state_misses_.clear();
    stops_in_state_.clear();
    reports_.clear();
    gap = {};
    bounds.quiet = nullptr;
    misses_.clear();
    noted_at_.assign(code.expectations.size(), 0);
    failed_at_.assign(code.expectations.size(), 0);
    reached_.assign(code.stop_count, nullptr);
    open_for_ = nullptr;

    // A null position would look like "no match" and "not quiet".
    bounds.begin = bytes_of(input.empty() ? "" : input);
    bounds.end = bounds.begin + input.size();
    bounds.origin = reinterpret_cast<std::uintptr_t>(bounds.begin);
    bounds.saw_end = bounds.suspends = regexes_.saw_end = false;
    regexes_.pause = tokens_.pause = nullptr;
    pause_ = {};
    suspension = {nullptr, bounds.begin + start};
    bounds.farthest = bounds.begin + start;
    bounds.reached = reached_.data();
    bounds.fresh_from = memo_.fresh_from();
    registers = {bounds.begin + start, cells_.data(), backtracks_.data(), tape_.data(), steps_.left};
    set_limits();
}

void Matcher::adopt(PackedState state) {
    if (has_state())
        bindings_.adopt(state);
}

void Matcher::extend(std::string_view input, bool is_whole) {
    const auto old_begin = reinterpret_cast<std::uintptr_t>(bounds.begin);
    bounds.begin = bytes_of(input.empty() ? "" : input);
    bounds.end = bounds.begin + input.size();
    if (reinterpret_cast<std::uintptr_t>(bounds.begin) != old_begin) {
        const auto move = [&](const std::uint8_t*& position) {
            if (position != nullptr)
                position = bounds.begin + (reinterpret_cast<std::uintptr_t>(position) - old_begin);
        };
        for (const std::uint8_t** position : {&registers.position, &suspension.leaf_start, &gap.start,
                                              &bounds.farthest, &bounds.quiet, &open_for_})
            move(*position);
        std::ranges::for_each(reached_, move);
        bounds.origin += reinterpret_cast<std::uintptr_t>(bounds.begin) - old_begin;
        for (Backtrack& entry : std::span(backtracks_.data(), registers.backtracks))
            move(entry.position);
    }
    bounds.suspends = !is_whole;
    regexes_.pause = tokens_.pause = is_whole ? nullptr : &pause_;
    if (is_whole)
        pause_ = {};
    wanted_length_ = input.size() + 1;
}

// Ends an instruction that may have met the end of the input, and has then changed nothing.
Next Matcher::unless_suspended(Next next) {
    if (!bounds.suspends)
        return next;
    if (!saw_end()) {
        pause_ = {};
        return next;
    }
    bounds.saw_end = regexes_.saw_end = tokens_.saw_end = false;
    return Next::suspend;
}

void Matcher::finish() {
    steps_.left = registers.steps;
    if (reader_ != nullptr) {
        *registers.tape = {stop_tag, 0};
        reader_->read(tape_.data(), stored_.data());
    }
}

void Matcher::set_limits() {
    bounds.cell_limit = cells_.data() + std::min<std::uint64_t>(cells_.capacity(), max_depth_);
    bounds.backtrack_limit = backtracks_.data() + backtracks_.capacity();
    bounds.tape_limit = tape_.data() + tape_.capacity() - tape_slack;
    if (has_state()) {
        saved_heights_.reserve(backtracks_.capacity() + 1);
        bounds.first_backtrack = backtracks_.data();
        bounds.saved_heights = saved_heights_.data();
    }
}

void Matcher::make_room() {
    if (registers.cells >= bounds.cell_limit)
        grow_cells();
    if (registers.backtracks >= bounds.backtrack_limit)
        grow_backtracks();
    if (registers.tape >= bounds.tape_limit)
        make_tape_room();
    set_limits();
}

void Matcher::grow_cells() {
    const auto depth = static_cast<std::size_t>(registers.cells - cells_.data());
    if (depth >= max_depth_)
        throw LimitExceeded{Limit::depth};
    grow_and_rebase(cells_, registers.cells, {backtracks_.data(), registers.backtracks}, &Backtrack::cells);
}

void Matcher::grow_backtracks() {
    const auto count = static_cast<std::size_t>(registers.backtracks - backtracks_.data());
    backtracks_.reserve(count + 1);
    registers.backtracks = backtracks_.data() + count;
}

// Marks below the oldest backtrack entry are final. If they are most of the tape, the reader takes them now.
void Matcher::make_tape_room() {
    // The first entry is the one that rejects the input, after which no mark matters.
    const std::span<Backtrack> entries(backtracks_.data() + 1, registers.backtracks);
    Mark* const undecided = entries.empty() ? registers.tape : entries.front().tape;
    const auto final_count = static_cast<std::size_t>(undecided - tape_.data());
    if (reader_ == nullptr || final_count < tape_.capacity() / 2 || final_count < entries.size()) {
        grow_and_rebase(tape_, registers.tape, {backtracks_.data(), registers.backtracks}, &Backtrack::tape);
        return;
    }
    steps_.check_cancelled();
    hand_over(1, *reader_);
}

void Matcher::hand_over(std::size_t entry, TapeReader& reader) {
    Mark* const undecided = entry < entries().size() ? backtracks_[entry].tape : registers.tape;
    const std::ptrdiff_t final_count = undecided - tape_.data();
    if (final_count == 0)
        return;
    *registers.tape = {stop_tag, 0};
    const Mark displaced = std::exchange(*undecided, {stop_tag, 0});
    steps_.left = registers.steps;
    reader.read(tape_.data(), stored_.data());
    registers.steps = steps_.left;
    *undecided = displaced;
    registers.tape = std::copy(undecided, registers.tape, tape_.data());
    for (Backtrack* later = registers.backtracks; later[-1].tape != tape_.data(); --later)
        later[-1].tape = std::max(later[-1].tape, undecided) - final_count;
    stale_entries_ = std::max(stale_entries_, entry);
}

void Matcher::push(Cell cell) {
    if (registers.cells >= bounds.cell_limit)
        make_room();
    *registers.cells++ = cell;
}

void Matcher::check_steps() {
    steps_.left = registers.steps;
    steps_.spend(0);
    registers.steps = steps_.left;
}

void Matcher::spend(std::int64_t steps) {
    registers.steps -= steps;
    if (registers.steps < 0)
        check_steps();
}

bool Matcher::match_text(std::string_view text) {
    const std::size_t available =
        std::min(text.size(), static_cast<std::size_t>(bounds.end - registers.position));
    if (std::memcmp(registers.position, text.data(), available) != 0)
        return false;
    bounds.saw_end = bounds.saw_end || available < text.size();
    if (available < text.size())
        return false;
    registers.position += available;
    return true;
}

Next Matcher::literal(std::uint32_t index) {
    return unless_suspended(match_text(code_->literals[index]) ? Next::proceed : Next::branch);
}

Next Matcher::code_point(std::uint32_t set) {
    const std::uint8_t* at = registers.position;
    bounds.saw_end = bounds.saw_end || at == bounds.end;
    if (at == bounds.end || !code_->code_point_sets[set].has(decode_utf8(at, bounds.end)))
        return unless_suspended(Next::branch);
    registers.position = at;
    return Next::proceed;
}

Next Matcher::automaton(std::uint32_t index) {
    steps_.left = registers.steps;
    steps_.spend(1);
    return end_regex(*code_->automata[index],
                     regexes_.match(*code_->automata[index], regex_begin(), registers.position, bounds.end));
}

Next Matcher::automaton_within(std::uint32_t index) {
    steps_.left = registers.steps;
    steps_.spend(1);
    return end_regex(*code_->automata[index],
                     regexes_.match_within(*code_->automata[index], regex_begin(), registers.position,
                                           bounds.end, position_at(registers.cells[-1].number)));
}

Next Matcher::end_regex(const Automaton& automaton, const std::uint8_t* end) {
    registers.steps = steps_.left;
    if (unless_suspended(Next::proceed) == Next::suspend) {
        // The backtracker starts again, so for a long text it waits until that has grown by a share.
        const auto read = static_cast<std::size_t>(bounds.end - registers.position);
        if (automaton.engine == RegexEngine::backtracker && read > longest_read_again)
            wanted_length_ += read / 4;
        return Next::suspend;
    }
    if (end == nullptr)
        return Next::branch;
    registers.position = end;
    return Next::proceed;
}

Next Matcher::token(std::uint32_t kind) {
    const TokenCache::Token& token = tokens_.at(
        *code_->lexer, bounds.begin, static_cast<std::uint32_t>(offset()), bounds.end, registers.steps);
    spend(0);
    if (unless_suspended(Next::proceed) == Next::suspend)
        return Next::suspend;
    if (token.kind != kind)
        return Next::branch;
    registers.position = bounds.begin + token.end;
    return Next::proceed;
}

Next Matcher::hole(std::uint32_t site) {
    spend(1);
    return holes_ != nullptr ? holes_->visit(*this, site) : Next::fail;
}

void Matcher::leap_to(std::uint32_t target) {
    // Backtracking charges for the bytes that it gives up.
    registers.steps += static_cast<std::int64_t>(target) - static_cast<std::int64_t>(offset());
    registers.position = bounds.begin + target;
}

} // namespace pegvm::vm
