#pragma once

#include <pegvm/pegvm.h>
#include <pegvm/program.hpp>

#include <functional>

struct pegvm_program {
    pegvm::Program program;
};

namespace pegvm::vm {

// A handle for what `make` gives, or null and the message of what it throws.
pegvm_program* make_program_handle(const std::function<Program()>& make, char** message) noexcept;

} // namespace pegvm::vm
