#pragma once

#include "compiler/analysis/effects.hpp"
#include "compiler/analysis/gaps.hpp"
#include "compiler/analysis/one_space.hpp"
#include "compiler/codegen/assembler.hpp"
#include "compiler/passes.hpp"

#include <span>

namespace pegvm::compiler {

// Writes the instructions for patterns.
//
// `known` holds the symbols that can come next when the code is reached, and each method returns the same for
// the code after it. An empty set means that the place is never reached.
class Emitter {
public:
    Emitter(Assembler& out, FactTable& facts, EffectTable& effects, GapPredictor gaps, SpacePredictor spaces,
            const Passes& passes, const std::vector<Address>& routines, bool has_waypoints)
        : out_(out), facts_(facts), effects_(effects), gaps_(std::move(gaps)), spaces_(std::move(spaces)),
          passes_(passes), routines_(routines), has_waypoints_(has_waypoints) {}

    ByteSet emit(const Pattern& pattern, const ByteSet& known, const ByteSet& follow);

private:
    // An alternative that can be reached.
    struct Option {
        Pattern pattern;
        // The symbols on which it is tried, and those on which a later one may have to be tried after it.
        ByteSet tried_on;
        ByteSet retried_on;
        Address address;
    };

    const Facts& facts_of(const Pattern& pattern);
    ByteSet emit_predicted(const Pattern& pattern, const ByteSet& known, const ByteSet& follow);
    ByteSet emit_kind(const Pattern& pattern, const ByteSet& known, const ByteSet& follow);
    ByteSet emit_sequence(const Pattern& sequence, std::size_t from, ByteSet known, const ByteSet& follow);
    void emit_terminal(const Pattern& terminal, const ByteSet& known, Address otherwise);
    void emit_wide_code_point(const Pattern& terminal, const ByteSet& known, Address otherwise);
    void emit_test(const ByteSet& wanted, const ByteSet& known, Address otherwise);
    ByteSet emit_call(const Pattern& call, const ByteSet& known);
    ByteSet emit_attempt(const Pattern& pattern, const ByteSet& known, Address success, Address failure);
    void emit_tests_past_spaces(const Pattern& pattern, const ByteSet& known, Address failure);
    ByteSet emit_sure_rounds(std::span<const Pattern> alternatives, ByteSet known, Address matched);
    ByteSet emit_optional_round(const Pattern& repeat, const ByteSet& follow, Address matched, Address done);
    ByteSet emit_loop(const Pattern& repeat, const ByteSet& follow);
    ByteSet emit_switchable(const Pattern& switchable, const ByteSet& known, const ByteSet& follow);
    ByteSet emit_ahead(const Pattern& body, const ByteSet& known);
    ByteSet emit_not_ahead(const Pattern& body, const ByteSet& known);
    void emit_except(const Pattern& except, const ByteSet& known);
    ByteSet emit_enclosure(const Pattern& enclosure, const ByteSet& known);
    ByteSet emit_held(const Pattern& body, const ByteSet& known);
    ByteSet emit_late(const Pattern& late, const ByteSet& known);
    void emit_quiet(const Pattern& body, const ByteSet& known);

    Address emit_entry(const Pattern& body, Address failure);
    void emit_undoing(const Pattern& body, Address undo, Address failure);
    ByteSet emit_bind(const Pattern& bind, const ByteSet& known, const ByteSet& follow);
    ByteSet emit_scope(const Pattern& body, const ByteSet& known, const ByteSet& follow);
    void emit_counted(const Pattern& counted);

    std::vector<Option> plan_choice(const Pattern& choice, ByteSet known, const ByteSet& follow);
    ByteSet emit_choice(const Pattern& choice, const ByteSet& known, const ByteSet& follow);
    void emit_selection(std::span<const Option> options, ByteSet known);

    Assembler& out_;
    FactTable& facts_;
    EffectTable& effects_;
    GapPredictor gaps_;
    SpacePredictor spaces_;
    const Passes& passes_;
    const std::vector<Address>& routines_;
    bool has_waypoints_;
    // The owning rule of the innermost pattern that has one.
    const std::string* owner_ = nullptr;
};

} // namespace pegvm::compiler
