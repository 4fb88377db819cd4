#include "tests/support/reference_state.hpp"

#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::reference {

using Action = vm::Access::Action;

void Bindings::bind(const vm::Access& access, std::string_view text) {
    if (access.action == Action::bind)
        stacks_[access.variable].clear();
    stacks_[access.variable].emplace_back(text);
}

std::string Bindings::top(const vm::Access& access) {
    return stacks_[access.variable].empty() ? "" : stacks_[access.variable].back();
}

std::optional<std::size_t> Bindings::number(const vm::Access& access) {
    const std::string text = top(access);
    if (text.empty() || text.size() > 18 || text.find_first_not_of("0123456789") != std::string::npos)
        return std::nullopt;
    return std::stoull(text);
}

std::optional<std::string> Bindings::slice(const vm::Access& access) {
    const std::vector<std::string>& stack = stacks_[access.variable];
    if (access.first.distance > stack.size() || access.last.distance > stack.size())
        return std::nullopt;
    const auto place = [&](vm::Access::Index index) {
        return index.from_top ? stack.size() - index.distance : index.distance;
    };
    std::string text;
    for (std::size_t index = place(access.first); index < place(access.last); ++index)
        text += stack[index];
    return text;
}

std::optional<std::size_t> Bindings::apply(const vm::Access& access, std::string_view rest) {
    std::vector<std::string>& stack = stacks_[access.variable];
    std::optional<std::string> text = "";
    const std::size_t amount = number(access).value_or(SIZE_MAX);
    switch (access.action) {
    case Action::push: stack.push_back(access.text); break;
    case Action::clear: stack.clear(); break;
    case Action::same: text = top(access); break;
    case Action::slice: text = slice(access); break;
    case Action::same_all:
        for (const std::string& each : stack)
            text->insert(0, each);
        break;
    case Action::count: return amount <= rest.size() ? std::optional(0) : std::nullopt;
    case Action::take:
        if (amount > vm::count_code_points(rest))
            return std::nullopt;
        for (std::size_t taken = 0; taken < amount; ++taken)
            *text += vm::first_character(rest.substr(text->size()));
        break;
    default:
        if (stack.empty())
            return std::nullopt;
        if (access.action == Action::pop)
            stack.pop_back();
    }
    return text && rest.starts_with(*text) ? std::optional(text->size()) : std::nullopt;
}

std::string Bindings::wanted(const vm::Access& access, const std::string& general) {
    if (access.action == Action::same)
        return vm::quote(top(access));
    const std::optional<std::size_t> amount = number(access);
    if (access.action != Action::take && access.action != Action::count)
        return general;
    if (!amount)
        return general + " (not " + vm::quote(top(access)) + ")";
    return std::to_string(*amount) + (access.action == Action::take ? " character" : " item") +
           (*amount == 1 ? "" : "s");
}

} // namespace pegvm::reference
