#include "compiler/json_grammar/reader.hpp"
#include "compiler/load.hpp"
#include "compiler/lower/lower.hpp"
#include "compiler/normalize/normalize.hpp"
#include "compiler/ohm/reader.hpp"
#include "compiler/parsuna/reader.hpp"

namespace pegvm {
namespace {

std::string one_line_each(const std::vector<Error>& errors) {
    std::string lines;
    for (const Error& error : errors)
        lines += (lines.empty() ? "" : "\n") + to_string(error);
    return lines;
}

Syntax syntax_of(const std::string& file_name) {
    std::string extension = std::filesystem::path(file_name).extension();
    for (char& letter : extension)
        letter = static_cast<char>(letter | 0x20);
    return extension == ".ohm" ? Syntax::ohm : extension == ".parsuna" ? Syntax::parsuna : Syntax::json;
}

compiler::Overlay read_overlay(const CompileOptions& options, compiler::LoadedGrammar& loaded) {
    if (!options.ast)
        return {};
    const std::uint32_t file = loaded.sources.add(options.ast->name, options.ast->bytes, options.encoding);
    const auto document = compiler::read_json(loaded.sources[file].text, file, loaded.problems);
    return document ? compiler::Overlay(*document, loaded.problems) : compiler::Overlay();
}

} // namespace

SourceFile read_source(const std::filesystem::path& path) {
    return {path.string(), compiler::read_file(path)};
}

compiler::LoadedGrammar compiler::load(const std::string& name, std::string_view bytes,
                                       const CompileOptions& options) {
    LoadedGrammar loaded;
    const std::uint32_t file = loaded.sources.add(name, bytes, options.encoding);
    const Overlay overlay = read_overlay(options, loaded);
    const FrontEndInput input{loaded.sources, file, options, overlay, loaded.problems};
    const Syntax syntax = options.syntax.value_or(syntax_of(name));
    if (syntax != Syntax::ohm && (!options.grammar.empty() || !options.includes.empty()))
        loaded.problems.error({file, 0}, "--grammar and --include are for Ohm, and this is not read as Ohm");
    switch (syntax) {
    case Syntax::json: loaded.grammar = read_json_grammar(input); break;
    case Syntax::ohm: loaded.grammar = ohm::read_grammar(input); break;
    case Syntax::parsuna: loaded.grammar = parsuna::read_grammar(input); break;
    }
    if (!loaded.problems.errors.empty())
        throw GrammarError(loaded.sources.locate(std::move(loaded.problems.errors)));
    return loaded;
}

Program compiler::make_program(ir::Grammar grammar, const Passes& passes) {
    const auto normalized = [passes](ir::Grammar written) {
        expand_precedence(written);
        resolve_left_recursion(written, passes.left_recursion_loops);
        return written;
    };
    ir::Grammar normal = normalized(grammar);
    return Program(std::make_shared<const vm::Images>(
        [written = std::move(grammar), normal = std::move(normal), normalized, passes](vm::Variant variant) {
            if (variant.mode == vm::Mode::repairing)
                return compile_image(normalized(with_repair_sites(written)), variant, passes);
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
