#include "compiler/expression/actions.hpp"

#include "compiler/expression/emitter.hpp"
#include "compiler/expression/fuse.hpp"

#include <algorithm>

namespace pegvm::compiler {

struct ActionBuilder::State {
    AstAssembler out;
    std::map<std::pair<vm::AstOp, std::uint32_t>, std::uint32_t> simple_actions;
    std::map<std::pair<const NodeType*, Layout>, std::optional<std::uint32_t>> closes;

    std::uint32_t simple(vm::AstOp op, std::uint32_t operand = 0) {
        const auto [known, is_new] = simple_actions.try_emplace({op, operand});
        if (is_new)
            known->second = note_origin(out.emit({op, operand}), "");
        return known->second;
    }

    std::uint32_t note_origin(std::uint32_t address, const std::string& rule) {
        if (out.code.rule_at(address) != rule)
            out.code.origins.push_back({address, rule});
        return address;
    }

    std::optional<std::uint32_t> compile_close(const NodeType& type, const Layout& layout) {
        std::vector<vm::AstInstruction>& instructions = out.code.instructions;
        const std::uint32_t address = out.here();
        emit_close(out, type, layout);
        const auto action = std::span<const vm::AstInstruction>(instructions).subspan(address);

        const bool never_skipped =
            layout.slots && std::ranges::count(*layout.slots, Layout::Slot::value_or_skipped) == 0;
        if (never_skipped && keeps_children(action)) {
            instructions.resize(address);
            return std::nullopt;
        }
        if (const std::optional<vm::AstInstruction> fused = fuse(action, out.code)) {
            instructions.resize(address);
            out.emit(*fused);
        }
        return note_origin(address, type.rule);
    }
};

ActionBuilder::ActionBuilder(vm::Alphabet alphabet) : state_(std::make_unique<State>()) {
    state_->out.code.alphabet = alphabet;
}

ActionBuilder::~ActionBuilder() = default;

std::uint32_t ActionBuilder::open() {
    return state_->simple(vm::AstOp::open);
}

std::uint32_t ActionBuilder::reopen() {
    return state_->simple(vm::AstOp::reopen);
}

std::uint32_t ActionBuilder::discard() {
    return state_->simple(vm::AstOp::discard);
}

std::uint32_t ActionBuilder::drop() {
    return state_->simple(vm::AstOp::drop);
}

std::uint32_t ActionBuilder::label(std::uint32_t id) {
    return state_->simple(vm::AstOp::label, id);
}

std::uint32_t ActionBuilder::skip() {
    return state_->simple(vm::AstOp::skip);
}

std::uint32_t ActionBuilder::token_end() {
    return state_->simple(vm::AstOp::token_end);
}

std::optional<std::uint32_t> ActionBuilder::close(const NodeType& type, const Layout& layout) {
    const auto [known, is_new] = state_->closes.try_emplace({&type, layout});
    if (is_new)
        known->second = state_->compile_close(type, layout);
    return known->second;
}

vm::AstCode ActionBuilder::finish() {
    return std::move(state_->out.code);
}

} // namespace pegvm::compiler
