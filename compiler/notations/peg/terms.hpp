#pragma once

#include "compiler/ir/variable_names.hpp"
#include "compiler/notations/building.hpp"
#include "compiler/notations/peg/instances.hpp"

#include <functional>

namespace pegvm::compiler::peg {

// The settings that a rule inherits from its caller. The IR has a variant of the rule for each combination
// that it is called with.
struct Manner {
    bool skips_whitespace = false;
    bool makes_nodes = false;
    bool checks_words = false;
    // The variant only tells whether matching the rule passes a cut.
    bool seeks_cut = false;

    Manner tight() const { return {false, makes_nodes, checks_words, seeks_cut}; }
    Manner with_nodes(bool wanted) const { return {skips_whitespace, wanted, checks_words, seeks_cut}; }
    Manner seeking_cut(bool wanted) const { return {skips_whitespace, makes_nodes, checks_words, wanted}; }

    friend auto operator<=>(const Manner&, const Manner&) = default;
};

// What terms need from the grammar around them.
struct Surroundings {
    const Instances& instances;
    // Hidden rules are added to this grammar.
    ir::Grammar& grammar;
    VariableNames& variables;
    std::function<ir::Expr(std::uint32_t instance, Manner, Location)> call;
    // Whether `%word` matches the start of a literal.
    std::function<bool(const std::string&)> is_word;
};

// Translates the terms of a grammar into IR.
class Terms {
public:
    // Wraps the expression that matches a token's text, as in a node.
    using Wrap = std::function<ir::Expr(ir::Expr)>;

    explicit Terms(Surroundings surroundings) : around_(std::move(surroundings)) {}

    ir::Expr translate(const Term& term, Manner manner);
    // Translates the term with `wrap` around its first `<...>`, or around all of it if it has none. Only the
    // wrapped part may make nodes.
    ir::Expr with_token(const Term& term, Manner manner, bool nodes_inside, const Wrap& wrap);
    bool has_token(const Term& term) { return token_in(term) != Presence::never; }
    // Whether `with_token` must take all of the text, as it is not known which `<...>` will be the first.
    bool has_uncertain_token(const Term& term);
    ir::Expr then_whitespace(ir::Expr expr, Manner manner);
    ir::Expr hidden_rule(std::string name, ir::Expr body, bool is_scope = false);
    // The expression, or a call of it if it is too large to copy or to nest further.
    ir::Expr bounded(ir::Expr expr);

private:
    enum class Presence : std::uint8_t { never, always, sometimes };

    struct Placing {
        bool nodes_inside;
        const Wrap& wrap;
        std::map<std::pair<std::uint32_t, Manner>, ir::Expr> macros;
    };

    ir::Expr translate_shared(const Term& term, Manner manner);
    ir::Expr place_token(const Term& term, Manner manner, Placing& placing);
    ir::Expr match(const Term& term, Manner manner);
    ir::Expr seek_cut(const Term& term, Manner manner);
    ir::Expr word_end(Manner manner);
    ir::Expr spelling(const Term& term, Manner manner);
    ir::Expr back_reference(const Term& term, Manner manner);
    ir::Expr recovery(const Term& term, Manner manner);
    ir::Expr alternatives(const Term& choice, Manner manner,
                          const std::function<ir::Expr(const Term&)>& each);
    Presence token_in(const Term& term, int depth = 0);

    Surroundings around_;
    std::map<std::pair<Term, Manner>, ir::Expr> translated_;
    std::map<Term, Presence> tokens_;
};

ir::Expr first_of(std::vector<ir::Expr> parts, Location location = {});
ir::Expr unless(ir::Expr expr);
// Fails as `body` does, but with the message.
ir::Expr failing_with(const std::string& message, ir::Expr body, vm::Expectation::Weight weight);

} // namespace pegvm::compiler::peg
