#pragma once

#include "compiler/pattern/pattern.hpp"

// Expressions in the `.peg` notation, with no more brackets than they need.
namespace pegvm::workbench::peg {

enum class Binding : std::uint8_t { choice, sequence, prefix, suffix, primary };

struct Text {
    std::string text = "''";
    Binding binding = Binding::primary;

    bool is_empty() const { return text == "''"; }
    // In brackets, if it binds less tightly than that.
    std::string at(Binding least) const { return binding < least ? "(" + text + ")" : text; }
};

Text literal(std::string_view text);
Text one_of(const vm::CodePointSet& characters);
Text sequence(const std::vector<Text>& parts);
Text choice(const std::vector<Text>& parts);
Text repeat(const Text& item, std::uint32_t min, std::uint32_t max);
Text look(const Text& part, bool is_negated);

} // namespace pegvm::workbench::peg
