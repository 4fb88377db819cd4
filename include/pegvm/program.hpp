#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace pegvm {

namespace vm {
class Images;
}

/// A compiled grammar. It is immutable, cheap to copy, and may be shared between threads.
class Program {
public:
    /// For the library's own use; programs come from `compile` and `load_program`.
    explicit Program(std::shared_ptr<const vm::Images> images) : images_(std::move(images)) {}
    const vm::Images& images() const { return *images_; }

    /// Each byte of an input is a character from U+0000 to U+00FF. Otherwise inputs are UTF-8.
    bool input_is_bytes() const;
    /// It was compiled with `CompileOptions::select`.
    bool has_selection() const;

private:
    std::shared_ptr<const vm::Images> images_;
};

/// Why a precompiled grammar cannot be used.
class ProgramError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Loads the bytes of a .pegc file, which needs no compiler. A file for another instruction set is compiled
/// again if the compiler is linked in. Throws ProgramError if it is not, or if the bytes are damaged.
Program load_program(std::string bytes);

} // namespace pegvm
