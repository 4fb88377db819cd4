#include "bench/toml/toml.hpp"

#include <fmt/format.h>

#include <random>

namespace pegvm::bench {
namespace {

// An array of tables that hold mostly strings, as a package manager writes.
std::string locked_package(int number, std::uint64_t bits) {
    std::string text = fmt::format("[[package]]\nname = \"library-{}\"\nversion = \"{}.{}.{}\"\n"
                                   "source = \"registry+https://example.org/index\"\n"
                                   "checksum = \"{:016x}{:016x}\"\ndependencies = [\n",
                                   number, bits % 4, bits % 31, bits % 17, bits, ~bits * bits);
    for (std::uint64_t index = 0; index < bits % 7; ++index)
        text += fmt::format("  \"library-{}\",\n", (bits >> 8 * index) % 5000);
    return text + "]\n\n";
}

// Nested tables with every kind of key and value, as a person writes.
std::string configured_service(int number, std::uint64_t bits) {
    return fmt::format(R"(# Service number {0}.
[region{1}.service-{0}]
enabled = {2}
port = {3}   # chosen at random
timeouts.read = {4}.5
timeouts.write = {4}e-2
memory = {4}_000_000
mask = 0x{3:x}
owner = {{ name = "Zo\u00eb {1}", "on call" = true }}
folder = 'C:\services\{0}'
started = 2026-03-{5:02}T08:30:00Z
notice = """
Closed on day {5}, \
  until "further notice"."""

[[region{1}.service-{0}.route]]
path = "/v{1}/items"
weights = [{1}, {4}, {5}]

)",
                       number, bits % 23, bits % 3 != 0, bits % 65536, bits % 499 + 1, bits % 28 + 1);
}

// One large table of short lines.
std::string flat_setting(int number, std::uint64_t bits) {
    return fmt::format("key_{} = {}\n", number, bits % 100'000);
}

std::string megabyte_of(std::string (*part)(int number, std::uint64_t bits)) {
    std::mt19937_64 random(1);
    std::string text;
    for (int number = 0; text.size() < 1'000'000; ++number)
        text += part(number, random());
    return text;
}

} // namespace

std::vector<Input> generate_toml() {
    return {{"lock file", megabyte_of(locked_package)},
            {"services", megabyte_of(configured_service)},
            {"flat", megabyte_of(flat_setting)}};
}

} // namespace pegvm::bench
