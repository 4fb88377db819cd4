#include "compiler/notations/notations.hpp"
#include "vm/c_api/handles.hpp"
#include "vm/text/printable.hpp"

#include <pegvm/compile.hpp>

namespace {

pegvm::Syntax syntax_named(std::string_view name) {
    using namespace pegvm::compiler;
    for (const Notation& notation : notations())
        if (notation.name == name && notation.read != nullptr)
            return syntax_of(notation);
    throw std::invalid_argument("the syntax must be " + list_notations([](const Notation& notation) {
                                    return pegvm::vm::quote(notation.name);
                                }));
}

const char* or_else(const char* text, const char* otherwise) {
    return text != nullptr ? text : otherwise;
}

} // namespace

pegvm_program* pegvm_compile(const char* grammar, size_t size, const char* syntax, const char* start,
                             char** message) {
    const auto compile = [&] {
        return pegvm::compile({or_else(grammar, ""), grammar != nullptr ? size : 0},
                              {.syntax = syntax_named(or_else(syntax, "json")), .start = or_else(start, "")});
    };
    return pegvm::vm::make_program_handle(std::ref(compile), message);
}

pegvm_program* pegvm_compile_file(const char* path, const char* start, char** message) {
    const auto compile = [&] {
        return pegvm::compile_file(or_else(path, ""), {.start = or_else(start, "")});
    };
    return pegvm::vm::make_program_handle(std::ref(compile), message);
}
