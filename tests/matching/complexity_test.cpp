// Work is measured in the VM's steps, through the step limit.
#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "vm/program/image.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

void check_linear(const std::string& rules, const std::string& input, Status status,
                  std::uint64_t steps_per_byte, std::uint64_t max_memory = 0) {
    CAPTURE(rules.substr(0, 200), input.substr(0, 20));
    for (const Engine engine : {Engine::interpreter, Engine::native}) {
        Parser parser(compile_rules(rules),
                      {.limits = {.max_steps = steps_per_byte * input.size(), .max_memory = max_memory},
                       .engine = engine});
        CHECK(parser.recognize(input).status == status);
        if (max_memory == 0) {
            CHECK(parser.parse_tree(input).status == status);
            CHECK(parser.parse_value(input).status == status);
        }
    }
}

// R0 to R`count`, each written by replacing @ in `body` with a reference to the next.
std::string chain(int count, const std::string& body, const std::string& last) {
    std::string rules;
    for (int i = 0; i < count; ++i) {
        rules += "\"R" + std::to_string(i) + "\":";
        for (const char character : body)
            rules +=
                character == '@' ? R"({"r":"R)" + std::to_string(i + 1) + "\"}" : std::string(1, character);
        rules += ",";
    }
    return rules + "\"R" + std::to_string(count) + "\":" + last;
}

const vm::MatchCode& code_of(const Program& program) {
    return program.images().get({vm::Purpose::recognize, vm::Mode::whole}).image.match;
}

} // namespace

TEST_CASE("nested brackets take linear time") {
    const std::string open = repeated("(", 3000), nested = open + "n" + repeated(")", 3000);
    const std::string term = R"x(, "T": {"u": [["(", {"r": "S"}, ")"], "n"]})x";
    for (const std::string sum : {
             R"("S": {"u": [[{"r": "T"}, "+", {"r": "S"}], [{"opt": "?"}, {"r": "T"}, "-"], {"r": "T"}]})",
             R"("S": [{"and": {"r": "T"}}, {"not": [{"r": "T"}, "!"]}, {"r": "T"}])",
             R"("S": {"match": {"r": "T"}, "except": [{"r": "T"}, "!"]})",
             R"("S": {"u": [[{"r": "S"}, "+", {"r": "T"}], {"r": "T"}]})",
             R"("S": {"u": [[{"opt": "?"}, {"r": "S"}, "+", {"r": "T"}], {"r": "T"}]})",
         }) {
        check_linear(sum + term, nested, Status::matched, 200);
        check_linear(sum + term, open, Status::rejected, 200);
    }
}

TEST_CASE("rules that double at every level take linear time and little memory") {
    const std::string doubling = chain(60, R"({"u": [[@, "x"], [{"opt": "?"}, @, "y"]]})", R"("a")");
    const std::string record = "a" + repeated("y", 60);
    check_linear(R"("S": {"r": "R0"},)" + doubling, record, Status::matched, 500);
    check_linear(R"("S": {"l": {"r": "R0"}},)" + doubling, repeated(record, 500), Status::matched, 500,
                 64'000);
    check_linear(R"("S": {"r": "R0"},)" + chain(40, R"({"u": [[@, "x"], [{"opt": "?"}, @]]})",
                                                R"({"u": [[{"r": "R0"}, "z"], "a"]})"),
                 "azz", Status::matched, 20'000);
}

TEST_CASE("a loop that is run again from each position takes linear time") {
    check_linear(R"("S": {"l": {"u": [["/a*/", "b"], "a"]}})", repeated("a", 200'000), Status::matched, 0);
    check_linear(R"("S": {"l": {"u": [["<", {"l": [{"not": "->"}, "/[^]/"]}, "->"], "/[^]/"]}})",
                 repeated("<-", 30'000), Status::matched, 0);
}

TEST_CASE("long chains of rules and deep nodes compile") {
    CHECK(parse(compile_rules(R"("S": {"r": "R0"},)" + chain(20'000, "@", R"({"t": "a", "ast": 1})")), "a") ==
          "1");
    check_linear(R"("S": {"r": "R0"},)" + chain(3000, R"({"u": ["b", [@, ""]]})", R"("a")"), "a",
                 Status::matched, 0);
    const std::string lists =
        repeated(R"({"sep": ",", "min": 1, "l": )", 200) + R"("a")" + repeated("}", 200);
    check_linear(R"("S": )" + lists, "a,a", Status::matched, 0);
}

TEST_CASE("a deterministic grammar has no backtrack entry and no memo") {
    const Program json = compile_file(source_path("grammars/json.json"));
    for (const vm::Instruction& instruction : code_of(json).instructions) {
        CHECK(instruction.op != vm::Op::choice);
        CHECK(instruction.op != vm::Op::memo);
    }
}

TEST_CASE("an exclusion may name the rule that it is in") {
    Parser parser(
        compile_rules(R"("S": {"u": [["-", {"match": "/[a-z]+/", "except": {"r": "S"}}], "in", "int"]})"));
    CHECK(parser.parse_tree("-into"));
    CHECK_FALSE(parser.parse_tree("-in"));
    CHECK_FALSE(parser.parse_value("-int"));
}

TEST_CASE("each pass shows in the code, and can be switched off") {
    using compiler::Passes;
    const std::tuple<bool Passes::*, std::string, std::string, bool> cases[] = {
        {&Passes::prediction, R"("S": {"u": [["a", "b"], "c"]})", "choice", false},
        {&Passes::dispatch, R"("S": {"u": ["ax", "bx", "cx", "dx"]})", "dispatch", true},
        {&Passes::tries, R"("S": {"t": ["form", "fork"]})", R"("for")", true},
        {&Passes::inlining, R"("S": [{"r": "A"}, "b"], "A": "a")", "call", false},
        {&Passes::tail_calls, R"("S": {"u": [["a", {"r": "S"}], "b"]})", "5  call", false},
        {&Passes::spans, R"("S": {"l": {"u": ["a", "b"]}})", "span", true},
        {&Passes::peephole, R"("S": {"l": ["a", "b"]})", "take_byte", true},
        {&Passes::memoization, R"("S": {"u": [["a", {"r": "S"}, "b"], "/[ab]/"]})", "memo", true},
        {&Passes::left_recursion_loops, R"("S": {"u": [[{"r": "S"}, "b"], "a"]})", "seed", false},
    };
    for (const auto& [pass, rules, sign, appears_when_on] : cases) {
        for (const bool on : {true, false}) {
            Passes passes;
            passes.*pass = on;
            const std::string text = R"({"start": "S", "cst": {)" + rules + "}}";
            const std::string code =
                disassemble(code_of(compiler::make_program(compiler::load("", text, {}).grammar, passes)));
            CAPTURE(code, on);
            CHECK((code.find(sign) != std::string::npos) == (on == appears_when_on));
        }
    }
}
