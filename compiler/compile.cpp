#include "compiler/json_grammar/reader.hpp"
#include "compiler/load.hpp"
#include "compiler/lower/lower.hpp"
#include "compiler/normalize/normalize.hpp"

namespace pegvm {
namespace {

std::string one_line_each(const std::vector<Error>& errors) {
    std::string lines;
    for (const Error& error : errors)
        lines += (lines.empty() ? "" : "\n") + to_string(error);
    return lines;
}

} // namespace

compiler::LoadedGrammar compiler::load(const std::string& name, std::string_view bytes,
                                       const CompileOptions& options) {
    LoadedGrammar loaded;
    const std::uint32_t file = loaded.sources.add(name, bytes, options.encoding);
    if (const std::optional<JsonValue> document = read_json(loaded.sources[file].text, file, loaded.problems))
        loaded.grammar = read_json_grammar(*document, options, loaded.problems);
    if (!loaded.problems.errors.empty())
        throw GrammarError(loaded.sources.locate(std::move(loaded.problems.errors)));
    return loaded;
}

Program compiler::make_program(ir::Grammar grammar, const Passes& passes) {
    expand_precedence(grammar);
    resolve_left_recursion(grammar, passes.left_recursion_loops);
    return Program(
        std::make_shared<const vm::Images>([normal = std::move(grammar), passes](vm::Variant variant) {
            return compile_image(normal, variant, passes);
        }));
}

GrammarError::GrammarError(std::vector<Error> errors)
    : std::runtime_error(one_line_each(errors)), errors_(std::move(errors)) {}

Program compile(std::string_view grammar, const CompileOptions& options) {
    return compiler::make_program(compiler::load("", grammar, options).grammar);
}

Program compile_file(const std::filesystem::path& grammar, const CompileOptions& options) {
    return compiler::make_program(
        compiler::load(grammar.string(), compiler::read_file(grammar), options).grammar);
}

} // namespace pegvm
