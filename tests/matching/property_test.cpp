#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tests/support/random_variants.hpp"
#include "tests/support/reference.hpp"
#include "vm/match/matcher.hpp"
#include "vm/program/image.hpp"
#include "vm/text/utf8.hpp"

using namespace pegvm;
using Verdict = reference::Match::Verdict;

namespace {

void check_result(const Result& result, const reference::Match& expected,
                  const std::vector<std::string>& expectations) {
    REQUIRE(result.status == (expected.verdict == Verdict::matched ? Status::matched : Status::rejected));
    REQUIRE(result.length == expected.length);
    if (result)
        return;
    REQUIRE(result.errors.at(0).offset == expected.farthest);
    REQUIRE(result.errors.at(0).expected == expectations);
}

// The engine leaves filler out of what it expected, so the reference gives an upper bound, and the engine
// must agree with itself.
void check_input(std::vector<Parser>& parsers, const std::string& input, const reference::Match& expected) {
    std::vector<std::string> expectations;
    if (const Result first = parsers[0].recognize(input); !first)
        expectations = first.errors.at(0).expected;
    CAPTURE(expectations, expected.expected);
    REQUIRE(std::ranges::includes(expected.expected, expectations));
    REQUIRE(expectations.empty() == expected.expected.empty());
    for (Parser& parser : parsers) {
        CAPTURE(&parser - parsers.data());
        check_result(parser.recognize(input), expected, expectations);
        const TreeResult tree = parser.parse_tree(input);
        check_result(tree, expected, expectations);
        if (tree && expected.root.type != nullptr)
            REQUIRE(test::tree_json(tree.root) == reference::tree_json(expected.root, input));
        const ValueResult value = parser.parse_value(input);
        check_result(value, expected, expectations);
        if (value)
            REQUIRE(to_json(value.value) == reference::value_json(expected.root, input));
    }
}

void check_recovery(Parser& parser, const std::string& input, const reference::Match& expected) {
    const TreeResult result = parser.parse_tree(input);
    REQUIRE(result.status == Status::rejected);
    REQUIRE(result.errors.at(0).offset == expected.farthest);
    for (std::size_t i = 1; i < result.errors.size(); ++i)
        REQUIRE(result.errors[i].offset > result.errors[i - 1].offset);
    REQUIRE(result.root);
    test::check_lossless(result.root, input.substr(0, result.length));
    REQUIRE(parser.parse_value(input).errors.size() == result.errors.size());
}

// Feeds a recogniser one character at a time, from a buffer that moves each time.
void check_suspended(const Program& program, const std::string& input) {
    const vm::Executable& code = program.images().get({vm::Purpose::recognize, vm::Mode::prefix});
    const Result whole = Parser(program, {.prefix = true}).recognize(input);
    for (const vm::NativeCode* native : {static_cast<const vm::NativeCode*>(nullptr), code.native()}) {
        vm::MemoryBudget memory;
        vm::Matcher matcher(memory);
        std::vector<char> text;
        matcher.begin(code.image.match, {.max_depth = 1000});
        bool matched = false;
        for (bool is_whole = false, goes_on = true; goes_on; goes_on = matcher.is_suspended()) {
            REQUIRE(!is_whole);
            const std::size_t length =
                text.size() + vm::first_character(std::string_view(input).substr(text.size())).size();
            is_whole = length == text.size();
            text = std::vector(input.data(), input.data() + length);
            matcher.extend({text.data(), text.size()}, is_whole);
            matched = native != nullptr ? native->run(matcher) : code.threaded.run(matcher);
        }
        REQUIRE(matched == bool(whole));
        REQUIRE((matched ? matcher.offset() : 0) == whole.length);
    }
}

struct Tally {
    std::size_t matched = 0;
    std::size_t rejected = 0;
};

void check_grammar(const compiler::ir::Grammar& grammar, test::RandomGrammars& random, std::uint32_t number,
                   Tally& tally) {
    const bool prefix = number % 4 == 0;
    CAPTURE(prefix);
    const std::vector<Program> programs = test::programs_for(grammar, number);
    std::vector<Parser> parsers = test::parsers_for(programs, prefix);
    Parser with_trivia(programs[0], {.prefix = prefix, .trivia = true});
    Parser recovering(programs[0], {.prefix = prefix, .trivia = true, .recover = true});
    for (int round = 0; round < 12; ++round) {
        const std::string input = random.input(grammar);
        CAPTURE(input);
        const reference::Match expected = reference::match(grammar, input, prefix);
        if (expected.verdict == Verdict::too_slow)
            continue;
        ++(expected.verdict == Verdict::matched ? tally.matched : tally.rejected);
        check_input(parsers, input, expected);
        if (prefix)
            check_suspended(programs[round % programs.size()], input);
        if (expected.verdict == Verdict::rejected)
            check_recovery(recovering, input, expected);
        if (const TreeResult lossless = with_trivia.parse_tree(input))
            test::check_lossless(lossless.root, input.substr(0, lossless.length));
    }
}

} // namespace

TEST_CASE("random grammars agree with the reference matcher, on both engines, with passes on and off") {
    Tally tally;
    const std::uint32_t count = test::case_count(400);
    for (std::uint32_t number = 0; number < count; ++number) {
        test::RandomGrammars random(test::seed() * 1'000'000 + number);
        const std::string text = random.grammar();
        CAPTURE(number, text);
        check_grammar(compiler::load("", text, {}).grammar, random, number, tally);
    }
    CHECK(tally.matched > count * std::size_t{3});
    CHECK(tally.rejected > count * std::size_t{3});
}

TEST_CASE("random grammars with state agree with the reference matcher") {
    Tally tally;
    const std::uint32_t count = test::case_count(300);
    for (std::uint32_t number = 0; number < count; ++number) {
        test::RandomGrammars random(test::seed() * 1'000'000 + number, true);
        const std::string text = random.grammar();
        const bool has_stacks = number % 3 == 0;
        CAPTURE(number, text, has_stacks);
        if (const std::optional<compiler::ir::Grammar> grammar =
                test::load_with_state(text, number, has_stacks))
            check_grammar(*grammar, random, number, tally);
    }
    CHECK(tally.matched > count * std::size_t{2});
    CHECK(tally.rejected > count * std::size_t{2});
}
