#include "compiler/notations/parsuna/declarations.hpp"

namespace pegvm::compiler::parsuna {
namespace {

bool is_reserved(std::string_view name) {
    return name == "EOF" || name == "ERROR";
}

} // namespace

Declarations::Declarations(std::vector<Declaration> all, Problems& problems) : all_(std::move(all)) {
    for (std::uint32_t index = 0; index < size(); ++index) {
        check_name(all_[index], problems);
        if (!names_.add(all_[index].name, index))
            problems.error(all_[index].location, quote(all_[index].name) + " is declared twice");
    }
    for (const Declaration& declaration : all_)
        walk(declaration.body, [&](const Term& term) { check_term(declaration, term, problems); });
}

void Declarations::check_name(const Declaration& declaration, Problems& problems) const {
    const std::string& name = declaration.name;
    const std::size_t initial = name.find_first_not_of('_');
    if (is_reserved(name))
        problems.error(declaration.location, "the name " + name + " is reserved");
    else if (initial == std::string::npos || name[initial] <= '9')
        problems.error(declaration.location,
                       "a name needs a first letter, whose case tells a token from a rule");
    else if (declaration.skipped && !declaration.is_token())
        problems.error(declaration.location,
                       "only a token can be skipped, and " + quote(name) + " is a rule");
    else if (declaration.skipped && declaration.is_fragment())
        problems.error(declaration.location, "a fragment cannot be a skip token");
}

void Declarations::check_term(const Declaration& owner, const Term& term, Problems& problems) {
    const auto error = [&](const std::string& message) { problems.error(term.location, message); };
    if (!owner.is_token() &&
        (term.form == Form::text || term.form == Form::characters || term.form == Form::negation))
        return error(
            "a rule cannot hold a literal or a character pattern; declare a token for it, and use its name");
    if (owner.is_token() && !term.label.empty())
        return error("a token has no children to label; put the label where a rule uses the token");
    if (term.form != Form::name)
        return;
    const std::string name = quote(term.text);
    const std::optional<std::uint32_t> index = names_.find(term.text);
    if (is_reserved(term.text))
        return error("the name " + term.text + " is reserved, and cannot be used in a body");
    if (!index)
        return error(names_.unknown(term.text, Declaration::names_token(term.text) ? "token" : "rule"));
    const Declaration& used = all_[*index];
    if (owner.is_token() && !used.is_token())
        error("a token cannot refer to the rule " + name);
    else if (!owner.is_token() && used.is_token() && used.is_fragment())
        error("a rule cannot use the fragment token " + name + ", which the lexer never produces");
    else if (!owner.is_token() && used.skipped)
        error("a rule cannot use the skip token " + name + ", which the parser never sees");
}

} // namespace pegvm::compiler::parsuna
