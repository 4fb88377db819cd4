// A text that is rejected is kept up to a little before its error, and made anew from there. So a long input
// costs a try for each of its pitfalls, rather than one for each combination of them.
#include "tools/workbench/generate/generator.hpp"

#include "vm/text/alphabet.hpp"

namespace pegvm::workbench {
namespace {

constexpr std::uint32_t most_growth = 24;
constexpr std::size_t tries_per_text = 40;
constexpr std::size_t most_tries = 20'000;
constexpr std::uint64_t most_work = 50'000'000;
constexpr std::uint64_t most_parse_steps = 20'000'000;
constexpr std::size_t most_repeats = 32;
constexpr std::size_t most_remembered = 1000;

} // namespace

Generator::Generator(const LoadedGrammar& loaded, std::uint64_t seed, bool samples)
    : loaded_(loaded), plan_(make_plan(loaded.grammar, samples)), dice_(seed),
      parser_(compiler::make_program(loaded.grammar), {.limits = {.max_steps = most_parse_steps}}) {
    if (plan_.steps[plan_.start].cost == Plan::endless)
        give_up("it matches no text, or only huge ones; look for a rule that always needs itself");
}

void Generator::give_up(const std::string& reason) const {
    const ir::Rule& start = loaded_.grammar.rules[loaded_.grammar.start];
    throw GrammarError(loaded_.sources.locate(
        {{start.location, "cannot generate an input for " + vm::quote(start.name) + ": " + reason}}));
}

std::string Generator::next() {
    std::uint64_t work = 0;
    std::size_t repeats = 0, farthest = 0, reach = 0, tries = 0;
    std::uint32_t growth = most_growth;
    std::string objection;
    for (std::size_t left = 0; tries < most_tries && work < most_work; ++tries, --left) {
        if (left == 0) {
            // Smaller texts have fewer pitfalls.
            growth = tries == 0 || growth == 0 ? most_growth : growth * 2 / 3;
            dice_.forget();
            left = tries_per_text;
            farthest = 0;
            reach = 2;
        }
        Derived derived = derive(plan_, dice_, growth);
        const vm::Alphabet alphabet = loaded_.grammar.alphabet;
        derived.text = alphabet.as_input(derived.text).value_or("");
        const ValueResult result = parser_.parse_value(derived.text);
        work += derived.steps + derived.text.size() +
                (result.status == Status::limit_reached ? most_parse_steps / 4 : 0);
        if (!result) {
            const Error& error = result.errors[0];
            objection = error.message;
            reach = error.offset > farthest ? 4 : reach + reach / 2;
            farthest = std::max(farthest, error.offset);
            // The dice count in the UTF-8 that was derived.
            dice_.replay_to(alphabet.as_utf8(derived.text.substr(0, error.offset)).size(), reach);
        } else if (recent_.contains(derived.text) && ++repeats < most_repeats) {
            left = 1;
        } else {
            if (recent_.size() == most_remembered)
                recent_.clear();
            recent_.insert(derived.text);
            return std::move(derived.text);
        }
    }
    if (recent_.empty())
        give_up("none of " + std::to_string(tries) + " tries was accepted (the last: " + objection +
                R"(); give its hardest nodes a "sample", and use --samples)");
    return *std::next(recent_.begin(), static_cast<std::ptrdiff_t>(dice_.roll(recent_.size(), 0)));
}

} // namespace pegvm::workbench
