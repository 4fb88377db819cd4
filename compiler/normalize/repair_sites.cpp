// Prepares a grammar for recovery. Each place where a patch of the input may stand in, a *site*, gets an
// alternative that matches such a patch and makes an Error node of it.
#include "compiler/analysis/calls.hpp"
#include "compiler/analysis/slots.hpp"
#include "compiler/normalize/normalize.hpp"
#include "compiler/normalize/punctuation.hpp"

#include <algorithm>
#include <map>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

const std::string* literal_in(const Expr& expr) {
    const Expr& core = ir::unwrapped(expr);
    return core->kind == Kind::literal && !core->text.empty() ? &core->text : nullptr;
}

std::shared_ptr<const NodeType> make_error_type(bool incidental) {
    return std::make_shared<const NodeType>(
        NodeType{.name = "Error", .rule = "Error", .terminal = true, .incidental = incidental});
}

class SiteAdder {
public:
    explicit SiteAdder(const ir::Grammar& grammar)
        : nullable_(grammar), slots_of_(grammar), is_punctuation_(grammar, nullable_) {}

    ir::Grammar run(ir::Grammar grammar) {
        for (ir::Rule& rule : grammar.rules)
            rule.body = add_sites(rule.body);
        const Expr rest = ir::make(Kind::choice, {beside(vm::rest_site), ir::make(Kind::sequence)});
        grammar.entry = ir::make(Kind::sequence, {or_closing(grammar.entry, grammar.entry), rest});
        grammar.sites = std::move(sites_);
        grammar.delimiters = std::move(delimiters_);
        return grammar;
    }

private:
    Expr error(std::uint32_t site, bool incidental = true) const {
        Expr patch =
            ir::make({.kind = Kind::repair_site, .min = site == vm::closing_site ? 0U : 1U, .site = site});
        return ir::node(incidental ? incidental_type_ : error_type_, std::move(patch));
    }

    // An Error node that takes no slot.
    Expr beside(std::uint32_t site) const { return ir::make(Kind::separator, {error(site)}); }

    Expr in_place_of(const Expr& original, std::uint32_t site) const {
        return slots_of_(original).always_none() ? beside(site) : error(site, is_punctuation_(original));
    }

    Expr or_closing(const Expr& original, const Expr& with_sites) const {
        return ir::make(Kind::choice, {with_sites, in_place_of(original, vm::closing_site)});
    }

    // What a variable or a count asks for may be empty, but can be missing too.
    bool needs_no_text(const Expr& expr) const {
        const Expr& core = ir::unwrapped(expr);
        const bool may_ask = core->access && (core->access->may_consume() || core->kind == Kind::repeat);
        return nullable_(expr) && !may_ask;
    }

    std::uint32_t new_site(vm::Site site) {
        sites_.push_back(std::move(site));
        return static_cast<std::uint32_t>(sites_.size() - 1);
    }

    // Everything that errors call by the same name shares one site, so a patch fits wherever a real token
    // would.
    Expr with_named_site(const Expr& original, const Expr& with_sites, const std::vector<std::string>& name) {
        const auto [entry, added] = named_sites_.try_emplace(name);
        if (added)
            entry->second = new_site({.may_be_missing = true});
        return ir::make(Kind::choice, {in_place_of(original, entry->second), with_sites});
    }

    Expr add_sites(const Expr& expr) {
        switch (expr->kind) {
        case Kind::not_ahead:
        case Kind::trivia: return expr;
        case Kind::except: return ir::with_parts(expr, {add_sites(expr->parts[0]), expr->parts[1]});
        case Kind::ahead:
            return ir::with_parts(expr,
                                  {ir::make(Kind::choice, {error(vm::any_site), add_sites(expr->parts[0])})});
        case Kind::repeat: return add_list_sites(expr);
        case Kind::sequence: return add_closing_sites(expr);
        case Kind::expect:
            if (expr->weight == vm::Expectation::Weight::report)
                return expr;
            if (!expr->spans_tokens)
                return needs_no_text(expr) ? expr : with_named_site(expr, expr, expr->expected);
            [[fallthrough]];
        case Kind::describe:
            return with_named_site(expr, ir::describe(expr->expected.front(), add_sites(expr->parts[0])),
                                   expr->expected);
        case Kind::node:
            if (expr->type->terminal)
                return needs_no_text(expr) ? expr : with_named_site(expr, expr, name_of_token(*expr));
            [[fallthrough]];
        default: {
            std::vector<Expr> parts;
            for (const Expr& part : expr->parts)
                parts.push_back(add_sites(part));
            return ir::with_parts(expr, std::move(parts));
        }
        }
    }

    static std::vector<std::string> name_of_token(const ir::ExprNode& token) {
        return token.parts[0]->kind == Kind::expect ? token.parts[0]->expected
                                                    : std::vector{token.type->rule};
    }

    // Once a sequence has begun, a closing patch stands for each part that the input lacks.
    Expr add_closing_sites(const Expr& sequence) {
        if (sequence->delimited)
            add_delimiters(literal_in(sequence->parts.front()), literal_in(sequence->parts.back()));
        std::vector<Expr> parts;
        bool begun = false;
        for (const Expr& part : sequence->parts) {
            const bool nullable = needs_no_text(part);
            parts.push_back(begun && !nullable ? or_closing(part, add_sites(part)) : add_sites(part));
            begun = begun || !nullable;
        }
        return ir::with_parts(sequence, std::move(parts));
    }

    void add_delimiters(const std::string* open, const std::string* close) {
        if (open != nullptr && close != nullptr && *open != *close &&
            std::ranges::find(delimiters_, *open, &vm::Delimiters::open) == delimiters_.end())
            delimiters_.push_back({*open, *close});
    }

    Expr add_list_sites(const Expr& list) {
        std::vector<Expr> parts;
        for (const Expr& part : list->parts)
            parts.push_back(add_sites(part));
        if (list->max == 1)
            return ir::with_parts(list, std::move(parts));
        const Expr& item = list->parts[0];
        const bool separated = parts.size() > 1 && list->parts[1]->kind == Kind::separator;
        const std::uint32_t site =
            new_site({.may_be_missing = separated, .is_item = true, .sync_points = list->sync_points});
        parts[0] = ir::make(Kind::choice, {in_place_of(item, site), parts[0]});
        if (list->access && !separated)
            parts[0] = or_closing(item, parts[0]);
        if (separated) {
            const Expr stray = ir::make(Kind::choice, {beside(new_site({})), ir::make(Kind::sequence)});
            parts[0] = ir::make(Kind::sequence, {or_closing(item, parts[0]), stray});
        }
        return ir::with_parts(list, std::move(parts));
    }

    Nullability nullable_;
    SlotAnalysis slots_of_;
    Punctuation is_punctuation_;
    std::shared_ptr<const NodeType> error_type_ = make_error_type(false);
    std::shared_ptr<const NodeType> incidental_type_ = make_error_type(true);
    std::vector<vm::Site> sites_ = std::vector<vm::Site>(vm::any_site + 1);
    std::map<std::vector<std::string>, std::uint32_t> named_sites_;
    std::vector<vm::Delimiters> delimiters_{{"(", ")"}, {"[", "]"}, {"{", "}"}};
};

} // namespace

ir::Grammar with_repair_sites(const ir::Grammar& grammar) {
    return SiteAdder(grammar).run(grammar);
}

} // namespace pegvm::compiler
