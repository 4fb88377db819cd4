#pragma once

#include "vm/stream/selector.hpp"

namespace pegvm::test {

// The ways to run a grammar over an input. `select` needs a program that has a selection.
enum class Way : std::uint8_t { recognize, tree, value, recover, select, each, lines, scan };

struct JobSettings {
    ParseOptions options;
    vm::Job::Rate fast_steps = vm::Job::default_fast_steps;
    vm::Selector::Pace pace;
    // A stream is fed this many bytes at a time.
    std::size_t piece = SIZE_MAX;
};

struct JobOutcome {
    // Each tree or value as JSON, and each error after a "!".
    std::vector<std::string> results;
    bool has_reached_limit = false;
    std::uint64_t steps = 0;
};

JobOutcome run_job(const Program& program, Way way, std::string_view input, const JobSettings& settings = {});

} // namespace pegvm::test
