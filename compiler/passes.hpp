#pragma once

namespace pegvm::compiler {

// The optimisations. Switching one off changes no tree and no error.
struct Passes {
    // First and follow sets skip hopeless alternatives and remove backtrack entries.
    bool prediction = true;
    // A choice among many alternatives is one table lookup. Needs `prediction`.
    bool dispatch = true;
    // Alternatives that begin alike match their common start once.
    bool tries = true;
    // Extends `tries` to a common start that is in another rule, or comes after different marks. Needs
    // `tries`.
    bool shared_starts = true;
    bool inlining = true;
    bool tail_calls = true;
    // Choices of single characters become sets, and loops over sets become SIMD spans.
    bool spans = true;
    // What a loop or a rule does with one ASCII character is done in place, with its marks.
    bool peeling = true;
    bool peephole = true;
    bool memoization = true;
    // Alternatives are predicted by the symbol after spaces, and the spaces that were skipped last are not
    // read again.
    bool gaps = true;
    // Neighbouring marks become one mark. A chain of nodes, each the only child of the one before and with
    // the same span, becomes one record of the tree.
    bool mark_fusion = true;
    // Simple left recursion becomes a loop.
    bool left_recursion_loops = true;
};

} // namespace pegvm::compiler
