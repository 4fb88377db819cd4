#include "tools/workbench/generate/memory.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using Action = vm::Access::Action;

constexpr std::uint64_t largest_count = 100'000;

} // namespace

void Memory::bind(const vm::Access& access, std::string text) {
    std::vector<std::string>& stack = stacks_[access.variable];
    if (access.action == Action::bind)
        stack.clear();
    stack.push_back(std::move(text));
}

std::string Memory::apply(const vm::Access& access) {
    std::vector<std::string>& stack = stacks_[access.variable];
    const auto place = [&](vm::Access::Index index) {
        const std::size_t distance = std::min<std::size_t>(index.distance, stack.size());
        return index.from_top ? stack.size() - distance : distance;
    };
    std::string text;
    switch (access.action) {
    case Action::push: stack.push_back(access.text); break;
    case Action::pop: stack.resize(place({1, true})); break;
    case Action::clear: stack.clear(); break;
    case Action::same: return stack.empty() ? "" : stack.back();
    case Action::same_all:
        for (const std::string& each : stack)
            text.insert(0, each);
        break;
    case Action::slice:
        for (std::size_t index = place(access.first); index < place(access.last); ++index)
            text += stack[index];
        break;
    default: break;
    }
    return text;
}

bool Memory::allows(const vm::Access& access) const {
    const auto stack = stacks_.find(access.variable);
    const bool needs_text =
        access.action == Action::bound || access.action == Action::pop || access.action >= Action::take;
    return !needs_text || (stack != stacks_.end() && !stack->second.empty());
}

std::size_t Memory::number(const vm::Access& access) const {
    const std::uint64_t spelt = allows(access) ? vm::number_spelt(stacks_.at(access.variable).back(),
                                                                  access.format, vm::utf8_alphabet)
                                                     .value_or(0)
                                               : 0;
    return spelt <= largest_count ? spelt : 0;
}

bool is_large_number(std::string_view text, vm::NumberFormat format) {
    constexpr std::uint64_t largest_wanted = 40;
    const bool is_written = format <= vm::NumberFormat::hex;
    if (is_written &&
        text.find_first_not_of(format == vm::NumberFormat::hex ? "0123456789abcdefABCDEF" : "0123456789") !=
            std::string_view::npos)
        return false;
    return vm::number_spelt(text, format, vm::utf8_alphabet).value_or(UINT64_MAX) > largest_wanted;
}

std::string small_number(std::uint32_t number, vm::NumberFormat format, std::size_t length) {
    const char zero = format <= vm::NumberFormat::hex ? '0' : '\0';
    std::string text(length, zero);
    if (!text.empty())
        (format == vm::NumberFormat::little_endian ? text.front() : text.back()) =
            static_cast<char>(zero + number);
    return text;
}

} // namespace pegvm::workbench
