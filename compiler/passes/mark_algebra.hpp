#pragma once

#include "compiler/pattern/routine.hpp"

namespace pegvm::compiler {

// What the tape's reader can do with fewer marks. Each method gives a tag that stands for both, if there is
// one.
class MarkAlgebra {
public:
    using Tag = std::optional<std::uint32_t>;

    // Whether the mark's position does not matter, so that it may move back over what records nothing.
    virtual bool is_movable(std::uint32_t mark) const = 0;
    // For a mark or a leaf, and then a mark at its end.
    virtual Tag then(std::uint32_t first, std::uint32_t mark) = 0;
    // For a mark, and then a leaf that starts there.
    virtual Tag before_leaf(std::uint32_t mark, std::uint32_t leaf) = 0;
    // One mark at the end of a leaf of that many bytes, or with 0 of one character.
    virtual Tag as_mark(std::uint32_t leaf, std::uint32_t length) = 0;

protected:
    ~MarkAlgebra() = default;
};

// Merges neighbouring marks and leaves. It adds routines.
void fuse_marks(Routines& routines, MarkAlgebra& algebra);

} // namespace pegvm::compiler
