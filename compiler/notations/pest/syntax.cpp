#include "compiler/notations/pest/syntax.hpp"

#include <algorithm>

namespace pegvm::compiler::pest {

bool are_alike(const Term& left, const Term& right) {
    const auto own = [](const Term& term) {
        return std::tie(term.form, term.text, term.characters, term.min, term.max, term.access);
    };
    return own(left) == own(right) && std::ranges::equal(left.parts, right.parts, are_alike);
}

void for_each_term(const Term& term, const std::function<void(const Term&)>& visit) {
    visit(term);
    for (const Term& part : term.parts)
        for_each_term(part, visit);
}

} // namespace pegvm::compiler::pest
