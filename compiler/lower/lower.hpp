#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/passes.hpp"
#include "vm/program/image.hpp"

namespace pegvm::compiler {

// Compiles a normalised grammar for one purpose.
vm::Image compile_image(const ir::Grammar& grammar, vm::Variant variant, Passes passes);

} // namespace pegvm::compiler
