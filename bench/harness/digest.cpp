#include "bench/harness/digest.hpp"

#include <bit>
#include <cmath>

namespace pegvm::bench {
namespace {

enum Shape : std::uint8_t { false_shape = 1, true_shape, number_shape, table_shape };

} // namespace

Digest Digest::of_boolean(bool value) {
    return {value ? true_shape : false_shape, 0};
}

Digest Digest::of_number(double value) {
    // A logarithmic scale keeps large numbers from hiding small ones.
    return {number_shape, std::asinh(value)};
}

Digest Digest::of_string(std::string_view text) {
    return {std::hash<std::string_view>()(text), 0};
}

Digest Digest::of_array(const std::vector<Digest>& items) {
    Digest digest(table_shape, 0);
    for (const Digest& item : items)
        digest.append(item);
    return digest;
}

Digest Digest::of_object(const std::map<std::string, Digest>& members) {
    Digest digest(table_shape, 0);
    for (const auto& [key, value] : members) {
        digest.append(of_string(key));
        digest.append(value);
    }
    return digest;
}

bool Digest::agrees_with(const Digest& other) const {
    return shape_ == other.shape_ && std::abs(numbers_ - other.numbers_) <= 1e-9 + 1e-12 * std::abs(numbers_);
}

void Digest::append(const Digest& part) {
    shape_ = (std::rotl(shape_, 23) ^ part.shape_) * 0x9E3779B97F4A7C15 + 1;
    numbers_ += part.numbers_;
}

} // namespace pegvm::bench
