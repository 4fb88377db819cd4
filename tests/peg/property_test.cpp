#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tests/support/random_peg.hpp"
#include "tests/support/random_variants.hpp"
#include "tests/support/reference.hpp"
#include "vm/program/image.hpp"

using namespace pegvm;

namespace {

struct PegTally {
    std::size_t matched = 0;
    std::size_t recovered = 0;
    std::size_t rejected = 0;
};

// An image is verified when it is made.
void make_every_image(const Program& program) {
    for (std::size_t purpose = 0; purpose < vm::purposes.size(); ++purpose) {
        for (std::size_t mode = 0; mode < vm::mode_count; ++mode) {
            const vm::Variant variant{static_cast<vm::Purpose>(purpose), static_cast<vm::Mode>(mode)};
            CAPTURE(purpose, mode);
            if (variant.exists())
                REQUIRE_NOTHROW(program.images().get(variant));
        }
    }
}

// The errors that the grammar recovered from come first, and then the mismatch if it lies beyond them.
std::vector<std::size_t> error_places(const reference::Match& expected) {
    std::vector<std::size_t> places = expected.reports;
    if (expected.verdict == reference::Match::Verdict::rejected &&
        (places.empty() || expected.farthest > places.back()))
        places.push_back(expected.farthest);
    return places;
}

void check_verdict(const Result& result, const reference::Match& expected) {
    std::vector<std::size_t> places;
    for (const Error& error : result.errors)
        places.push_back(error.offset);
    REQUIRE(places == error_places(expected));
    REQUIRE(result.status == (places.empty() ? Status::matched : Status::rejected));
    REQUIRE(result.length == expected.length);
}

void check_parser(Parser& parser, const std::string& input, const reference::Match& expected) {
    check_verdict(parser.recognize(input), expected);
    const TreeResult tree = parser.parse_tree(input);
    check_verdict(tree, expected);
    const ValueResult value = parser.parse_value(input);
    check_verdict(value, expected);
    if (expected.verdict != reference::Match::Verdict::matched)
        return;
    REQUIRE(test::tree_json(tree.root) == reference::tree_json(expected.root, input));
    REQUIRE(to_json(value.value) == reference::value_json(expected.root, input));
}

void check_peg_grammar(const compiler::ir::Grammar& grammar, std::uint32_t number, PegTally& tally) {
    const bool prefix = number % 4 == 0;
    CAPTURE(prefix);
    const std::vector<Program> programs = test::programs_for(grammar, number);
    make_every_image(programs[number % 3]);
    std::vector<Parser> parsers = test::parsers_for(programs, prefix);
    test::RandomGrammars random(test::seed() * 1'000'000 + number);
    for (int round = 0; round < 12; ++round) {
        const std::string input = random.input(grammar);
        CAPTURE(input);
        const reference::Match expected = reference::match(grammar, input, prefix);
        if (expected.verdict == reference::Match::Verdict::too_slow)
            continue;
        ++(expected.verdict == reference::Match::Verdict::rejected ? tally.rejected
           : expected.reports.empty()                              ? tally.matched
                                                                   : tally.recovered);
        for (Parser& parser : parsers) {
            CAPTURE(&parser - parsers.data());
            check_parser(parser, input, expected);
        }
    }
}

} // namespace

TEST_CASE("PEG: random grammars agree with the reference matcher") {
    PegTally tally;
    const std::uint32_t count = test::case_count(100);
    for (std::uint32_t number = 0; number < count; ++number) {
        const std::string text = test::RandomPegGrammars(test::seed() * 1'000'000 + number).grammar();
        CAPTURE(number, text);
        const compiler::LoadedGrammar loaded = compiler::try_load("", text, {.syntax = Syntax::peg});
        for (const auto& error : loaded.problems.errors)
            REQUIRE_THAT(error.message,
                         Catch::StartsWith("infinite loop") || Catch::StartsWith("the left recursion"));
        if (loaded.problems.errors.empty())
            check_peg_grammar(loaded.grammar, number, tally);
    }
    CAPTURE(tally.matched, tally.recovered, tally.rejected);
    CHECK(tally.matched > count * std::size_t{2});
    CHECK(tally.recovered > count / 20);
    CHECK(tally.rejected > count * std::size_t{2});
}
