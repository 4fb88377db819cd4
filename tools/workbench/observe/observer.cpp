#include "tools/workbench/observe/observer.hpp"

#include "vm/match/matcher.hpp"
#include "vm/parser/session.hpp"

namespace pegvm::workbench {
namespace {

using Outcome = Attempt::Outcome;
using Reuse = Attempt::Reuse;

// Turns the hooks that a match passes into attempts.
class AttemptStack final : public vm::Hook {
public:
    AttemptStack(const std::vector<Subject>& subjects, ir::RuleId start, vm::MemoryBudget& memory,
                 Listener& listener)
        : subjects_(subjects), listener_(listener), frames_(memory), outermost_{{start, start}} {}

    vm::Next visit(vm::Machine& machine, std::uint32_t site) override {
        const std::uint32_t here = machine.offset();
        Attempt& current = top().attempt;
        current.backtracked += position_ - std::min(position_, here);
        current.reach = std::max(current.reach, here);
        position_ = here;
        switch (static_cast<Probe>(site % probe_kinds)) {
        case Probe::open: open(site / probe_kinds); break;
        case Probe::enter: current.reuse = Reuse::none; break;
        case Probe::succeed: close(Outcome::matched); break;
        case Probe::fail: close(Outcome::failed); return vm::Next::fail;
        case Probe::take: listener_.took(site / probe_kinds); break;
        }
        return vm::Next::proceed;
    }

    // After a limit.
    void abandon() {
        while (frames_.size() > 0)
            close(Outcome::unfinished);
    }

private:
    struct Frame {
        Attempt attempt;
        // Where the latest match inside it ended, with and without trivia.
        std::uint32_t inner_end = 0;
        std::uint32_t inner_text_end = 0;
    };

    Frame& top() { return frames_.size() == 0 ? outermost_ : frames_.back(); }

    void open(std::uint32_t subject) {
        const Attempt& outer = top().attempt;
        const Subject::Kind kind = subjects_[subject].kind;
        const bool is_rule = kind == Subject::Kind::rule;
        const Attempt attempt{.subject = subject,
                              .rule = is_rule ? subject : outer.rule,
                              .start = position_,
                              .end = position_,
                              .reach = position_,
                              .reuse = is_rule ? Reuse::memo : Reuse::none,
                              .in_trivia = outer.in_trivia || kind == Subject::Kind::trivia,
                              .in_guard = outer.in_guard || kind == Subject::Kind::guard};
        frames_.push_back({attempt, position_, position_});
        listener_.opened(attempt);
    }

    bool is_growing(const Attempt& attempt) {
        for (std::size_t index = frames_.size();
             index-- > 0 && frames_[index].attempt.start == attempt.start;)
            if (frames_[index].attempt.subject == attempt.subject)
                return true;
        return false;
    }

    static std::uint32_t without_trivia(const Frame& frame, std::uint32_t end) {
        return frame.inner_end == end ? frame.inner_text_end : end;
    }

    void close(Outcome outcome) {
        Frame frame = frames_.back();
        frames_.pop_back();
        Attempt& attempt = frame.attempt;
        Frame& outer = top();
        attempt.outcome = outcome;
        if (attempt.reuse == Reuse::memo)
            attempt.reuse = outcome == Outcome::unfinished ? Reuse::none
                            : is_growing(attempt)          ? Reuse::seed
                                                           : Reuse::memo;
        if (outcome == Outcome::matched) {
            const bool is_trivia = subjects_[attempt.subject].kind == Subject::Kind::trivia;
            attempt.end = is_trivia ? attempt.start : without_trivia(frame, position_);
            outer.inner_text_end =
                attempt.end == attempt.start ? without_trivia(outer, attempt.start) : attempt.end;
            outer.inner_end = position_;
        }
        outer.attempt.reach = std::max(outer.attempt.reach, attempt.reach);
        listener_.closed(attempt);
    }

    const std::vector<Subject>& subjects_;
    Listener& listener_;
    vm::Buffer<Frame> frames_;
    Frame outermost_;
    std::uint32_t position_ = 0;
};

} // namespace

Observer::Observer(const LoadedGrammar& loaded, const ParseOptions& options)
    : options_(options), program_(compiler::make_program(loaded.grammar)), code_(compile_probed(loaded)),
      threaded_(code_.image.match) {}

Result Observer::run(std::string_view text, Listener& listener) {
    Result result;
    if (vm::Session::refuses(text, program_.images().alphabet(), result))
        return result;
    vm::Session session(program_, options_);
    result = session.parse<Result>({text});

    memory_.set_limit(session.job.max_memory());
    vm::Matcher matcher(memory_);
    matcher.steps.grant(session.job.max_steps());
    AttemptStack attempts(code_.subjects, code_.start, memory_, listener);
    try {
        matcher.begin(code_.image.match,
                      {.input = text, .max_depth = options_.limits.max_depth, .hook = &attempts});
        threaded_.run(matcher);
    } catch (const vm::LimitExceeded& exceeded) {
        attempts.abandon();
        result =
            session.job.exceeded(exceeded.limit, vm::Locator(text, session.alphabet()), matcher.offset());
    }
    return result;
}

} // namespace pegvm::workbench
