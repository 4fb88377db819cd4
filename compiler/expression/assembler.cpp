#include "compiler/expression/assembler.hpp"

#include "compiler/regex/regex.hpp"
#include "vm/value/key_index.hpp"

namespace pegvm::compiler {
namespace {

template <class Key, class Make>
std::uint32_t share(std::map<Key, std::uint32_t>& known, const Key& key, vm::Constants& constants,
                    Make make) {
    if (const auto found = known.find(key); found != known.end())
        return found->second;
    return known[key] = constants.add(make());
}

} // namespace

std::uint32_t AstAssembler::emit(vm::AstInstruction instruction) {
    const vm::StackEffect effect = vm::effect_of(instruction);
    const vm::AstOpInfo& info = vm::info_of(instruction.op);
    depth_ -= static_cast<std::uint32_t>(effect.pops);
    if (info.a == vm::AstOperand::forward)
        depths_at_targets_[here()] =
            depth_ + (info.role == vm::AstRole::branch ? vm::pushes_when_taken(instruction.op) : 0);
    depth_ += static_cast<std::uint32_t>(effect.pushes);
    code.headroom = std::max(code.headroom, depth_);
    code.instructions.push_back(instruction);
    return here() - 1;
}

void AstAssembler::call(vm::Operator function, std::size_t operands) {
    emit({vm::AstOp::call, static_cast<std::uint32_t>(function), static_cast<std::uint32_t>(operands)});
}

void AstAssembler::land(std::uint32_t address) {
    code.instructions[address].a = here();
    depth_ = depths_at_targets_.extract(address).mapped();
}

std::uint32_t AstAssembler::literal(const JsonValue& value) {
    return share(literals_, &value, code.constants, [&] { return keep(value); });
}

std::uint32_t AstAssembler::text(const std::string& value) {
    return share(texts_, value, code.constants, [&] { return code.constants.keep(value); });
}

std::uint32_t AstAssembler::keys(const std::vector<std::string>& names) {
    return share(key_lists_, names, code.constants, [&] {
        std::vector<Value> items;
        items.reserve(names.size());
        for (const std::string& name : names)
            items.push_back(code.constants.keep(name));
        return code.constants.keep(items);
    });
}

std::uint32_t AstAssembler::regex(const Regex& pattern) {
    const auto [known, is_new] =
        regexes_.try_emplace(&pattern, static_cast<std::uint32_t>(code.regexes.size()));
    if (is_new)
        code.regexes.push_back(*compile_search(pattern));
    return known->second;
}

Value AstAssembler::keep(const JsonValue& value) {
    if (const auto* truth = value.as<bool>())
        return vm::make_bool(*truth);
    if (const auto* integer = value.as<std::int64_t>())
        return vm::make_int(*integer);
    if (const auto* integer = value.as<std::uint64_t>())
        return vm::make_uint(*integer);
    if (const auto* real = value.as<double>())
        return vm::make_real(*real);
    if (const auto* string = value.as<std::string>())
        return code.constants.keep(*string);
    if (const auto* written = value.as<JsonValue::Array>()) {
        std::vector<Value> items;
        for (const JsonValue& item : *written)
            items.push_back(keep(item));
        return code.constants.keep(items);
    }
    if (const auto* written = value.as<JsonValue::Object>()) {
        std::vector<Member> members;
        for (const JsonMember& member : *written)
            members.push_back({code.constants.keep(member.key).as_string(), keep(member.value)});
        vm::MemoryBudget memory;
        vm::StepBudget steps;
        return code.constants.keep(vm::KeyIndex(memory, steps).merge_repeats(members));
    }
    return {};
}

} // namespace pegvm::compiler
