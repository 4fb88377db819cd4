#pragma once

#include "tests/support/environment.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/value.hpp>

#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

namespace pegvm::test {

// Runs `node tests/oracles/SCRIPT SEED COUNT`, and returns the cases that it prints, one JSON value a line.
// PEGVM_SEED and PEGVM_ORACLE_CASES replace the seed 1 and `quick_count`.
inline std::vector<boost::json::value> oracle_cases(const std::string& script, std::uint32_t quick_count) {
    const std::string command = "node '" PEGVM_SOURCE_DIR "/tests/oracles/" + script + "' " +
                                std::to_string(seed()) + " " + std::to_string(case_count(quick_count));
    std::FILE* const pipe = popen(command.c_str(), "r");
    if (pipe == nullptr)
        throw std::runtime_error("cannot start: " + command);
    std::string output;
    char block[4096];
    while (const std::size_t size = std::fread(block, 1, sizeof block, pipe))
        output.append(block, size);
    if (pclose(pipe) != 0 || output.empty())
        throw std::runtime_error("failed (`tools/dev test` installs what it needs): " + command);

    boost::json::parse_options options;
    options.max_depth = 256;
    std::vector<boost::json::value> cases;
    for (std::size_t start = 0, end = 0; (end = output.find('\n', start)) != std::string::npos;
         start = end + 1)
        cases.push_back(boost::json::parse(std::string_view(output).substr(start, end - start), {}, options));
    return cases;
}

} // namespace pegvm::test
