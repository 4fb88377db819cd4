// Random grammars on inputs that are long enough for streams to let go, and for jobs to turn thorough.
#include "compiler/load.hpp"
#include "compiler/normalize/selection.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tests/support/random_variants.hpp"
#include "tests/support/reference.hpp"

using namespace pegvm;
using test::Way;

namespace {

constexpr std::array every_way{Way::recognize, Way::tree, Way::value, Way::recover,
                               Way::select,    Way::each, Way::lines, Way::scan};

// A random grammar, and the same as the item of a list in which any other character is passed over. The list
// makes long inputs match, and tries the item at many positions.
class ListedGrammar {
public:
    ListedGrammar(std::uint32_t number, bool has_state)
        : random(test::seed() * 1'000'000 + number, has_state), text(random.grammar()) {
        item = test::load_with_state(text, number, false);
        const std::string start = R"("start":"R0")", rules = R"("cst":{)";
        text.replace(text.find(start), start.size(), R"("start":"List")");
        text.insert(text.find(rules) + rules.size(), R"("List":{"l":{"u":[[{"r":"R0"},";"],"/[^!]/"]}},)");
        list = test::load_with_state(text, number, false);
    }

    std::optional<Program> program_for(Way way) const {
        compiler::ir::Grammar grammar = way >= Way::each ? item.value() : list.value();
        grammar.select = way == Way::select ? "R0" : "";
        if (way == Way::select && !compiler::fault_in_selection(grammar).empty())
            return std::nullopt;
        return compiler::make_program(grammar);
    }

    test::RandomGrammars random;
    std::string text;
    std::optional<compiler::ir::Grammar> item;
    std::optional<compiler::ir::Grammar> list;
};

void check_verdict(const compiler::ir::Grammar& grammar, const std::string& input,
                   const test::JobOutcome& found) {
    const reference::Match expected = reference::match(grammar, input, false);
    if (expected.verdict == reference::Match::Verdict::matched)
        REQUIRE(found.results.empty());
    else if (expected.verdict != reference::Match::Verdict::too_slow)
        REQUIRE_THAT(found.results.at(0), Catch::StartsWith("!" + std::to_string(expected.farthest) + " "));
}

} // namespace

TEST_CASE("long inputs give the same results wherever a stream lets go and a job turns thorough") {
    for (std::uint32_t number = 0; number < test::case_count(24); ++number) {
        ListedGrammar grammar(number, number % 2 == 1);
        if (!grammar.item || !grammar.list)
            continue;
        std::string input;
        while (input.size() < 3000)
            input += grammar.random.input(*grammar.item) + (input.size() % 3 == 0 ? "\n" : ";");
        if (number % 4 < 2)
            input.insert(input.rfind(';') + 1, "!");
        for (const Way way : every_way) {
            CAPTURE(number, grammar.text, input, way);
            const std::optional<Program> program = grammar.program_for(way);
            if (!program)
                continue;
            const test::JobOutcome usual = test::run_job(*program, way, input);
            if (usual.has_reached_limit)
                continue;
            if (way == Way::recognize)
                check_verdict(*grammar.list, input, usual);
            for (const Engine engine : {Engine::interpreter, Engine::native}) {
                const test::JobSettings eager{.options = {.engine = engine},
                                              .fast_steps = {20 + number % 200, number % 12},
                                              .pace = {.slice = 200, .least_release = 0, .least_step = 16},
                                              .piece =
                                                  engine == Engine::native ? 5 + number % 300 : SIZE_MAX};
                CAPTURE(engine);
                const std::vector<std::string> found = test::run_job(*program, way, input, eager).results;
                // The choice among patches rests on the work that they take, so only the first error is
                // fixed.
                if (way == Way::recover && usual.results.size() > 1) {
                    REQUIRE(found.at(1) == usual.results[1]);
                    continue;
                }
                REQUIRE(found.size() == usual.results.size());
                for (std::size_t index = 0; index < found.size(); ++index)
                    REQUIRE(found[index] == usual.results[index]);
            }
        }
    }
}

// State is left out, since outcomes are remembered for each state apart.
TEST_CASE("ten times the input takes about ten times the steps, in every way of running") {
    for (std::uint32_t number = 0; number < test::case_count(24); ++number) {
        ListedGrammar grammar(number, false);
        if (!grammar.item || !grammar.list)
            continue;
        // Each half of a sample is repeated by itself, which nests whatever the sample opens and closes.
        std::string sample;
        for (int tries = 0; tries < 8 && sample.size() < 2; ++tries)
            sample = grammar.random.input(*grammar.item);
        const std::string first(vm::Alphabet().start_of(sample, (sample.size() + 1) / 2)),
            second = sample.substr(first.size());
        const auto input_of = [&](std::size_t count) {
            return number % 3 == 0
                       ? test::repeated(sample, count) + "!"
                       : test::repeated(first, count) + test::repeated(second, number % 3 == 1 ? count : 0);
        };
        for (const Way way : every_way) {
            CAPTURE(number, grammar.text, first, second, way);
            const std::optional<Program> program = grammar.program_for(way);
            if (!program)
                continue;
            // Reading forwards costs no steps, so each byte is counted as well.
            const auto work_for = [&](std::size_t count) {
                const std::string input = input_of(count);
                const test::JobOutcome job = test::run_job(*program, way, input, {.fast_steps = {0, 0}});
                CHECK(!job.has_reached_limit);
                return job.steps + input.size();
            };
            CHECK(work_for(3000) <= 14 * work_for(300));
        }
    }
}
