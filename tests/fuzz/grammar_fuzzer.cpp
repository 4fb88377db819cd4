// A case is a grammar file. It must compile, or be refused with errors that say where and why.

#include "tests/fuzz/fuzz.hpp"

#include <algorithm>

using namespace pegvm;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const Program program = compile(fuzz::as_text(data, size));
        // Bytecode is made on first use.
        for (const std::string_view input : {"", "1"})
            fuzz::observe(program, input, false);
    } catch (const GrammarError& refusal) {
        const auto is_vague = [](const Error& error) { return error.message.empty() || error.line == 0; };
        if (refusal.errors().empty() ||
            std::any_of(refusal.errors().begin(), refusal.errors().end(), is_vague))
            throw;
    }
    return 0;
}
