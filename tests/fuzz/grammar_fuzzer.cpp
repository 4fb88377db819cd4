// A case is a grammar file, which is read in each notation. It must compile, or be refused with errors that
// say where and why.

#include "compiler/notations/notations.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <algorithm>

using namespace pegvm;

namespace {

void try_grammar(std::string_view text, Syntax syntax) {
    try {
        const Program program = compile(text, {.syntax = syntax});
        // Bytecode is made on first use.
        for (const std::string_view input : {"", "1"})
            fuzz::observe(program, input, false);
    } catch (const GrammarError& refusal) {
        const auto is_vague = [](const Error& error) { return error.message.empty() || error.line == 0; };
        if (refusal.errors().empty() ||
            std::any_of(refusal.errors().begin(), refusal.errors().end(), is_vague))
            throw;
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    for (const compiler::Notation& notation : compiler::notations())
        if (notation.read != nullptr)
            try_grammar(fuzz::as_text(data, size), compiler::syntax_of(notation));
    return 0;
}
