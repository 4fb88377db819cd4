#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

namespace pegvm::test {

inline std::uint32_t number_from_environment(const char* name, std::uint32_t otherwise) {
    const char* const text = std::getenv(name);
    return text != nullptr ? static_cast<std::uint32_t>(std::stoul(text)) : otherwise;
}

// What seeded tests start from, and how many cases they try.
inline std::uint32_t seed() {
    return number_from_environment("PEGVM_SEED", 1);
}
inline std::uint32_t case_count(std::uint32_t quick_count) {
    return number_from_environment("PEGVM_ORACLE_CASES", quick_count);
}

} // namespace pegvm::test
