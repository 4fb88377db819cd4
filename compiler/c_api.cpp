#include "compiler/notations/notations.hpp"
#include "vm/c_api/handles.hpp"
#include "vm/text/printable.hpp"

#include <pegvm/compile.hpp>
#include <pegvm/encoding.hpp>

namespace {

using pegvm::CompileOptions;

pegvm::Syntax syntax_named(std::string_view name) {
    using namespace pegvm::compiler;
    for (const Notation& notation : notations())
        if (notation.name == name && notation.read != nullptr)
            return syntax_of(notation);
    throw std::invalid_argument("the syntax must be " + list_notations([](const Notation& notation) {
                                    return pegvm::vm::quote(notation.name);
                                }));
}

// Tells whether an option's value is the second of its two allowed words.
bool is_second(const char* option, std::string_view value, std::string_view first, std::string_view second) {
    using pegvm::vm::quote;
    if (value != first && value != second)
        throw std::invalid_argument("the option " + quote(option) + " must be " + quote(first) + " or " +
                                    quote(second) + ", not " + quote(value));
    return value == second;
}

// The compiler looks at the name only if a file is not UTF-8, so a misspelt "bytes" would pass unseen.
const char* known_encoding(const char* name) {
    std::string storage;
    pegvm::decode("", name, storage);
    return name;
}

struct Setter {
    std::string_view name;
    void (*set)(CompileOptions& options, const char* value);
};

constexpr Setter setters[] = {
    {"syntax", [](CompileOptions& options, const char* name) { options.syntax = syntax_named(name); }},
    {"start", [](CompileOptions& options, const char* rule) { options.start = rule; }},
    {"grammar", [](CompileOptions& options, const char* name) { options.grammar = name; }},
    {"encoding", [](CompileOptions& options, const char* name) { options.encoding = known_encoding(name); }},
    {"dialect",
     [](CompileOptions& options, const char* name) {
         using enum pegvm::Dialect;
         options.dialect = is_second("dialect", name, "standard", "jit-parser") ? jit_parser : standard;
     }},
    {"ast", [](CompileOptions& options, const char* path) { options.ast = pegvm::read_source(path); }},
    {"ast_text",
     [](CompileOptions& options, const char* text) {
         options.ast = {"(ast_text)", text};
     }},
    {"include",
     [](CompileOptions& options, const char* path) { options.includes.push_back(pegvm::read_source(path)); }},
    {"include_text",
     [](CompileOptions& options, const char* text) {
         options.includes.push_back({"(include_text)", text});
     }},
    {"keep", [](CompileOptions& options, const char* type) { options.keep.emplace_back(type); }},
    {"collapse", [](CompileOptions& options,
                    const char* truth) { options.collapse = is_second("collapse", truth, "false", "true"); }},
    {"select", [](CompileOptions& options, const char* rule) { options.select = rule; }},
};

const Setter& setter_named(std::string_view name) {
    std::vector<std::string> names;
    for (const Setter& setter : setters) {
        if (setter.name == name)
            return setter;
        names.push_back(pegvm::vm::quote(setter.name));
    }
    throw std::invalid_argument("there is no compile option " + pegvm::vm::quote(name) + "; it must be " +
                                pegvm::vm::either_of(names));
}

const char* or_else(const char* text, const char* otherwise) {
    return text != nullptr ? text : otherwise;
}

CompileOptions read_options(const pegvm_compile_option* given, std::size_t count) {
    if (given == nullptr && count > 0)
        throw std::invalid_argument("the compile options are NULL, and their count is not 0");
    CompileOptions options;
    for (const auto& [name, value] : std::span(given, count))
        if (const Setter& setter = setter_named(or_else(name, "")); value != nullptr)
            setter.set(options, value);
    return options;
}

} // namespace

pegvm_program* pegvm_compile_with(const char* grammar, size_t size, const pegvm_compile_option* options,
                                  size_t count, char** message) {
    const auto compile = [&] {
        return pegvm::compile({or_else(grammar, ""), grammar != nullptr ? size : 0},
                              read_options(options, count));
    };
    return pegvm::vm::make_program_handle(std::ref(compile), message);
}

pegvm_program* pegvm_compile_file_with(const char* path, const pegvm_compile_option* options, size_t count,
                                       char** message) {
    const auto compile = [&] { return pegvm::compile_file(or_else(path, ""), read_options(options, count)); };
    return pegvm::vm::make_program_handle(std::ref(compile), message);
}

pegvm_program* pegvm_compile(const char* grammar, size_t size, const char* syntax, const char* start,
                             char** message) {
    const pegvm_compile_option options[] = {{"syntax", or_else(syntax, "json")}, {"start", start}};
    return pegvm_compile_with(grammar, size, options, std::size(options), message);
}

pegvm_program* pegvm_compile_file(const char* path, const char* start, char** message) {
    const pegvm_compile_option option{"start", start};
    return pegvm_compile_file_with(path, &option, 1, message);
}
