#pragma once

#include "vm/value/make.hpp"

#include <memory>
#include <vector>

namespace pegvm::vm {

// A program's numbered values, and the memory that they point into. Copies share that memory.
class Constants {
public:
    // These copy one level, so what is nested must have been kept already.
    Value keep(std::string_view text);
    Value keep(std::span<const Value> items);
    Value keep(std::span<const Member> members);

    // Numbers a value that is kept, or that points to nothing.
    std::uint32_t add(Value value);

    std::span<const Value> values() const { return values_; }

private:
    template <class Cell>
    std::span<const Cell> copy(std::span<const Cell> cells);

    std::vector<Value> values_;
    std::vector<std::shared_ptr<const void>> blocks_;
};

} // namespace pegvm::vm
