#include "tests/support/jobs.hpp"

#include "tests/support/parsing.hpp"
#include "tests/support/pushing.hpp"
#include "vm/scan/search.hpp"

namespace pegvm::test {
namespace {

template <class Outcome>
void add_result(const Outcome& result, JobOutcome& job) {
    if constexpr (std::is_same_v<Outcome, TreeResult>)
        job.results.push_back(result.root ? tree_json(result.root) : "");
    if constexpr (std::is_same_v<Outcome, ValueResult>)
        job.results.push_back(to_json(result.value));
    for (const Error& error : result.errors)
        job.results.push_back("!" + in_full(error));
    job.has_reached_limit = job.has_reached_limit || result.status == Status::limit_reached;
}

template <class Outcome>
JobOutcome run_whole(const Program& program, std::string_view input, const JobSettings& settings) {
    vm::Session session(program, settings.options);
    session.job.fast_steps = settings.fast_steps;
    JobOutcome job;
    add_result(session.parse_document<Outcome>(input), job);
    job.steps = session.job.steps_spent;
    return job;
}

JobOutcome run_stream(vm::Splitter& splitter, std::string_view input, const JobSettings& settings) {
    splitter.session.job.fast_steps = settings.fast_steps;
    JobOutcome job;
    for (;;) {
        ValueResult result;
        const vm::Splitter::Step step = splitter.next(vm::Slot(result));
        if (step == vm::Splitter::Step::ended)
            break;
        if (step == vm::Splitter::Step::gave) {
            job.results.push_back(std::to_string(splitter.offset()));
            add_result(result, job);
            continue;
        }
        const std::string_view piece = input.substr(0, settings.piece);
        splitter.buffer.add(piece.copy(splitter.buffer.room(piece.size()).data(), piece.size()));
        input.remove_prefix(piece.size());
        if (input.empty())
            splitter.buffer.end();
    }
    job.steps = splitter.session.job.steps_spent;
    return job;
}

JobOutcome run_scan(const Program& program, std::string_view input, const JobSettings& settings) {
    scan::Search search(program, settings.options);
    search.job().fast_steps = settings.fast_steps;
    JobOutcome job;
    add_result(search.run(input,
                          [&](const ScanMatch& match) {
                              job.results.push_back(std::to_string(match.pos) + ".." +
                                                    std::to_string(match.end) + " " + to_json(match.value));
                              return true;
                          }),
               job);
    job.steps = search.job().steps_spent;
    return job;
}

} // namespace

JobOutcome run_job(const Program& program, Way way, std::string_view input, const JobSettings& settings) {
    switch (way) {
    case Way::recognize: return run_whole<Result>(program, input, settings);
    case Way::tree: return run_whole<TreeResult>(program, input, settings);
    case Way::value: return run_whole<ValueResult>(program, input, settings);
    case Way::recover: {
        JobSettings recovering = settings;
        recovering.options.recover = true;
        return run_whole<TreeResult>(program, input, recovering);
    }
    case Way::select: {
        vm::Selector selector(program, settings.options, settings.pace);
        return run_stream(selector, input, settings);
    }
    case Way::each:
    case Way::lines:
        return run_stream(
            *vm::Splitter::make(program, way == Way::each ? Split::each : Split::lines, settings.options),
            input, settings);
    case Way::scan: break;
    }
    return run_scan(program, input, settings);
}

} // namespace pegvm::test
