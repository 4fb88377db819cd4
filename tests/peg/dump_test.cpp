#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tools/workbench/corpus/corpus.hpp"
#include "tools/workbench/dump/dump.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

std::string written_as_peg(const SourceFile& file) {
    return workbench::as_peg(compiler::load(file.name, file.bytes, {}));
}

bool is_marked(const std::string& written) {
    return written.find("# inexact: ") != std::string::npos;
}

SourceFile grammar_of_regex(const std::string& regex) {
    return {"g.json", R"({"start": "S", "cst": {"S": "/)" + regex + R"(/"}})"};
}

} // namespace

TEST_CASE("The shipped grammars load as PEG, and keep their verdicts unless they are marked") {
    std::size_t compared = 0;
    for (const auto& entry : std::filesystem::directory_iterator(source_path("grammars"))) {
        if (entry.path().extension() != ".corpus")
            continue;
        const SourceFile file = read_source(std::filesystem::path(entry.path()).replace_extension());
        CAPTURE(file.name);
        const std::string written = written_as_peg(file);
        Parser copy(compile(written, {.syntax = Syntax::peg}));
        if (is_marked(written))
            continue;
        Parser original(compile_file(file.name));
        const std::string corpus = read_source(entry.path()).bytes;
        std::vector<std::string> inputs;
        for (const workbench::Case& each : workbench::read_corpus(file.name, corpus))
            inputs.emplace_back(each.input);
        for (const auto& sample : std::filesystem::directory_iterator(source_path("grammars/samples")))
            inputs.push_back(read_source(sample.path()).bytes);
        for (const std::string& input : inputs) {
            CAPTURE(input);
            CHECK(copy.recognize(input).status == original.recognize(input).status);
        }
        ++compared;
    }
    CHECK(compared >= 5);
}

TEST_CASE("A regex that gives text back is exact as PEG") {
    for (const std::string regex :
         {"a*ab", "(a|ab)(b|ba)*a", "[ab]*?b", "(ab?){1,3}b", "(?!ab)(a+b?)+a", "(a|b){2,}?a$"}) {
        const SourceFile file = grammar_of_regex(regex);
        const std::string written = written_as_peg(file);
        CAPTURE(regex, written);
        CHECK(!is_marked(written));
        Parser original(compile(file.bytes), {.prefix = true}),
            copy(compile(written, {.syntax = Syntax::peg}), {.prefix = true});
        for (unsigned bits = 1; bits < 128; ++bits) {
            std::string input;
            for (unsigned rest = bits; rest > 1; rest /= 2)
                input += rest % 2 == 0 ? 'a' : 'b';
            CAPTURE(input);
            CHECK(copy.recognize(input).length == original.recognize(input).length);
        }
    }
    CHECK(is_marked(written_as_peg(grammar_of_regex("a+(?<!aa)"))));
}
