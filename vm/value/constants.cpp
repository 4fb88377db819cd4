#include "vm/value/constants.hpp"

namespace pegvm::vm {

template <class Cell>
std::span<const Cell> Constants::copy(std::span<const Cell> cells) {
    const auto block = std::make_shared<const std::vector<Cell>>(cells.begin(), cells.end());
    blocks_.push_back(block);
    return *block;
}

Value Constants::keep(std::string_view text) {
    return make_string(text.empty() ? "" : std::string_view(copy<char>(text).data(), text.size()));
}

Value Constants::keep(std::span<const Value> items) {
    return make_array(copy(items));
}

Value Constants::keep(std::span<const Member> members) {
    return make_object(copy(members));
}

std::uint32_t Constants::add(Value value) {
    values_.push_back(value);
    return static_cast<std::uint32_t>(values_.size() - 1);
}

} // namespace pegvm::vm
