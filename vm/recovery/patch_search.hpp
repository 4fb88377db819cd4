#pragma once

#include "vm/recovery/trials.hpp"

namespace pegvm::vm {

// The patch that best gets the parse past the error at the offset, which is at `place` in the text. If there
// is none, or the search runs out of its allowed work, a patch that closes whatever is open covers all the
// rest. Gives nothing if even that patch does not match.
std::optional<Patch> find_patch(std::string_view input, std::uint32_t offset, std::uint32_t place,
                                const MatchCode& code, const PatchedText& text, Trials& trials);

} // namespace pegvm::vm
