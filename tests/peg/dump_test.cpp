#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tools/workbench/corpus/corpus.hpp"
#include "tools/workbench/dump/dump.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

std::string written_as_peg(const SourceFile& file) {
    return workbench::as_peg(compiler::load(file.name, file.bytes, {}));
}

// Empty if the grammar can be written.
std::string refusal_of(const SourceFile& file) {
    try {
        written_as_peg(file);
        return "";
    } catch (const GrammarError& error) {
        return error.what();
    }
}

// Compares the verdicts on every text of up to five of the letters.
void check_same_texts(const SourceFile& file, std::string_view letters) {
    const std::string written = written_as_peg(file);
    CAPTURE(file.bytes, written);
    Parser original(compiler::make_program(compiler::load(file.name, file.bytes, {}).grammar)),
        copy(compile(written, {.syntax = Syntax::peg}));
    std::size_t accepted = 0;
    std::vector<std::string> texts{""}, differing;
    for (std::size_t next = 0; next < texts.size(); ++next) {
        const std::string text = texts[next];
        const Status status = original.recognize(text).status;
        accepted += status == Status::matched ? 1 : 0;
        if (copy.recognize(text).status != status)
            differing.push_back(text);
        for (const char letter : text.size() < 5 ? letters : "")
            texts.push_back(text + letter);
    }
    CHECK(accepted > 0);
    CAPTURE(differing);
    CHECK(differing.empty());
}

SourceFile grammar_of_rules(const std::string& rules, const std::string& trivia = "") {
    return {"g.json", R"({"start": "S", "cst": {)" + rules + R"(}, "trivia": {)" + trivia + "}}"};
}

SourceFile grammar_of_regex(const std::string& regex) {
    return {"g.json", R"({"start": "S", "cst": {"S": "/)" + regex + R"(/"}})"};
}

} // namespace

TEST_CASE("The shipped grammars keep their verdicts as PEG, or are refused") {
    std::size_t compared = 0;
    for (const auto& entry : std::filesystem::directory_iterator(source_path("grammars"))) {
        if (entry.path().extension() != ".corpus")
            continue;
        const SourceFile file = read_source(std::filesystem::path(entry.path()).replace_extension());
        CAPTURE(file.name);
        if (const std::string refusal = refusal_of(file); !refusal.empty()) {
            CHECK_THAT(refusal, Catch::Contains("has no exact form for"));
            continue;
        }
        Parser copy(compile(written_as_peg(file), {.syntax = Syntax::peg}));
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
    CHECK(compared >= 6);
}

TEST_CASE("A regex that gives text back is exact as PEG") {
    for (const std::string regex :
         {"a*ab", "(a|ab)(b|ba)*a", "[ab]*?b", "(ab?){1,3}b", "(?!ab)(a+b?)+a", "(a|b){2,}?a$"}) {
        const SourceFile file = grammar_of_regex(regex);
        const std::string written = written_as_peg(file);
        CAPTURE(regex, written);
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
}

TEST_CASE("Trivia, state, exceptions and tokens are exact as PEG") {
    const std::string words = R"("S": [{"r": "A"}, {"l": {"token": [{"r": "A"}, "b"]}}, ""], "A": "a")";
    for (const std::string trivia : {R"("trailing": "/ */")", R"("leading": " ")", R"("leading": "/ */")",
                                     R"("leading": "b", "trailing": " ")"})
        check_same_texts(grammar_of_rules(words, trivia), "ab ");
    for (const std::string trivia : {"", R"("leading": "/ */")", R"("trailing": " ")"}) {
        check_same_texts(
            grammar_of_rules(
                R"("S": [{"opt": {"bind": "x", "to": "/a+/"}}, "b", {"same": "x"}, {"opt": [{"bound": "x"}, "b"]}])",
                trivia),
            "ab ");
        check_same_texts(
            grammar_of_rules(R"("S": {"l": {"match": "/a[ab]*/", "except": {"t": ["a", "aba", "b"]}}})",
                             trivia),
            "ab ");
    }
    check_same_texts({"g.pest", R"(s = { SOI ~ "a"* ~ EOI } WHITESPACE = _{ " " })"}, "a ");
    check_same_texts(
        {"g.parsuna", R"(K = "ab"; N = ('a'..'b')+; E = "="; D = "=="; s = (K E | N D | E E)*;)"}, "ab=");
}

TEST_CASE("What PEG cannot say is refused with the reason") {
    CHECK_THAT(refusal_of(grammar_of_regex("a+(?<!aa)")), Catch::Contains("test of what comes before"));
    CHECK_THAT(refusal_of({"g.pest", R"(s = { "a"? ~ SOI })"}), Catch::Contains("test of what comes before"));
    CHECK_THAT(refusal_of({"g.pest", R"(s = { PUSH("a") ~ POP })"}), Catch::Contains("push("));
    CHECK_THAT(refusal_of(grammar_of_rules(R"("S": {"match": "/a+b/", "except": "ab"})")),
               Catch::Contains("an exception"));
}

TEST_CASE("Random grammars keep their verdicts as PEG, or are refused") {
    const std::uint32_t count = case_count(300);
    std::uint32_t compared = 0;
    for (std::uint32_t number = 0; number < count; ++number) {
        RandomGrammars random(seed() * 1'000'000 + number, number % 2 == 0);
        const SourceFile file{"g.json", random.grammar()};
        if (!refusal_of(file).empty())
            continue;
        const compiler::LoadedGrammar loaded = compiler::load(file.name, file.bytes, {});
        const std::string written = workbench::as_peg(loaded);
        Parser original(compiler::make_program(loaded.grammar)),
            copy(compile(written, {.syntax = Syntax::peg}));
        for (int round = 0; round < 12; ++round) {
            const std::string input = random.input(loaded.grammar);
            CAPTURE(number, file.bytes, written, input);
            REQUIRE(copy.recognize(input).status == original.recognize(input).status);
        }
        ++compared;
    }
    CHECK(compared > count / 10);
}
