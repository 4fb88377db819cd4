#pragma once

#include <cstdint>

namespace pegvm::vm {

// One entry of the tape. The matcher writes the tags that its code names without knowing what they mean;
// the tape's reader gives them their meaning.
//
// A leaf is two marks that are never parted: {tag, start}, then {tag, end}.
struct Mark {
    std::uint32_t tag;
    std::uint32_t position;
};

// Ends a run of marks.
constexpr std::uint32_t stop_tag = 0;
// Stands for the stored run that starts at the index in `position`. Stored runs nest to any depth.
constexpr std::uint32_t splice_tag = 1;
constexpr std::uint32_t first_free_tag = 2;

// Receives the marks that no backtracking can undo any more, in order and in any number of parts.
class TapeReader {
public:
    // `marks` ends with a stop mark, as does each run in `stored`.
    virtual void read(const Mark* marks, const Mark* stored) = 0;

protected:
    ~TapeReader() = default;
};

} // namespace pegvm::vm
