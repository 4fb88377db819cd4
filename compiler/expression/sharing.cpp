#include "compiler/expression/sharing.hpp"

#include "compiler/expression/expression.hpp"
#include "compiler/expression/node_view.hpp"
#include "vm/ast/operators/pointer.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler {
namespace {

using Kind = Term::Kind;
using Part = Target::Part;

// A part of what an expression can read, as the keys that lead to it. The first is one of those below, or the
// number of a variable.
using Source = std::vector<std::string>;
constexpr const char *by_slot = "slot", *by_label = "label", *raw_text = "text";

// The sources that a value may hold.
struct Holding {
    std::set<Source> sources;
    // The value is its one source, so a path into the value leads into that.
    bool is_exact = false;
};

// Past this many, comparing the sources would slow the loading of a grammar, so sharing is assumed.
constexpr std::size_t most_sources = 256;

bool overlap(const Source& one, const Source& other) {
    if (one[0] == raw_text || other[0] == raw_text)
        return false;
    // A label may name a child in any slot.
    if ((one[0] == by_label && other[0] == by_slot) || (one[0] == by_slot && other[0] == by_label))
        return true;
    const auto [rest, other_rest] = std::ranges::mismatch(one, other);
    return rest == one.end() || other_rest == other.end();
}

// Whether the value holds nothing that was read.
bool is_small(const Term& term) {
    using enum vm::Operator;
    static constexpr vm::Operator scalars[] = {
        equal,   not_equal, greater,      at_least, less,       at_most,   logical_not, raise,    type,
        boolean, num,       is_undefined, is_nil,   is_boolean, is_number, is_string,   is_array, is_object,
        len,     contains,  starts,       ends,     includes,   index_of,  integer};
    return term.kind == Kind::literal || term.kind == Kind::exists || term.kind == Kind::matches ||
           (term.kind == Kind::call && std::ranges::find(scalars, term.function) != std::end(scalars));
}

class Analysis {
public:
    explicit Analysis(const NodeType& type) : type_(type) {}

    Holding of(const Term& term) {
        if (is_small(term))
            return {};
        switch (term.kind) {
        case Kind::read: return of_read(term);
        case Kind::condition: return of_any(std::span(term.operands).subspan(1));
        case Kind::all:
        case Kind::any: return of_any(term.operands);
        case Kind::map:
        case Kind::filter:
        case Kind::reduce: return of_loop(term);
        case Kind::let: return of_let(term);
        default: break;
        }
        Holding all;
        for (const Term& operand : term.operands)
            add(all, of(operand));
        return all;
    }

    Holding of_node() {
        if (type_.fields.empty())
            return {{Source{by_slot}, Source{raw_text}}};
        Holding all;
        for (const Field& field : type_.fields)
            add(all, {{Source{by_slot, std::to_string(field.slot)}}});
        return all;
    }

    bool shares = false;

private:
    struct Variable {
        std::string_view name;
        Holding holding;
    };

    Source new_source() { return {std::to_string(variables_made_++)}; }

    // The value holds the part beside what it held.
    void add(Holding& all, const Holding& part) {
        for (const Source& source : part.sources)
            shares = shares || std::ranges::any_of(all.sources,
                                                   [&](const Source& held) { return overlap(held, source); });
        add_alternative(all, part);
    }
    // The value may be the part instead.
    void add_alternative(Holding& any, const Holding& part) {
        any.is_exact = false;
        shares = shares || any.sources.size() > most_sources;
        if (!shares)
            any.sources.insert(part.sources.begin(), part.sources.end());
    }

    Holding of_any(std::span<const Term> terms) {
        Holding any;
        for (const Term& term : terms)
            add_alternative(any, of(term));
        return any;
    }

    Holding of_read(const Term& term) {
        const std::string* path = term.operands[0].text();
        if (path == nullptr) {
            shares = true;
            return {};
        }
        const Target target = resolve(type_, *path);
        Holding found = of_part(target);
        if (found.is_exact) {
            Source source = *found.sources.begin();
            for (std::string_view rest = target.rest; !rest.empty();)
                source.push_back(vm::key_of_step(vm::take_step(rest)));
            found.sources = {source};
        }
        if (term.operands.size() == 2)
            add_alternative(found, of(term.operands[1]));
        return found;
    }

    Holding of_part(const Target& target) {
        switch (target.part) {
        case Part::variable: {
            const auto found =
                std::ranges::find(variables_.rbegin(), variables_.rend(), target.variable, &Variable::name);
            return found != variables_.rend() ? found->holding : Holding();
        }
        case Part::node: return of_node();
        case Part::raw: return {{Source{raw_text}}};
        case Part::children: return {{Source{by_slot}}};
        case Part::slot:
        case Part::field: return {{Source{by_slot, std::to_string(target.slot)}}, true};
        case Part::label: return {{Source{by_label, std::to_string(target.slot)}}, true};
        case Part::nothing:
        case Part::type:
        case Part::pos:
        case Part::end: break;
        }
        return {};
    }

    Holding of_let(const Term& term) {
        for (std::size_t index = 0; index < term.names.size(); ++index) {
            const Term& bound = term.operands[index];
            Holding holding = of(bound);
            // Values that hold no child can double too, from one variable to the next.
            if (!holding.is_exact && !is_small(bound))
                holding.sources.insert(new_source());
            variables_.push_back({term.names[index], std::move(holding)});
        }
        Holding body = of(term.operands.back());
        variables_.resize(variables_.size() - term.names.size());
        return body;
    }

    // Each round has its own item and its own result so far. Whatever else the body holds, every round holds.
    Holding of_loop(const Term& term) {
        Holding all;
        for (const Term& operand : std::span(term.operands).first(term.names.size()))
            add(all, of(operand));
        if (term.kind == Kind::filter)
            return all;
        const std::size_t first_own = variables_made_;
        for (const std::string& name : term.names)
            variables_.push_back({name, {{new_source()}, true}});
        for (const Source& source : of(term.operands.back()).sources)
            shares = shares || vm::read_index(source[0]).value_or(0) < first_own;
        variables_.resize(variables_.size() - term.names.size());
        return all;
    }

    const NodeType& type_;
    std::vector<Variable> variables_;
    std::size_t variables_made_ = 1;
};

} // namespace

bool may_share(const NodeType& type) {
    Analysis analysis(type);
    if (type.ast != nullptr)
        analysis.of(type.ast->root);
    else
        analysis.of_node();
    return analysis.shares;
}

} // namespace pegvm::compiler
