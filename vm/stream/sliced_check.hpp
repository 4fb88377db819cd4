#pragma once

#include <pegvm/parser.hpp>

namespace pegvm::vm {

// Checks a large text that is all there, such as a mapped file, with the recogniser, which is faster than the
// code that a stream runs. It goes a slice at a time, and tells `on_progress` how far it is, so that the
// caller can free the pages behind.
//
// True means that the text matches. False says nothing: the text is wrong, or it needs more memory than a
// stream would.
bool passes_in_slices(const Program& program, const ParseOptions& options, std::string_view input,
                      const std::function<void(std::size_t)>& on_progress);

} // namespace pegvm::vm
