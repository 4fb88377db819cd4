#pragma once

#include "vm/parser/session.hpp"

namespace pegvm::scan {

// Finds where a match really begins, after the spaces and comments that the grammar skips.
class FirstToken {
public:
    FirstToken(const Program& program, const ParseOptions& options);

    void begin_search(std::size_t size) { session_.job.begin(size); }
    // The window must match. Gives its start if the match has no token, or if `result` is set to a limit.
    std::size_t find(const vm::Window& window, Result& result);

private:
    enum class Skips : std::uint8_t { nothing, whitespace, anything };

    static Skips skips_of(const Program& program);

    vm::Session session_;
    Program program_;
    // Spares most matches their tree. It takes an image, so it waits for the first match.
    std::optional<Skips> skips_;
};

} // namespace pegvm::scan
