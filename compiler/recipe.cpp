#include "compiler/recipe.hpp"

#include "compiler/notations/notations.hpp"
#include "compiler/support/sources.hpp"
#include "vm/precompiled/archive.hpp"
#include "vm/precompiled/container.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm {

static void transfer(auto& archive, SourceFile& file) {
    archive(file.name, file.bytes);
}

namespace compiler {
namespace {

// This order is part of the file format. New options go at the end, under a new format version.
void transfer_recipe(auto& archive, Recipe& recipe, std::uint64_t format_version) {
    CompileOptions& options = recipe.options;
    archive(recipe.grammar, options.syntax, options.start, options.ast, options.grammar, options.includes,
            options.dialect, options.encoding);
    if (format_version >= 2)
        archive(options.keep, options.collapse);
    if (format_version >= 3)
        archive(options.select);
}

Recipe recipe_inside(const std::string& name, std::string_view bytes) {
    Recipe recipe;
    try {
        const vm::Container container = vm::Container::unpack(bytes);
        vm::Reader in(container.source);
        transfer_recipe(in, recipe, container.format_version);
    } catch (const ProgramError& error) {
        throw_for_file(name, error.what());
    } catch (const vm::InvalidProgram& error) {
        throw_for_file(name, error.what());
    }
    return recipe;
}

// The encoding option is about to be replaced, so the grammar files are first converted from that encoding to
// UTF-8.
void switch_to_bytes(Recipe& recipe) {
    CompileOptions& options = recipe.options;
    const auto make_utf8 = [&](SourceFile& file) {
        Sources sources;
        file.bytes = sources[sources.add(file.name, file.bytes, options.encoding)].text;
    };
    make_utf8(recipe.grammar);
    if (options.ast)
        make_utf8(*options.ast);
    for (SourceFile& include : options.includes)
        make_utf8(include);
    options.encoding = vm::bytes_encoding;
}

} // namespace

Syntax syntax_of(const std::string& name, std::string_view bytes, const CompileOptions& options) {
    if (options.syntax)
        return *options.syntax;
    std::string extension = std::filesystem::path(name).extension();
    for (char& letter : extension)
        letter = static_cast<char>(letter | 0x20);
    if (vm::Container::has_signature(bytes))
        return Syntax::pegc;
    for (const Notation& notation : notations())
        if (notation.extension == extension)
            return syntax_of(notation);
    return Syntax::json;
}

void throw_for_file(const std::string& name, const std::string& message) {
    throw GrammarError(
        {{.kind = Error::Kind::grammar, .file = name, .line = 0, .column = 0, .message = message}});
}

bool changes_program(const CompileOptions& options) {
    return !options.start.empty() || options.ast || !options.grammar.empty() || !options.includes.empty() ||
           options.dialect || !options.keep.empty() || options.collapse || !options.select.empty() ||
           options.encoding == vm::bytes_encoding;
}

Recipe make_recipe(const std::string& name, std::string_view bytes, const CompileOptions& given) {
    if (const Syntax syntax = syntax_of(name, bytes, given); syntax != Syntax::pegc) {
        Recipe recipe{{name, std::string(bytes)}, given};
        recipe.options.syntax = syntax;
        return recipe;
    }
    Recipe recipe = recipe_inside(name, bytes);
    CompileOptions& options = recipe.options;
    options.start = given.start.empty() ? options.start : given.start;
    options.ast = given.ast ? given.ast : options.ast;
    options.grammar = given.grammar.empty() ? options.grammar : given.grammar;
    options.includes = given.includes.empty() ? options.includes : given.includes;
    options.dialect = given.dialect ? given.dialect : options.dialect;
    options.keep = given.keep.empty() ? options.keep : given.keep;
    options.collapse = options.collapse || given.collapse;
    options.select = given.select.empty() ? options.select : given.select;
    if (given.encoding == vm::bytes_encoding)
        switch_to_bytes(recipe);
    return recipe;
}

std::string encode_recipe(Recipe recipe) {
    const auto drop_folder = [](SourceFile& file) {
        file.name = std::filesystem::path(file.name).filename();
    };
    drop_folder(recipe.grammar);
    if (recipe.options.ast)
        drop_folder(*recipe.options.ast);
    for (SourceFile& include : recipe.options.includes)
        drop_folder(include);
    vm::Writer out;
    transfer_recipe(out, recipe, vm::Container::latest_format_version);
    return std::move(out.bytes);
}

} // namespace compiler
} // namespace pegvm
