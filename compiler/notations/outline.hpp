#pragma once

#include "compiler/load.hpp"

// A grammar as its author wrote it, in terms that are the same for every notation and are only for showing.
namespace pegvm::compiler {

struct Piece {
    enum class Kind : std::uint8_t {
        literal,   // `text`
        pattern,   // a regex, a class of characters or a parameter, written `text`
        reference, // the rule `text`, with `parts` as arguments
        sequence,
        choice,
        repeat, // `parts[0]`, `min` to `max` times, with `parts[1]` between if there is one
        ahead,
        not_ahead,
        except,    // `parts[0]`, but not `parts[1]`
        token,     // `parts[0]`, with no trivia inside
        operators, // the operand `parts[0]`, and levels
        level,     // the operator `parts[0]`, with its `fixity`
        state,     // the use `access` of a variable, written `text`, with what it binds or repeats as `parts`
    };

    Kind kind;
    std::string text;
    std::vector<Piece> parts;
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    ir::Fixity fixity{};
    // The node's type, if the piece was read off the IR.
    std::shared_ptr<const NodeType> type;
    vm::Access access;
    // For an alternative, the slot that it fills.
    std::uint32_t slot = 0;
    // The label that the piece gives its nodes.
    std::string label;
};

struct Definition {
    std::string name;
    std::vector<std::string> parameters;
    Location location;
    Piece body;

    // The name with any parameters.
    std::string heading() const;
    // The rules that it refers to, each once.
    std::vector<std::string> uses() const;
};

struct Outline {
    std::string start;
    // In source order, with inherited ones last.
    std::vector<Definition> rules;
    // What may stand between tokens.
    std::vector<Definition> trivia;

    std::vector<const Definition*> all() const;
};

Outline outline_of(const LoadedGrammar& loaded);
// Reads the rules off the IR, which serves any notation, and is exact for one whose IR is as it was written.
Outline outline_of_ir(const LoadedGrammar& loaded);

Piece made_of(Piece::Kind kind, std::vector<Piece> parts);
Piece repeated(std::vector<Piece> parts, std::uint32_t min, std::uint32_t max);
// The trivia of a grammar that skips any number of the given pieces.
Definition skipping_any_of(std::vector<Piece> skipped, Location location);

// Operators as the sequences and repeats that they allow, whatever their precedence.
Piece spelt_out(const Piece& operators);

} // namespace pegvm::compiler
