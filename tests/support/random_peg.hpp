#pragma once

#include <random>
#include <string>

namespace pegvm::test {

// Writes `.peg` grammars that use every form of the notation, over the alphabet of `RandomGrammars`, which
// can derive inputs for them.
class RandomPegGrammars {
public:
    explicit RandomPegGrammars(std::uint32_t seed) : random_(seed) {}

    std::string grammar();

private:
    std::size_t below(std::size_t bound) { return random_() % bound; }
    std::string pick(std::initializer_list<std::string_view> options);
    std::string rule(std::size_t number);
    std::string rule_name();
    std::string label();
    std::string terminal();
    std::string terms(std::size_t count, std::string_view separator, int depth);
    std::string term(int depth);
    std::string repetition(int depth);
    std::string capture(int depth);
    std::string macro_use(int depth);

    std::mt19937 random_;
    std::size_t rule_count_ = 0;
    // An input that recovers is rejected, so only some grammars have labels.
    bool has_labels_ = false;
    bool is_in_macro_ = false;
    // The one-letter names that have been captured so far. A back-reference may use only those.
    std::string captures_;
};

} // namespace pegvm::test
