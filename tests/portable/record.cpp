// Precompiles each grammar that has a corpus, and records what its cases give here: record FOLDER GRAMMAR...
#include "tests/portable/recording.hpp"
#include "tools/workbench/corpus/corpus.hpp"
#include "vm/text/alphabet.hpp"

#include <pegvm/compile.hpp>

#include <fstream>
#include <iostream>
#include <random>

using namespace pegvm;
namespace fs = std::filesystem;

namespace {

void write_file(const fs::path& path, std::string_view bytes) {
    std::ofstream file(path, std::ios::binary);
    if (!(file << bytes << std::flush))
        throw std::runtime_error("cannot write " + path.string());
}

// Corpora are mostly ASCII, and it is on other bytes that the sign of `char` tells.
std::string damaged(std::string input, std::mt19937& random) {
    constexpr std::string_view pieces[] = {"é",
                                           "\u2028",
                                           "😀",
                                           "\x80",
                                           "\xFF",
                                           "\x7F",
                                           "\x01",
                                           "",
                                           "ééééééééééééééééééééé",
                                           "                                     "};
    const std::size_t at = random() % (input.size() + 1), removed = random() % 2;
    return input.replace(at, removed, pieces[random() % std::size(pieces)]);
}

class Recorder {
public:
    explicit Recorder(fs::path folder) : folder_(std::move(folder)) { fs::create_directories(folder_); }

    void add_corpus(const fs::path& grammar) {
        const SourceFile corpus = read_source(grammar.string() + ".corpus");
        for (const workbench::Case& each : workbench::read_corpus(corpus.name, corpus.bytes)) {
            const auto& [name, program] = program_for(grammar, each.settings);
            const std::string place = corpus.name + ":" + std::to_string(each.line);
            const std::string input = vm::Alphabet{program.input_is_bytes()}.as_input(each.input).value();
            cases_.push_back({place, name, input, each.expected_lines(), each.settings.output == "tree",
                              test::transcript_of(program, input)});
            for (int round = 0; round < 3; ++round) {
                const std::string other = damaged(input, random_);
                cases_.push_back(
                    {place + ", damaged", name, other, {}, false, test::transcript_of(program, other)});
            }
        }
    }

    void finish() {
        vm::Writer out;
        out(cases_);
        write_file(folder_ / test::recording_name, out.bytes);
    }

private:
    using Programs = std::map<std::string, Program>;

    const Programs::value_type& program_for(const fs::path& grammar,
                                            const workbench::CaseSettings& settings) {
        const std::string name = grammar.filename().string() + "-" + settings.start + "-" +
                                 fs::path(settings.ast).filename().string() + ".pegc";
        if (!programs_.contains(name)) {
            CompileOptions options{.start = settings.start};
            if (!settings.ast.empty())
                options.ast = read_source(grammar.parent_path() / settings.ast);
            const std::string bytes = precompile(read_source(grammar), options);
            write_file(folder_ / name, bytes);
            programs_.emplace(name, load_program(bytes));
        }
        return *programs_.find(name);
    }

    fs::path folder_;
    Programs programs_;
    std::vector<test::RecordedCase> cases_;
    std::mt19937 random_{1};
};

} // namespace

int main(int count, char** arguments) try {
    if (count < 3)
        throw std::invalid_argument("usage: record FOLDER GRAMMAR...");
    Recorder recorder(arguments[1]);
    for (int index = 2; index < count; ++index)
        recorder.add_corpus(arguments[index]);
    recorder.finish();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
