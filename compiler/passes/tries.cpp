// `a x / a y` is `a (x / y)`, because a pattern does the same each time that it runs at a position. Applied
// to the bytes of literals, that makes a trie.
#include "compiler/passes/rewrite.hpp"

#include <algorithm>
#include <map>
#include <span>

namespace pegvm::compiler {
namespace {

// Bounds the nesting that keywords such as a, aa, aaa... would build.
constexpr int deepest_trie = 24;

// The fixed text of the first step, if it has any.
std::string leading_text(const Pattern& alternative) {
    const std::span<const Pattern> steps = steps_of(alternative);
    if (steps.empty())
        return "";
    if (steps[0]->kind == PatternKind::byte && steps[0]->bytes.count() == 1)
        return {static_cast<char>(steps[0]->bytes.lowest())};
    return steps[0]->text;
}

class Factorer {
public:
    explicit Factorer(FactTable& facts) : facts_(facts) {}

    std::vector<Pattern> factor(std::span<const Pattern> alternatives, int depth) {
        if (depth > deepest_trie)
            return {alternatives.begin(), alternatives.end()};
        std::vector<Pattern> result;
        while (!alternatives.empty()) {
            const auto texts = static_cast<std::size_t>(
                std::ranges::find_if(alternatives, [](const Pattern& a) { return leading_text(a).empty(); }) -
                alternatives.begin());
            const std::size_t count = texts > 0 ? texts : count_alike(alternatives);
            if (texts > 0)
                factor_texts(alternatives.first(count), depth, result);
            else
                result.push_back(factor_steps(alternatives.first(count), depth));
            alternatives = alternatives.subspan(count);
        }
        return result;
    }

private:
    // How many alternatives have the same first step as the first one. Those that the next byte already tells
    // apart are not merged.
    std::size_t count_alike(std::span<const Pattern> alternatives) {
        const std::span<const Pattern> model = steps_of(alternatives[0]);
        ByteSet viable = facts_(alternatives[0]).viable();
        std::size_t count = 1, overlapping = 1;
        for (; count < alternatives.size() && !model.empty(); ++count) {
            const std::span<const Pattern> steps = steps_of(alternatives[count]);
            if (steps.empty() || !same(steps[0], model[0]))
                break;
            const ByteSet more = facts_(alternatives[count]).viable();
            if (more.intersects(viable))
                overlapping = count + 1;
            viable |= more;
            // Stop looking once the next byte has told many apart, or this would be quadratic.
            if (count > overlapping + ByteSet::symbol_count)
                break;
        }
        return overlapping;
    }

    Pattern factor_steps(std::span<const Pattern> alike, int depth) {
        if (alike.size() == 1)
            return alike[0];
        std::span<const Pattern> common = steps_of(alike[0]);
        for (const Pattern& alternative : alike)
            common = {common.begin(), std::ranges::mismatch(common, steps_of(alternative), same).in1};
        std::vector<Pattern> rests;
        for (const Pattern& alternative : alike) {
            const std::span<const Pattern> rest = steps_of(alternative).subspan(common.size());
            rests.push_back(pattern::sequence({rest.begin(), rest.end()}));
        }
        return join(pattern::sequence({common.begin(), common.end()}), rests, depth);
    }

    // Texts that differ in their first byte exclude each other, so they may be reordered.
    void factor_texts(std::span<const Pattern> alternatives, int depth, std::vector<Pattern>& result) {
        std::map<char, std::vector<Pattern>> by_first_byte;
        std::string order;
        for (const Pattern& alternative : alternatives) {
            const char first = leading_text(alternative).front();
            if (!by_first_byte.contains(first))
                order += first;
            by_first_byte[first].push_back(alternative);
        }
        for (const char first : order)
            result.push_back(factor_text(by_first_byte[first], depth));
    }

    Pattern factor_text(const std::vector<Pattern>& alike, int depth) {
        if (alike.size() == 1)
            return alike[0];
        std::string common = leading_text(alike[0]);
        for (const Pattern& alternative : alike) {
            const std::string text = leading_text(alternative);
            common.erase(std::ranges::mismatch(common, text).in1, common.end());
        }
        std::vector<Pattern> rests;
        for (const Pattern& alternative : alike) {
            const std::span<const Pattern> steps = steps_of(alternative);
            std::vector<Pattern> rest(steps.begin(), steps.end());
            rest[0] = pattern::literal(leading_text(alternative).substr(common.size()));
            rests.push_back(pattern::sequence(rest));
        }
        return join(pattern::literal(common), rests, depth);
    }

    Pattern join(const Pattern& common, const std::vector<Pattern>& rests, int depth) {
        const Pattern flat = pattern::choice(rests);
        if (flat->kind != PatternKind::choice)
            return pattern::sequence({common, flat});
        return pattern::sequence({common, pattern::choice(factor(flat->parts, depth + 1))});
    }

    FactTable& facts_;
};

} // namespace

std::vector<Pattern> factor_common_starts(const std::vector<Pattern>& alternatives, FactTable& facts) {
    return Factorer(facts).factor(alternatives, 0);
}

} // namespace pegvm::compiler
