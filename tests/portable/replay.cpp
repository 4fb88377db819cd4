// Runs what `record` wrote, with the VM alone, against the corpora and the recorded results: replay FOLDER
#include "tests/portable/recording.hpp"
#include "tools/workbench/corpus/expectation.hpp"
#include "vm/text/printable.hpp"

#include <algorithm>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

using namespace pegvm;

namespace {

std::string read_file(const std::string& path) {
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(path, std::ios::binary).rdbuf()))
        throw std::runtime_error("cannot read " + path);
    return bytes.str();
}

std::string difference_from_corpus(const Program& program, const test::RecordedCase& recorded) {
    if (recorded.expected.empty())
        return "";
    Parser parser(program, {.positions = Positions::none});
    const workbench::Lines expected = workbench::normal_form(recorded.expected, recorded.expects_tree);
    const workbench::Lines actual =
        workbench::outcome_of(parser, recorded.input, recorded.expects_tree).lines;
    return expected == actual ? "" : workbench::difference(expected, actual);
}

std::string difference_from_recording(const Program& program, const test::RecordedCase& recorded) {
    const std::string &expected = recorded.transcript, actual = test::transcript_of(program, recorded.input);
    if (expected == actual)
        return "";
    const std::size_t same = std::ranges::mismatch(expected, actual).in1 - expected.begin();
    const std::size_t from = same - std::min<std::size_t>(same, 50);
    return workbench::difference({expected.substr(from, 100)}, {actual.substr(from, 100)});
}

} // namespace

int main(int count, char** arguments) try {
    if (count != 2)
        throw std::invalid_argument("usage: replay FOLDER");
    const std::string folder = std::string(arguments[1]) + "/";
    const std::string recording = read_file(folder + std::string(test::recording_name));
    std::vector<test::RecordedCase> cases;
    vm::Reader in(recording);
    in(cases);

    std::map<std::string, Program> programs;
    std::size_t failed = 0;
    for (const test::RecordedCase& recorded : cases) {
        if (!programs.contains(recorded.program))
            programs.emplace(recorded.program, load_program(read_file(folder + recorded.program)));
        const Program& program = programs.at(recorded.program);
        const std::string difference =
            difference_from_corpus(program, recorded) + difference_from_recording(program, recorded);
        if (!difference.empty()) {
            std::cout << recorded.place << ": " << vm::quote(recorded.input) << '\n' << difference;
            ++failed;
        }
    }
    std::cout << cases.size() - failed << " passed, " << failed << " failed\n";
    return failed > 0 || cases.empty() ? 1 : 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
