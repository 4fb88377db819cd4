#pragma once

#include "bench/harness/workload.hpp"

#include <pegvm/compile.hpp>

// One JSON array, streamed.
namespace pegvm::bench {

// Through a PushParser.
void run_push(const Settings& settings);
// Through a pipe into the command.
void run_pipe(const Settings& settings);

inline const std::string streamed_grammar = PEGVM_SOURCE_DIR "/grammars/json.json";
inline const std::string streamed_items = "Items/Value";

// What lies between an array's brackets.
inline std::string items_of(const std::string& array) {
    return array.substr(1, array.rfind(']') - 1);
}

} // namespace pegvm::bench
