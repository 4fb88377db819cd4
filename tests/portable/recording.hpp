#pragma once

#include "vm/precompiled/archive.hpp"

#include <pegvm/program.hpp>

// What one machine did with some inputs, for another to do again.
namespace pegvm::test {

struct RecordedCase {
    // Where it came from.
    std::string place;
    // The name of a .pegc file that lies beside the recording.
    std::string program;
    std::string input;
    // What its corpus expects. An input that was made up has no lines.
    std::vector<std::string> expected;
    bool expects_tree = false;
    std::string transcript;
};

void transfer(auto& archive, RecordedCase& recorded) {
    archive(recorded.place, recorded.program, recorded.input, recorded.expected, recorded.expects_tree,
            recorded.transcript);
}

constexpr std::string_view recording_name = "recording";

// All that the library says of the input, for each output and under several options.
std::string transcript_of(const Program& program, std::string_view input);

} // namespace pegvm::test
