#pragma once

#include "vm/match/code.hpp"

#include <memory>

namespace pegvm::vm {

class Matcher;

// Verified bytecode as x86-64 machine code.
class NativeCode {
public:
    // Null on another processor, in a build without AsmJit, or where executable memory is denied.
    static std::unique_ptr<const NativeCode> translate(const MatchCode& code);

    virtual ~NativeCode() = default;
    // Runs a match that the matcher has begun, and tells whether it succeeded.
    virtual bool run(Matcher& matcher) const = 0;
    // Maps the address in a backtrack entry of locating code to its instruction.
    virtual std::uint32_t instruction_at(const void* address) const = 0;
};

} // namespace pegvm::vm
