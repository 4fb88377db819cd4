#pragma once

#include "vm/errors/mismatch.hpp"
#include "vm/recovery/trials.hpp"
#include "vm/tape/walker.hpp"

namespace pegvm::vm {

// Finds all the errors of an input by patching each in turn, and then matches the patched text, in which each
// patch makes an Error node. An error is only ever where a whole parse fails, so an abandoned alternative has
// none.
class Recovery final : private TapeReader {
public:
    Recovery(MemoryBudget& memory, StepBudget& steps, Matcher& matcher)
        : steps_(steps), matcher_(matcher), text_(memory), marks_(memory), walker_(memory) {}

    // `code` diagnoses, and has holes.
    std::vector<Mismatch> find_mismatches(std::string_view input, const Executable& code,
                                          const MatchLimits& limits);
    // Runs other code with holes on the patched text, and gives the reader its marks with the input's
    // offsets. Returns the bytes matched.
    std::optional<std::size_t> match(const Executable& code, TapeReader& reader, const MatchLimits& limits);

private:
    void read(const Mark* marks, const Mark* stored) override;

    StepBudget& steps_;
    Matcher& matcher_;
    PatchedText text_;
    TapeReader* reader_ = nullptr;
    Buffer<Mark> marks_;
    TapeWalker walker_;
};

} // namespace pegvm::vm
