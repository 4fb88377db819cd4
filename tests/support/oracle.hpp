#pragma once

#include "tests/corpus/command_output.hpp"
#include "tests/support/environment.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/value.hpp>

#include <stdexcept>
#include <string>
#include <vector>

namespace pegvm::test {

// Runs `node tests/oracles/SCRIPT SEED COUNT`, and returns the cases that it prints, one JSON value a line.
// PEGVM_SEED and PEGVM_ORACLE_CASES replace the seed 1 and `quick_count`.
inline std::vector<boost::json::value> oracle_cases(const std::string& script, std::uint32_t quick_count) {
    const std::string command = "node '" PEGVM_SOURCE_DIR "/tests/oracles/" + script + "' " +
                                std::to_string(seed()) + " " + std::to_string(case_count(quick_count));
    const std::string output = corpus::command_output(command);
    if (output.empty())
        throw std::runtime_error("no cases from: " + command);

    boost::json::parse_options options;
    options.max_depth = 256;
    std::vector<boost::json::value> cases;
    for (std::size_t start = 0, end = 0; (end = output.find('\n', start)) != std::string::npos;
         start = end + 1)
        cases.push_back(boost::json::parse(std::string_view(output).substr(start, end - start), {}, options));
    return cases;
}

} // namespace pegvm::test
