// An `except` whose list of words is a bare array, which is a sequence.
#include "tools/workbench/check/check.hpp"

#include <algorithm>

namespace pegvm::workbench {

void check_exceptions(const LoadedGrammar& loaded, compiler::Problems& problems) {
    const auto core_of = [&](const ir::Expr& expr) {
        return ir::unwrapped(through_calls(loaded.grammar, expr));
    };
    walk_grammar(loaded.grammar, [&](const ir::Expr& expr) {
        if (expr->kind != ir::Kind::except)
            return;
        const ir::Expr words = core_of(expr->parts[1]);
        const Location place = words->location;
        if (words->kind != ir::Kind::sequence || words->parts.size() < 2 ||
            loaded.sources[place.file].text[place.offset] != '[')
            return;
        const auto is_literal = [&](const ir::Expr& part) {
            return core_of(part)->kind == ir::Kind::literal;
        };
        if (std::ranges::all_of(words->parts, is_literal))
            problems.warn(
                place,
                R"(this array is a sequence, so "except" excludes its texts only when they come in a row; )"
                R"(to exclude each, write {"u": [...]})");
    });
}

} // namespace pegvm::workbench
