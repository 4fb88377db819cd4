#include "compiler/load.hpp"
#include "compiler/normalize/selection.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/pushing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tests/support/random_variants.hpp"
#include "tests/support/reference.hpp"
#include "vm/stream/selector.hpp"

using namespace pegvm;

namespace {

// Lets go of all that it can at each byte.
constexpr vm::Selector::Pace restless{.least_release = 0, .least_step = 0, .growth = 0, .margin = 0};

struct Streamed {
    // Each as "start..end" and its tree.
    std::vector<std::pair<std::string, std::string>> matches;
    std::vector<Error> errors;
    bool has_let_go = false;
};

std::string span_of(std::size_t start, std::size_t end) {
    return std::to_string(start) + ".." + std::to_string(end);
}

Streamed stream(const Program& program, const ParseOptions& options, std::string_view input,
                std::size_t piece, const vm::Selector::Pace& pace) {
    Streamed all;
    vm::Selector selector(program, options, pace);
    for (;;) {
        TreeResult result;
        const vm::Splitter::Step step = selector.next(vm::Slot(result));
        if (step == vm::Splitter::Step::ended)
            return all;
        all.has_let_go = all.has_let_go || selector.buffer.offset() > 0;
        if (step == vm::Splitter::Step::gave && result) {
            all.matches.emplace_back(span_of(selector.offset(), selector.offset() + result.length),
                                     test::tree_json(result.root));
        } else if (step == vm::Splitter::Step::gave) {
            all.errors.push_back(result.errors.at(0));
        } else if (input.empty()) {
            REQUIRE(!selector.buffer.was_ended());
            selector.buffer.end();
        } else {
            selector.rest();
            const std::size_t count = input.copy(selector.buffer.room(piece).data(), piece);
            selector.buffer.add(count);
            input.remove_prefix(count);
        }
    }
}

// All but the lines that it shows, which `restless` does not keep.
std::string gist_of(const std::vector<Error>& errors) {
    std::string gist;
    for (const Error& error : errors) {
        gist += std::to_string(error.offset) + " " + to_string(error);
        for (const Error::Note& note : error.notes)
            gist += "; " + std::to_string(note.offset) + " " + std::to_string(note.line) + ":" +
                    std::to_string(note.column) + " " + note.message;
    }
    return gist;
}

// Makes the start rule an item of a longer input, which has something to let go of.
std::string as_document(std::string grammar) {
    const std::string start = R"("start":"R0")", rules = R"("cst":{)";
    grammar.replace(grammar.find(start), start.size(), R"("start":"Document")");
    return grammar.insert(grammar.find(rules) + rules.size(),
                          R"x("Document":["(",{"l":{"r":"R0"},"sep":";","min":2},")",{"l":{"r":"R0"}}],)x");
}

struct StreamTally {
    std::size_t matches = 0;
    std::size_t matches_before_errors = 0;
    std::size_t releases = 0;
};

void check_against_reference(const Streamed& found, const reference::Match& expected,
                             const std::string& input, bool has_trivia) {
    REQUIRE(found.errors.size() == (expected.verdict == reference::Match::Verdict::matched ? 0 : 1));
    if (!found.errors.empty())
        return;
    REQUIRE(found.matches.size() == expected.selected.size());
    for (std::size_t index = 0; index < found.matches.size(); ++index) {
        const reference::Node& match = expected.selected[index];
        // Where trivia follows tokens, it may come after the call, and an empty node lies at the token
        // before.
        if (has_trivia)
            REQUIRE_THAT(found.matches[index].first, Catch::StartsWith(std::to_string(match.pos) + ".."));
        else
            REQUIRE(found.matches[index].first == span_of(match.pos, match.end));
        if (match.children.size() == 1 && match.children[0].type != nullptr &&
            (!has_trivia || match.end > match.pos))
            REQUIRE(found.matches[index].second == reference::tree_json(match.children[0], input));
    }
}

void check_selection(compiler::ir::Grammar grammar, test::RandomGrammars& random, std::uint32_t number,
                     StreamTally& tally) {
    const auto name = [&](std::uint32_t index) { return grammar.rules[index % grammar.rules.size()].name; };
    for (std::uint32_t attempt = number / 8; attempt < number / 8 + 8; ++attempt) {
        grammar.select = (number % 3 == 1 ? name(attempt / 2) + "/" : "") + name(attempt + 1);
        if (compiler::fault_in_selection(grammar).empty())
            break;
        grammar.select.clear();
    }
    const bool prefix = number % 5 == 0;
    CAPTURE(grammar.select, prefix);
    const Program program = compiler::make_program(grammar, test::pass_sets(number)[number % 4 % 3]);
    for (int round = 0; round < 10; ++round) {
        const std::string input = random.input(grammar);
        CAPTURE(input);
        const reference::Match expected = reference::match(grammar, input, prefix);
        if (expected.verdict == reference::Match::Verdict::too_slow)
            continue;
        const Streamed whole = stream(program, {.prefix = prefix}, input, input.size(), {});
        check_against_reference(whole, expected, input, grammar.has_token_trivia());
        REQUIRE(gist_of(whole.errors) ==
                gist_of(Parser(program, {.prefix = prefix}).recognize(input).errors));
        const std::string error =
            gist_of(stream(program, {.prefix = prefix}, input, input.size(), restless).errors);
        REQUIRE(error == gist_of(whole.errors));
        for (const Engine engine : {Engine::interpreter, Engine::native}) {
            for (const std::size_t piece : {std::size_t{1}, std::size_t{2} + round % 3}) {
                CAPTURE(engine, piece);
                const Streamed cut =
                    stream(program, {.prefix = prefix, .engine = engine}, input, piece, restless);
                REQUIRE(cut.matches == whole.matches);
                REQUIRE(gist_of(cut.errors) == error);
                tally.releases += cut.has_let_go ? 1 : 0;
            }
        }
        (whole.errors.empty() ? tally.matches : tally.matches_before_errors) += whole.matches.size();
    }
}

} // namespace

