#pragma once

#include "vm/match/code.hpp"

namespace pegvm::scan {

// One way in which a match may begin: a row of byte sets, each taken once or any number of times.
struct Element {
    vm::ByteSet bytes;
    bool repeated = false;
    friend auto operator<=>(const Element&, const Element&) = default;
};
using Opening = std::vector<Element>;

// A few openings, as long as they can be, such that every match that is not empty begins with one of them.
// Each begins and ends with an element that is not repeated. They are read off the bytecode, so they serve
// every notation and precompiled programs too.
std::vector<Opening> find_openings(const vm::MatchCode& code);

} // namespace pegvm::scan
