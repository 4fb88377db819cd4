#include "tools/workbench/generate/derivation.hpp"

#include "tools/workbench/generate/memory.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace pegvm::workbench {
namespace {

using Step = Plan::Step;
using Kind = Step::Kind;

// After the first, only the shortest ways are taken. After the second, the text is cut off.
constexpr std::uint64_t free_steps = 20'000;
constexpr std::uint64_t most_steps = 2 * Plan::endless;
constexpr int most_draws = 8;
constexpr std::size_t longest_text = std::size_t{16} << 20;

bool is_word_byte(char byte) {
    return static_cast<unsigned char>(byte) > '~' || byte == '_' || (byte >= '0' && byte <= '9') ||
           ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

class Derivation {
public:
    Derivation(const Plan& plan, Dice& dice, std::uint32_t growth)
        : plan_(plan), steps_(plan.steps), dice_(dice), growth_(growth) {}

    Derived run() {
        tasks_.push_back({plan_.start});
        for (; !tasks_.empty() && taken_ < most_steps && text_.size() < longest_text; ++taken_) {
            const Task task = tasks_.back();
            tasks_.pop_back();
            if (task.resumed)
                resume(task);
            else
                begin(task);
        }
        return {std::move(text_), taken_};
    }

private:
    struct Task {
        std::uint32_t step;
        // How many times the steps around it have grown.
        std::uint32_t level = 0;
        bool lexical = false;
        // The task is to be finished in as few steps as possible.
        bool finishes_early = false;
        bool resumed = false;
        // When it is resumed: the rounds that are left, or where its text began.
        std::size_t state = 0;
    };

    std::uint64_t roll(std::uint64_t bound) { return dice_.roll(bound, text_.size()); }
    bool must_finish(const Task& task) const { return task.finishes_early || taken_ > free_steps; }

    void push(const Task& outer, std::uint32_t step) {
        tasks_.push_back({step, outer.level, outer.lexical, outer.finishes_early});
    }

    void resume_later(Task task, std::size_t state) {
        task.resumed = true;
        task.state = state;
        tasks_.push_back(task);
    }

    void begin(Task task) {
        const Step& step = steps_[task.step];
        switch (step.kind) {
        case Kind::text: return append(step.text);
        case Kind::character: return append(character(step));
        case Kind::backreference: return append(groups_[step.min]);
        case Kind::choice: return choose(task);
        case Kind::repeat: return repeat(task);
        case Kind::gap: return gap(task);
        case Kind::state: return use_variable(task);
        case Kind::scope:
            outer_memories_.push_back(memory_);
            resume_later(task, 0);
            break;
        case Kind::token: task.lexical = true; break;
        case Kind::ahead:
            if (must_finish(task) || steps_[step.parts[0]].cost == Plan::endless || looking_)
                return;
            looking_ = true;
            task.finishes_early = steps_[step.parts[0]].recursive;
            [[fallthrough]];
        case Kind::bind:
        case Kind::capture:
            close_gap(true);
            resume_later(task, text_.size());
            break;
        case Kind::sequence: break;
        }
        std::for_each(step.parts.rbegin(), step.parts.rend(), [&](std::uint32_t part) { push(task, part); });
    }

    void resume(const Task& task) {
        const Step& step = steps_[task.step];
        if (step.kind == Kind::gap) {
            gap_open_ = ends_line_ = plan_.line_end_is_trivia;
        } else if (step.kind == Kind::scope) {
            memory_ = std::move(outer_memories_.back());
            outer_memories_.pop_back();
        } else if (step.kind == Kind::bind) {
            bind(step.access.value_or(vm::Access()), std::min(task.state, text_.size()));
        } else if (step.kind == Kind::repeat && task.state == 0) {
            ends_line_ = plan_.line_end_is_trivia;
        } else if (step.kind == Kind::repeat || step.kind == Kind::state) {
            next_round(task, task.state);
            if (step.parts.size() > 1)
                push(task, step.parts[1]);
        } else if (step.kind == Kind::capture) {
            groups_[step.min] = text_.substr(task.state);
        } else {
            wanted_ = text_.substr(task.state);
            wanted_at_ = task.state;
            text_.resize(task.state);
            looking_ = gap_open_ = false;
        }
    }

    void use_variable(const Task& task) {
        const vm::Access access = steps_[task.step].access.value_or(vm::Access());
        if (access.action != vm::Access::Action::take)
            append(memory_.apply(access));
        else if (const std::size_t length = memory_.number(access); length > 0)
            next_round(task, length);
    }

    void bind(const vm::Access& access, std::size_t start) {
        std::string text = text_.substr(start);
        if (const std::optional<vm::NumberFormat> format = plan_.numbers[access.variable];
            format && is_large_number(text, *format)) {
            // Where a written number needs its width, a later try keeps that.
            const bool keeps_width = *format > vm::NumberFormat::hex || roll(4) == 0;
            text = small_number(static_cast<std::uint32_t>(roll(10)), *format,
                                keeps_width ? vm::count_code_points(text) : 1);
            text_.replace(start, std::string::npos, text);
        }
        memory_.bind(access, std::move(text));
    }

    // Whether the step does not begin with a test of a variable that fails.
    bool is_open(std::uint32_t index) const {
        constexpr int deepest_test = 8;
        for (int depth = 0; depth < deepest_test && !plan_.numbers.empty(); ++depth) {
            const Step& step = steps_[index];
            if (step.access && step.kind != Kind::bind)
                return memory_.allows(*step.access);
            if ((step.kind != Kind::sequence && step.kind != Kind::token && step.kind != Kind::scope) ||
                step.parts.empty())
                break;
            index = step.parts[0];
        }
        return true;
    }

    void next_round(const Task& task, std::size_t rounds) {
        if (rounds > 1)
            resume_later(task, rounds - 1);
        push(task, steps_[task.step].parts[0]);
    }

    // Lists get shorter the deeper they are.
    void repeat(Task task) {
        const Step& step = steps_[task.step];
        if (step.access) {
            const std::size_t count = memory_.number(*step.access);
            task.finishes_early = task.finishes_early || count > growth_;
            growth_ -= step.recursive ? static_cast<std::uint32_t>(std::min<std::size_t>(count, growth_)) : 0;
            task.level += step.recursive ? 1 : 0;
            return count > 0 ? next_round(task, count) : void();
        }
        const bool can_go_on = std::ranges::all_of(step.parts, [&](std::uint32_t part) {
            return steps_[part].cost < Plan::endless && is_open(part);
        });
        const std::uint64_t odds = step.blank ? 10 : step.max == 1 ? 6 : 4;
        std::uint32_t rounds = step.min;
        while (can_go_on && rounds < step.max && !must_finish(task) && (!step.recursive || growth_ > 0) &&
               roll(odds + (step.recursive ? 2 * task.level + 2 * uses_[task.step] : 0)) < 3) {
            ++rounds;
            growth_ -= step.recursive ? 1 : 0;
        }
        if (step.recursive && rounds > step.min) {
            ++task.level;
            ++uses_[task.step];
        }
        // A run such as the rest of a line would take in a space after it.
        const vm::CodePointSet& run = steps_[step.parts[0]].characters;
        if (step.max == compiler::unbounded && run.has(' ') && !run.has('\n'))
            resume_later(task, 0);
        if (rounds > 0)
            next_round(task, rounds);
    }

    // A way that grows is less likely the deeper it is and the more it has been used.
    void choose(Task task) {
        constexpr std::uint64_t full_weight = 240;
        const Step& choice = steps_[task.step];
        const auto grows = [&](std::uint32_t part) {
            return steps_[part].recursive && steps_[part].cost >= choice.cost;
        };
        std::vector<std::uint64_t> bounds;
        std::uint64_t total = 0;
        for (const std::uint32_t part : choice.parts) {
            const std::uint64_t cost = steps_[part].cost;
            if (cost < choice.cost || (cost < Plan::endless && !must_finish(task) && !grows(part)))
                total += steps_[part].foreign ? full_weight / 16 : full_weight;
            else if (cost < Plan::endless && !must_finish(task) && growth_ > 0)
                total += 4 * full_weight / (1 + task.level) / (1 + uses_[part]);
            bounds.push_back(total);
        }
        const auto draw = [&] {
            return choice.parts[std::upper_bound(bounds.begin(), bounds.end(), roll(total)) - bounds.begin()];
        };
        std::uint32_t part = draw();
        for (int tries = 0; tries < most_draws && !is_open(part); ++tries)
            part = draw();
        if (grows(part)) {
            --growth_;
            ++task.level;
            ++uses_[part];
        }
        push(task, part);
    }

    // Mostly a space or nothing, which is settled when the next character is known.
    void gap(Task task) {
        if (task.lexical || gap_open_)
            return;
        gap_open_ = plan_.space_is_trivia;
        if (steps_[plan_.trivia].cost < Plan::endless && (!gap_open_ || roll(24) == 0)) {
            // It may be a comment that only a line end closes.
            if (!steps_[plan_.trivia].blank)
                resume_later(task, 0);
            task.lexical = true;
            push(task, plan_.trivia);
        }
    }

    void close_gap(bool before_word) {
        const bool ends_line = std::exchange(ends_line_, false);
        if (!std::exchange(gap_open_, false) || text_.empty() || text_.back() == '\n')
            return;
        if (ends_line)
            text_ += '\n';
        else if (text_.back() != ' ' && ((before_word && is_word_byte(text_.back())) || roll(3) != 0))
            text_ += ' ';
    }

    void append(const std::string& text) {
        if (text.empty())
            return;
        close_gap(is_word_byte(text[0]));
        text_ += text;
    }

    std::string character(const Step& step) {
        if (text_.size() >= wanted_at_ && text_.size() - wanted_at_ < wanted_.size()) {
            const std::string_view next =
                vm::first_character(std::string_view(wanted_).substr(text_.size() - wanted_at_));
            const std::uint8_t* at = vm::bytes_of(next);
            if (!vm::is_continuation(*at) && step.characters.has(vm::decode_utf8(at, at + next.size())))
                return std::string(next);
        }
        std::string text;
        vm::append_utf8(text, pick(step));
        return text;
    }

    char32_t pick(const Step& step) {
        const auto& all = step.characters.ranges();
        if (all.size() == 1 && all[0].first == all[0].last)
            return all[0].first;
        if (step.plain.empty() || roll(32) == 0) {
            // The start of a long range is more likely to be assigned.
            const vm::CodePointSet::Range& range = all[roll(all.size())];
            return range.first +
                   static_cast<char32_t>(roll(std::min<char32_t>(range.last - range.first + 1, 0x500)));
        }
        std::string members;
        for (const vm::CodePointSet::Range& range : step.plain.ranges())
            for (char32_t member = range.first; member <= range.last; ++member)
                members += static_cast<char>(member);
        return static_cast<char32_t>(members[roll(members.size())]);
    }

    const Plan& plan_;
    const std::vector<Step>& steps_;
    Dice& dice_;
    std::uint32_t growth_;
    std::vector<Task> tasks_;
    std::uint64_t taken_ = 0;
    std::map<std::uint32_t, std::uint32_t> uses_;
    std::string text_;
    bool gap_open_ = false;
    // A gap here should be a line end.
    bool ends_line_ = false;
    std::map<std::uint32_t, std::string> groups_;
    Memory memory_;
    std::vector<Memory> outer_memories_;
    // The latest lookahead's text, which classes of characters follow where they can.
    bool looking_ = false;
    std::string wanted_;
    std::size_t wanted_at_ = 0;
};

} // namespace

std::uint64_t Dice::roll(std::uint64_t bound, std::size_t length) {
    if (bound <= 1)
        return 0;
    if (next_ == rolls_.size())
        rolls_.push_back({random_(), length});
    return rolls_[next_++].value % bound;
}

void Dice::replay_to(std::size_t offset, std::size_t reach) {
    while (!rolls_.empty() && rolls_.back().length > offset)
        rolls_.pop_back();
    rolls_.resize(rolls_.size() - std::min<std::size_t>(rolls_.size(), 1 + random_() % reach));
    next_ = 0;
}

void Dice::forget() {
    rolls_.clear();
    next_ = 0;
}

Derived derive(const Plan& plan, Dice& dice, std::uint32_t growth) {
    return Derivation(plan, dice, growth).run();
}

} // namespace pegvm::workbench
