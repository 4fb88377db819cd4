#include "compiler/notations/notations.hpp"

#include "compiler/notations/json_grammar/reader.hpp"
#include "compiler/notations/ohm/reader.hpp"
#include "compiler/notations/outline.hpp"
#include "compiler/notations/parsuna/reader.hpp"
#include "compiler/notations/peg/reader.hpp"
#include "compiler/notations/pest/reader.hpp"

namespace pegvm::compiler {
namespace {

// Precompiled files store a row's index, so new rows go at the end.
constexpr Notation table[] = {
    {.name = "json",
     .title = "JSON Grammar",
     .extension = ".json",
     .read = read_json_grammar,
     .outline = outline_of_ir},
    {.name = "ohm",
     .title = "Ohm",
     .extension = ".ohm",
     .read = ohm::read_grammar,
     .outline = ohm::outline,
     .has_supergrammars = true,
     .has_parameters = true,
     .reports_unreachable_rules = true},
    {.name = "parsuna",
     .title = "parsuna",
     .extension = ".parsuna",
     .read = parsuna::read_grammar,
     .outline = parsuna::outline,
     .has_public_rules = true,
     .predicts_choices = true},
    {.name = "pegc", .title = "a precompiled grammar", .extension = ".pegc"},
    {.name = "pest",
     .title = "pest",
     .extension = ".pest",
     .read = pest::read_grammar,
     .outline = pest::outline},
    {.name = "peg", .title = "PEG", .extension = ".peg", .read = peg::read_grammar, .outline = peg::outline},
};

} // namespace

std::span<const Notation> notations() {
    return table;
}

Syntax syntax_of(const Notation& notation) {
    return static_cast<Syntax>(&notation - table);
}

const Notation* find_notation(Syntax syntax) {
    const auto row = static_cast<std::size_t>(syntax);
    return row < std::size(table) ? &table[row] : nullptr;
}

std::string list_notations(std::string (*show)(const Notation&), bool Notation::*wanted) {
    std::vector<std::string> items;
    for (const Notation& notation : table)
        if (notation.read != nullptr && (wanted == nullptr || notation.*wanted))
            items.push_back(show(notation));
    return vm::either_of(items);
}

std::string title_of(const Notation& notation) {
    return std::string(notation.title);
}

} // namespace pegvm::compiler
