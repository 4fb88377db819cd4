#pragma once

#include "vm/support/byte_set.hpp"

#include <compare>
#include <string>
#include <vector>

namespace pegvm::vm {

// A set of code points, as sorted ranges that neither overlap nor touch.
class CodePointSet {
public:
    struct Range {
        char32_t first;
        char32_t last;
        friend auto operator<=>(const Range&, const Range&) = default;
    };

    CodePointSet() = default;
    // Takes ranges in any order, and leaves out the surrogates, which UTF-8 text cannot hold.
    explicit CodePointSet(std::vector<Range> ranges);
    static CodePointSet range(char32_t first, char32_t last) { return CodePointSet({{first, last}}); }
    static CodePointSet of(char32_t code_point) { return range(code_point, code_point); }
    static CodePointSet all() { return ~CodePointSet(); }

    const std::vector<Range>& ranges() const { return ranges_; }
    bool empty() const { return ranges_.empty(); }
    bool has(char32_t code_point) const;
    // The bytes that the members' UTF-8 forms begin with.
    ByteSet lead_bytes() const;

    friend CodePointSet operator|(const CodePointSet& left, const CodePointSet& right);
    friend CodePointSet operator~(const CodePointSet& set);
    friend CodePointSet operator&(const CodePointSet& a, const CodePointSet& b) { return ~(~a | ~b); }
    friend CodePointSet operator-(const CodePointSet& a, const CodePointSet& b) { return ~(~a | b); }
    friend auto operator<=>(const CodePointSet&, const CodePointSet&) = default;

private:
    std::vector<Range> ranges_;
};

// The set as a regex would write it.
std::string class_of(const CodePointSet& set);

} // namespace pegvm::vm