TEST_CASE("selected matches agree with the reference matcher, however the input is cut") {
    const bool has_state = GENERATE(false, true);
    StreamTally tally;
    const std::uint32_t count = test::case_count(200);
    for (std::uint32_t number = 0; number < count; ++number) {
        test::RandomGrammars random(test::seed() * 1'000'000 + number, has_state);
        const std::string text = number % 2 == 0 ? random.grammar() : as_document(random.grammar());
        const bool has_stacks = has_state && number % 3 == 0;
        CAPTURE(number, text, has_stacks);
        if (const std::optional<compiler::ir::Grammar> grammar =
                test::load_with_state(text, number, has_stacks))
            check_selection(*grammar, random, number, tally);
    }
    CAPTURE(tally.matches, tally.matches_before_errors, tally.releases);
    CHECK(tally.matches > count);
    CHECK(tally.matches_before_errors > count / 4);
    CHECK(tally.releases > count);
}

TEST_CASE("pushed records of random grammars do not depend on how the input is cut") {
    const std::uint32_t count = test::case_count(100);
    for (std::uint32_t number = 0; number < count; ++number) {
        test::RandomGrammars random(test::seed() * 1'000'000 + number, number % 2 == 1);
        const std::string text = random.grammar();
        const std::optional<compiler::ir::Grammar> grammar = test::load_with_state(text, number, false);
        if (!grammar)
            continue;
        const Program program = compiler::make_program(*grammar);
        std::string input;
        for (int record = 0; record < 6; ++record)
            input += random.input(*grammar) + (record % 3 == 0 ? "" : "\n");
        const Split split = number % 4 == 0 ? Split::lines : Split::each;
        CAPTURE(number, text, input, split);
        const std::vector<std::string> whole = test::push(program, split, input, input.size());
        for (const Engine engine : {Engine::interpreter, Engine::native})
            REQUIRE(test::push(program, split, input, 1, {.engine = engine}) == whole);
    }
}
