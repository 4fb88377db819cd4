#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"

#include <map>
#include <random>
#include <set>

using namespace pegvm;

namespace {

// Plain BNF. The symbols a to c are tokens, and the others index `rules`.
struct Bnf {
    std::map<char, std::vector<std::string>> rules;

    // Whether '0' derives the text: the least set of (symbol, from, to) that the rules are closed under.
    bool derives(const std::string& text) const {
        std::map<std::pair<char, std::size_t>, std::set<std::size_t>> ends;
        for (std::size_t at = 0; at < text.size(); ++at)
            ends[{text[at], at}].insert(at + 1);
        for (bool grew = true; std::exchange(grew, false);) {
            for (const auto& [name, alternatives] : rules) {
                for (const std::string& alternative : alternatives) {
                    for (std::size_t from = 0; from <= text.size(); ++from) {
                        std::set<std::size_t> reached{from};
                        for (const char symbol : alternative) {
                            std::set<std::size_t> next;
                            for (const std::size_t at : reached)
                                next.insert(ends[{symbol, at}].begin(), ends[{symbol, at}].end());
                            reached = next;
                        }
                        for (const std::size_t end : reached)
                            grew = ends[{name, from}].insert(end).second || grew;
                    }
                }
            }
        }
        return ends[{'0', 0}].contains(text.size());
    }
};

// Writes each rule both in parsuna's notation and as BNF.
class Generator {
public:
    explicit Generator(std::uint32_t seed) : random_(seed) {
        for (const char rule : {'0', '1', '2'})
            text += std::string("r") + rule + " = " + alternatives(rule, 2) + ";\n";
    }

    std::string sentence(char symbol = '0', int depth = 0) {
        if (!bnf.rules.contains(symbol) || depth > 6)
            return depth > 6 ? "" : std::string(1, symbol);
        std::string derived;
        for (const char part : bnf.rules[symbol][below(bnf.rules[symbol].size())])
            derived += sentence(part, depth + 1);
        return derived;
    }

    std::size_t below(std::size_t bound) { return random_() % bound; }

    std::string text = "A = 'a' 'x'?; B = 'b'; C = 'c' | 'd';\n";
    Bnf bnf;

private:
    std::string alternatives(char name, int depth) {
        std::string written;
        for (std::size_t count = 1 + below(2); count > 0; --count) {
            std::string symbols;
            for (std::size_t length = below(12) == 0 ? 0 : 1 + below(3); length > 0; --length)
                symbols += item(written, depth);
            bnf.rules[name].push_back(symbols);
            written += count > 1 ? "| " : "";
        }
        return written;
    }

    char item(std::string& written, int depth) {
        const std::size_t choice = below(depth > 0 ? 10 : 7);
        if (choice < 7) {
            const std::size_t which = below(3);
            written += choice < 6 ? std::string(1, "ABC"[which]) + " " : "r" + std::to_string(which) + " ";
            return (choice < 6 ? "abc" : "012")[which];
        }
        const char group = next_name_++, repeated = next_name_++, sign = "?*+ "[below(4)];
        written += "(" + alternatives(group, depth - 1) + ")" + sign + " ";
        const std::string once(1, group), again = once + repeated;
        bnf.rules[repeated] = {sign == '*' || sign == '+' ? again : once,
                               sign == '?' || sign == '*' ? "" : once};
        return repeated;
    }

    std::mt19937 random_;
    char next_name_ = 'd';
};

} // namespace

TEST_CASE("random LL(k) grammars agree with a general context-free recogniser") {
    const Engine engine = test::each_engine();
    std::size_t loaded = 0, matched = 0;
    const std::uint32_t count = test::case_count(250);
    for (std::uint32_t number = 0; number < count; ++number) {
        Generator generator(test::seed() * 1'000'000 + number);
        CAPTURE(number, generator.text);
        if (const std::string errors = test::errors_of(generator.text, {.syntax = Syntax::parsuna});
            !errors.empty()) {
            REQUIRE((errors.find("conflict") != std::string::npos ||
                     errors.find("left recursion") != std::string::npos));
            continue;
        }
        ++loaded;
        Parser parser(compile(generator.text, {.syntax = Syntax::parsuna}), {.engine = engine});
        for (int round = 0; round < 10; ++round) {
            std::string input = generator.sentence().substr(0, 10);
            if (const std::size_t at = generator.below(input.size() + 1); round % 2 == 1)
                input.replace(at, generator.below(2), generator.below(2), "abc"[generator.below(3)]);
            CAPTURE(input);
            const bool expected = generator.bnf.derives(input);
            matched += expected ? 1 : 0;
            REQUIRE(static_cast<bool>(parser.recognize(input)) == expected);
            REQUIRE(static_cast<bool>(parser.parse_tree(input)) == expected);
        }
    }
    CHECK(loaded > count / 10);
    CHECK(matched > loaded * 3);
}
