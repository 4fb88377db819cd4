#pragma once

#include "vm/parser/session.hpp"

namespace pegvm::scan {

// Finds where a match really begins, after the spaces and comments that the grammar skips.
class FirstToken {
public:
    FirstToken(const Program& program, const ParseOptions& options);

    void begin_search(std::size_t size) { session_.job.begin(size); }
    // The window must match. Returns the window's start if the match has no token, or if a limit is reached,
    // which is then reported in `result`.
    std::size_t find(const vm::Window& window, Result& result);

private:
    enum class Skips : std::uint8_t { nothing, whitespace, anything };

    static Skips skips_of(const Program& program);

    vm::Session session_;
    Program program_;
    // With this, most matches need no tree to be built. Making it needs an image, so that is put off until
    // the first match.
    std::optional<Skips> skips_;
};

} // namespace pegvm::scan
