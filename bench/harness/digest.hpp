#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace pegvm::bench {

// A fingerprint of a JSON-like value, for checking that parsers agree. It ignores what some of them cannot
// keep: the order of members, the last bits of a number, and whether an empty table is an array or an object.
class Digest {
public:
    // Null.
    Digest() = default;
    static Digest of_boolean(bool value);
    static Digest of_number(double value);
    static Digest of_string(std::string_view text);
    static Digest of_array(const std::vector<Digest>& items);
    static Digest of_object(const std::map<std::string, Digest>& members);

    bool agrees_with(const Digest& other) const;

private:
    Digest(std::uint64_t shape, double numbers) : shape_(shape), numbers_(numbers) {}
    void append(const Digest& part);

    std::uint64_t shape_ = 0;
    // Numbers are summed rather than hashed, so that rounding errors stay small.
    double numbers_ = 0;
};

} // namespace pegvm::bench
