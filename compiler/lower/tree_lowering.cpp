// Records every node, for the concrete syntax tree.
#include "compiler/analysis/slots.hpp"
#include "compiler/lower/lowering.hpp"

namespace pegvm::compiler {
namespace {

using ir::Kind;
using vm::TreeCode;

class TreeLowering final : public Lowering {
public:
    TreeLowering(const ir::Grammar& grammar, bool keeps_trivia)
        : Lowering(grammar), keeps_trivia_(keeps_trivia) {
        code_.trivia_follows_tokens = grammar.has_token_trivia();
        tag_of({.name = grammar.rules[grammar.start].name}, false);
    }

    void complete_reader(vm::Image& image) override { image.reader = std::move(code_); }

private:
    Pattern lower_recorded(const ir::Expr& expr, const Context& context) override {
        if (expr->kind == Kind::fold)
            return between(TreeCode::open_tag, lower(expr->parts[0], context), TreeCode::drop_tag);
        if (expr->kind != Kind::node)
            return Lowering::lower_recorded(expr, context);
        const std::uint32_t tag = tag_of(*expr->type, context.record == Record::trivia_nodes);
        if (expr->type->terminal)
            return with_trivia(pattern::leaf(tag, lower_token_text(expr, context)), context);
        const std::uint32_t opening = begins_with_previous(expr) ? TreeCode::reopen_tag : TreeCode::open_tag;
        return between(opening, lower(expr->parts[0], context), tag);
    }

    Record trivia_record(const Context& context) const override {
        return keeps_trivia_ && context.record != Record::nothing ? Record::trivia_nodes : Record::nothing;
    }

    static Pattern between(std::uint32_t opening, const Pattern& body, std::uint32_t closing) {
        return pattern::sequence({pattern::mark(opening), body, pattern::mark(closing)});
    }

    std::uint32_t tag_of(const NodeType& type, bool trivia) {
        const auto [entry, added] =
            kind_ids_.try_emplace({type.name, type.terminal, trivia}, code_.kinds.size());
        if (added)
            code_.kinds.push_back({type.name, type.terminal, trivia});
        return TreeCode::first_kind_tag + entry->second;
    }

    bool keeps_trivia_;
    TreeCode code_;
    std::map<std::tuple<std::string, bool, bool>, std::uint32_t> kind_ids_;
};

} // namespace

std::unique_ptr<Lowering> make_tree_lowering(const ir::Grammar& grammar, bool keeps_trivia) {
    return std::make_unique<TreeLowering>(grammar, keeps_trivia);
}

} // namespace pegvm::compiler
