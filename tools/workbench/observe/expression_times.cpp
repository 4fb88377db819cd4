#include "tools/workbench/observe/expression_times.hpp"

#include "vm/ast/machine.hpp"
#include "vm/parser/driver.hpp"

namespace pegvm::workbench {
namespace {

// Hands the machine one action at a time.
class ActionTimer final : public vm::TapeReader {
public:
    ActionTimer(const vm::AstCode& code, vm::TapeReader& machine, vm::MemoryBudget& memory)
        : by_address(code.instructions.size()), code_(code), machine_(machine), walker_(memory) {
        const vm::Mark stop{vm::stop_tag, 0};
        for (int round = 0; round < 100; ++round)
            overhead_ = std::min(overhead_, time_of(&stop));
    }

    void read(const vm::Mark* marks, const vm::Mark* stored) override {
        walker_.walk(marks, stored, [&](vm::Mark mark, const vm::Mark*& rest) {
            const vm::Mark stop{vm::stop_tag, 0};
            const vm::Mark action[] = {mark, takes_leaf(code_.instructions[mark.tag].op) ? *rest++ : stop,
                                       stop};
            by_address[mark.tag].time += std::max(time_of(action), overhead_) - overhead_;
            ++by_address[mark.tag].nodes;
        });
    }

    std::vector<ExpressionTime> by_address;

private:
    using Stopwatch = std::chrono::steady_clock;

    Stopwatch::duration time_of(const vm::Mark* action) {
        const Stopwatch::time_point start = Stopwatch::now();
        machine_.read(action, nullptr);
        return Stopwatch::now() - start;
    }

    const vm::AstCode& code_;
    vm::TapeReader& machine_;
    vm::TapeWalker walker_;
    // Of reading the clock and entering the machine.
    Stopwatch::duration overhead_ = Stopwatch::duration::max();
};

} // namespace

std::map<std::string, ExpressionTime> time_expressions(const Program& program, std::string_view text,
                                                       const ParseOptions& options) {
    const vm::Executable& executable = program.images().get({vm::Purpose::value, vm::Mode::thorough});
    // The timer must come after the placer, which holds marks back.
    vm::AstCode code = std::get<vm::AstCode>(executable.image.reader);
    const bool needs_placing = std::exchange(code.needs_placing, false);
    vm::Job job(options);
    job.begin(text.size());
    vm::MemoryBudget memory;
    memory.set_limit(job.max_memory());
    vm::Matcher matcher(memory);
    matcher.steps.grant(job.max_steps());
    vm::AstMachine machine(memory, matcher.steps);
    std::optional<ActionTimer> timer;
    try {
        timer.emplace(code, machine.begin(code, text, options.positions), memory);
        vm::NodePlacer placer(memory, matcher.steps, *timer);
        placer.begin(code);
        matcher.begin(executable.image.match,
                      {.input = text,
                       .max_depth = options.limits.max_depth,
                       .reader = needs_placing ? static_cast<vm::TapeReader*>(&placer) : &*timer});
        if (executable.threaded.run(matcher))
            matcher.tape.finish();
        placer.flush();
    } catch (const vm::LimitExceeded&) {
        // The times so far show what the limit was spent on.
    }
    std::map<std::string, ExpressionTime> by_rule;
    for (std::uint32_t address = 0; timer && address < timer->by_address.size(); ++address) {
        if (const ExpressionTime& action = timer->by_address[address]; action.nodes > 0) {
            ExpressionTime& rule = by_rule[std::string(code.rule_at(address))];
            rule = {rule.nodes + action.nodes, rule.time + action.time};
        }
    }
    // Actions that only open or skip a node belong to no rule.
    by_rule.erase("");
    return by_rule;
}

} // namespace pegvm::workbench
