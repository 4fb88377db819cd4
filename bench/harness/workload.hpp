#pragma once

#include "bench/harness/digest.hpp"

#include <functional>
#include <string>
#include <vector>

namespace pegvm::bench {

struct Input {
    std::string name;
    std::string text;
};

// A parser that has been made ready for one text.
struct Job {
    // The work that is timed. Returns whether the text was accepted.
    std::function<bool()> parse;
    // The value that `parse` last built. Empty for a parser that only recognises.
    std::function<Digest()> digest;
};

struct Contender {
    std::string name;
    // The text outlives the job. It is empty for a peer that is not installed.
    std::function<Job(const std::string& text)> prepare;
    // Also time it on ten times the input.
    bool scaled = false;
};

// A row of the table of ratios: how many times faster one contender is than another.
struct Comparison {
    std::string subject;
    std::string peer;
    // The least geometric mean that is wanted, or 0.
    double target = 0;
    // The least ratio that is wanted on each input, or 0.
    double target_for_each = 0;
};

// One language, and the parsers that compete on it.
struct Workload {
    std::string name;
    // pegvm's grammar, on which memory and the time to compile are measured, if it takes whole inputs.
    std::string grammar;
    std::function<std::vector<Input>()> generate;
    // A valid text of about ten times the size, and an invalid one that differs only at the end, if there is
    // one.
    std::function<std::string(const std::string& text)> enlarge;
    std::function<std::string(const std::string& text)> spoil;
    std::vector<Contender> contenders;
    std::vector<Comparison> comparisons;
    // The most memory that printing the values of a large input should take, in sizes of the input, or 0.
    double peak_target = 0;
};

// What the command line asks of the workloads.
struct Settings {
    // To read instead of the workload's own inputs.
    std::vector<std::string> files;
    std::vector<std::string> other_json_grammars;
    bool check_only = false;
};

std::string ten_times_over(const std::string& text);
std::vector<Input> read_inputs(const std::vector<std::string>& files);
// Prints a workload's heading, and what was checked before timing it.
void announce(const std::string& workload, const std::string& agreement);
// Prints the time from a grammar file to the end of its first parse, on each engine.
void report_compile_time(const std::string& grammar);
// Checks that the contenders agree, and then prints their speed and pegvm's memory.
void run_workload(Workload workload, const Settings& settings);

} // namespace pegvm::bench
