// The limits hold for a whole job, and a job stays linear however many runs it takes.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/pushing.hpp"

using namespace pegvm;
using test::repeated;
using test::Way;

namespace {

Program compile_peg(const std::string& grammar, const std::string& select = "") {
    return compile(grammar, {.syntax = Syntax::peg, .select = select});
}

const std::string open_brackets = "D <- I*\nI <- '[' I* ']' / '[' / 'a'";

// The steps for each byte, beyond those that fast code may waste.
std::uint64_t thorough_steps_per_byte(const test::JobOutcome& job, const std::string& input) {
    REQUIRE(!job.has_reached_limit);
    return (job.steps - std::min(job.steps, vm::Job::default_fast_steps.for_size(input.size()))) /
           input.size();
}

} // namespace

TEST_CASE("a stream that has let go of its start still turns to thorough code") {
    const Program program = compile_peg("S <- Line*\nLine <- ([a]* 'b' / [a])* '\\n'", "Line");
    const std::string input = repeated("a\n", 10'000) + repeated("a", 30'000) + "\n" + repeated("a\n", 10);
    const test::JobOutcome job = test::run_job(program, Way::select, input,
                                               {.options = {.engine = test::each_engine()}, .piece = 1000});
    CHECK(job.results.size() == 20'022);
    CHECK(thorough_steps_per_byte(job, input) < 300);
}

TEST_CASE("runs that each look far ahead share what they find") {
    const std::string input = repeated("[a", 4000);
    const std::string item = "I <- '[' I* ']' / '[' / 'a'";
    CHECK(thorough_steps_per_byte(test::run_job(compile_peg(open_brackets, "I"), Way::select, input), input) <
          1000);
    CHECK(thorough_steps_per_byte(test::run_job(compile_peg(item), Way::each, input), input) < 1000);
    CHECK(thorough_steps_per_byte(test::run_job(compile_peg(item), Way::scan, input), input) < 1000);

    const std::string tags = repeated("<a>", 20'000) + "<b></b>";
    const test::JobOutcome scan =
        test::run_job(compile_peg("E <- '<' [a-z] '>' E* '</' [a-z] '>'"), Way::scan, tags);
    CHECK(scan.results.size() == 1);
    CHECK(thorough_steps_per_byte(scan, tags) < 100);
}

TEST_CASE("an automaton that reads far from each position takes linear time") {
    const Way way = GENERATE(Way::tree, Way::select, Way::scan);
    const std::string select = way == Way::select ? "s" : "";
    const std::string input = repeated("aé", 30'000) + " " + repeated("aé", 100) + "ab";
    const Program regex =
        compile(R"({"start": "s", "cst": {"s": {"l": {"u": ["/[aé]*ab/", "/[^]/"]}}}})", {.select = select});
    const Program lexer = compile("LONG = ('a' | 'é')* \"ab\";\nONE = .;\ns = (LONG | ONE)*;",
                                  {.syntax = Syntax::parsuna, .select = select});
    for (const Program& program : {regex, lexer}) {
        const test::JobOutcome job = test::run_job(program, way, input, {.piece = 1000});
        CHECK(thorough_steps_per_byte(job, input) < 200);
        CHECK_THAT(job.results.back(), Catch::Contains('"' + repeated("aé", 100) + "ab\""));
    }
}

TEST_CASE("a loop around left recursion is not exponential") {
    const std::string input = repeated("a", 60);
    const Program program =
        test::compile_rules(R"("S": {"l": [[{"r": "S"}, "a"], {"opt": {"r": "S"}}, {"opt": {"r": "S"}}]})");
    CHECK(!test::run_job(program, Way::tree, input).has_reached_limit);
}

TEST_CASE("recovery keeps the errors that it has found") {
    const std::string input = repeated("[a", 4000) + "?";
    const test::JobOutcome job = test::run_job(compile_peg(open_brackets), Way::recover, input);
    CHECK(!job.has_reached_limit);
    CHECK_THAT(job.results.at(1), Catch::StartsWith("!8000 "));

    Parser parser(compile_file(test::source_path("grammars/json.json")),
                  {.recover = true, .limits = {.max_steps = 20'000}});
    const std::string broken = "[?," + repeated("1,", 20'000) + "?]";
    const Result result = parser.recognize(broken);
    CHECK(result.status == Status::limit_reached);
    REQUIRE(result.errors.size() == 2);
    CHECK(result.errors[0].offset == 1);
    CHECK(result.errors[1].kind == Error::Kind::step_limit);
}

TEST_CASE("a chosen limit on steps holds for all the runs of a job together") {
    const Way way = GENERATE(Way::recognize, Way::recover, Way::select, Way::scan);
    const Program program = compile_peg(open_brackets, way == Way::select ? "I" : "");
    const std::string input = repeated("[a[a]", 100) + "?";
    const std::uint64_t needed = test::run_job(program, way, input).steps;
    const auto with_limit = [&](std::uint64_t steps) {
        return test::run_job(program, way, input, {.options = {.limits = {.max_steps = steps}}});
    };
    CAPTURE(way, needed);
    CHECK(!with_limit(2 * needed).has_reached_limit);
    CHECK(with_limit(needed / 2).steps <= needed / 2 + input.size());
}

TEST_CASE("records that each use up the default limit do not each get it anew") {
    vm::Job job({});
    job.is_stream = true;
    job.begin(100);
    job.charge(job.steps_left());
    job.pass_to(100);
    job.begin(50);
    CHECK(job.steps_left() == 50'000);
    CHECK(job.is_thorough());
    job.pass_to(1'000'000);
    CHECK(job.steps_left() == job.max_steps());
    CHECK(!job.is_thorough());
}

TEST_CASE("an error does not depend on how much came before it") {
    const Program program = compile_peg("S <- Line* &('a' 'b' 'c') 'a' 'd'\nLine <- 'x' '\\n'", "Line");
    for (const std::size_t lines : {1, 40'000})
        CHECK_THAT(test::run_job(program, Way::select, repeated("x\n", lines) + "abc").results.back(),
                   Catch::StartsWith("!" + std::to_string(2 * lines + 1) + " ") &&
                       Catch::Contains(R"(expected "d")"));
}

TEST_CASE("the notes of a pushed error do not depend on where a character is cut") {
    const Program program = compile_peg("S <- '(' '😀' ')'");
    const std::string input = "(\n😀";
    CHECK(test::push(program, Split::each, input, 1) ==
          test::push(program, Split::each, input, input.size()));
}

TEST_CASE("nested bindings take linear time and memory") {
    constexpr std::size_t depth = 20'000;
    const std::string grammar = R"x({"start": "S", "cst": {
        "S": [{"bind": "x", "to": {"r": "N"}}, "=", {"same": "x"}],
        "N": [{"bind": "x", "to": ["(", {"opt": {"r": "N"}}, ")"]}, {"opt": ["#", {"same": "x"}]}]}})x";
    const std::string nested = repeated("(", depth) + repeated(")", depth), input = nested + "=" + nested;
    const test::JobSettings settings{
        .options = {.limits = {.max_steps = 100 * depth, .max_memory = 1000 * depth}}, .piece = 3};
    CHECK(test::run_job(compile(grammar), Way::recognize, input, settings).results.empty());
    CHECK(test::run_job(compile(grammar), Way::recognize, nested + "=(" + nested, settings).results.size() ==
          1);
    CHECK(test::run_job(compile(grammar, {.select = "N"}), Way::select, input, settings).results.size() == 2);
}
