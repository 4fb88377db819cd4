#include "compiler/regex/determinism.hpp"

namespace pegvm::compiler::regex {
namespace {

// `follow` is what the rest of the regex may consume next.
bool is_deterministic(const Term& term, CodePointSet follow) {
    switch (term->kind) {
    case TermKind::set: return true;
    case TermKind::sequence:
        for (auto part = term->parts.rbegin(); part != term->parts.rend(); ++part) {
            if (!is_deterministic(*part, follow))
                return false;
            follow = (*part)->nullable() ? first_characters(*part) | follow : first_characters(*part);
        }
        return true;
    case TermKind::choice: {
        CodePointSet taken;
        for (const Term& part : term->parts) {
            const CodePointSet first = first_characters(part);
            if (part->nullable() || overlap(first, taken) || !is_deterministic(part, follow))
                return false;
            taken = taken | first;
        }
        return true;
    }
    case TermKind::repeat: {
        const CodePointSet again = first_characters(term->body());
        return !term->lazy && !term->body()->nullable() && !overlap(again, follow) &&
               is_deterministic(term->body(), term->max > 1 ? again | follow : follow);
    }
    default: return false;
    }
}

} // namespace

bool is_deterministic(const Term& root) {
    return is_deterministic(root, {});
}

} // namespace pegvm::compiler::regex
