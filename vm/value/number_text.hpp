#pragma once

#include "vm/text/alphabet.hpp"
#include "vm/value/make.hpp"

namespace pegvm::vm {

// The room that `write_number` needs.
constexpr std::size_t number_text_room = 64;

// Writes a number as JavaScript does, with the fewest digits that give it back, and returns the end.
char* write_number(Value number, char* out);

// Writes a finite number so that nobody takes it for an exact integer: with a point or an exponent.
char* write_float(double real, char* out);

// JavaScript's Number(text), NaN included. An integer that fits 64 bits stays exact.
Value read_number(std::string_view text, Alphabet alphabet = {});

// The text without the white space that JavaScript trims. Of bytes, only those of ASCII are white space.
std::string_view trim_space(std::string_view text, Alphabet alphabet = {});

} // namespace pegvm::vm
