#pragma once

#include "vm/support/buffer.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/value/arena.hpp"
#include "vm/value/json_writer.hpp"
#include "vm/value/key_index.hpp"
#include "vm/value/make.hpp"
#include "vm/value/nester.hpp"

#include <optional>
#include <string>

namespace pegvm::vm {

// Thrown by an operator that cannot work on its operands, and caught by the machine.
struct EvaluationError {
    std::string message;
    // Where the input is at fault, counted as `pos` is, if the expression says so.
    std::optional<std::int64_t> position = std::nullopt;
};

// The memory and the budget that operators work with.
struct Workspace {
    Workspace(MemoryBudget& memory, StepBudget& step_budget)
        : arena(memory), steps(step_budget), keys(memory, step_budget), nester(memory, step_budget),
          levels(memory), values(memory), text(memory) {}

    // These charge the step budget for reading values or bytes, where the operator allocates too little for
    // the memory limit to bound its work.
    void spend(std::size_t count) { steps.spend(static_cast<std::int64_t>(count)); }
    void spend_on(std::string_view bytes) { spend(1 + bytes.size() / 8); }

    Value copy_string(std::string_view bytes) {
        return make_string({arena.copy<char>(bytes).data(), bytes.size()});
    }

    Arena arena;
    StepBudget& steps;
    Alphabet alphabet;
    // Whether nodes show `pos` and `end`.
    bool shows_positions = true;
    // The input was patched by recovery, so there are Error nodes.
    bool has_errors = false;
    // At least one draft has been made.
    bool has_drafts = false;

    // Scratch memory, which holds nothing between operators.
    KeyIndex keys;
    Nester nester;
    Buffer<WalkLevel> levels;
    Buffer<Value> values;
    Buffer<char> text;
    // Writes to `text`. Made when first needed.
    std::optional<JsonWriter> writer;
};

} // namespace pegvm::vm
