#pragma once

#include <memory>

namespace pegvm {

namespace vm {
class Images;
}

/// A compiled grammar. It is immutable, cheap to copy, and may be shared between threads.
class Program {
public:
    /// For the library's own use; programs come from `compile`.
    explicit Program(std::shared_ptr<const vm::Images> images) : images_(std::move(images)) {}
    const vm::Images& images() const { return *images_; }

private:
    std::shared_ptr<const vm::Images> images_;
};

} // namespace pegvm
