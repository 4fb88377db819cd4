#include "compiler/ir/kept_names.hpp"
#include "compiler/ir/labels.hpp"
#include "compiler/load.hpp"
#include "compiler/lower/lower.hpp"
#include "compiler/normalize/normalize.hpp"
#include "compiler/normalize/selection.hpp"
#include "compiler/notations/front_end.hpp"
#include "compiler/recipe.hpp"
#include "compiler/support/own_stack.hpp"
#include "vm/precompiled/container.hpp"
#include "vm/precompiled/image_format.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm {
namespace {

std::string one_line_each(const std::vector<Error>& errors) {
    std::string lines;
    for (const Error& error : errors)
        lines += (lines.empty() ? "" : "\n") + to_string(error);
    return lines;
}

compiler::Overlay read_overlay(const CompileOptions& options, compiler::LoadedGrammar& loaded) {
    if (!options.ast)
        return {};
    const std::uint32_t file = loaded.sources.add(options.ast->name, options.ast->bytes, options.encoding);
    const auto document = compiler::read_json(loaded.sources[file].text, file, loaded.problems);
    return document ? compiler::Overlay(*document, {options.encoding == vm::bytes_encoding}, loaded.problems)
                    : compiler::Overlay();
}

compiler::LoadedGrammar try_read_grammar(const compiler::Recipe& recipe) {
    using namespace compiler;
    const CompileOptions& options = recipe.options;
    const Notation* notation = find_notation(options.syntax.value_or(Syntax::pegc));
    if (notation == nullptr || notation->read == nullptr)
        throw_for_file(recipe.grammar.name,
                       "the grammar inside has a notation that this release does not know");
    LoadedGrammar loaded{.options = options, .notation = notation};
    const std::uint32_t file =
        loaded.sources.add(recipe.grammar.name, recipe.grammar.bytes, options.encoding);
    const Overlay overlay = read_overlay(options, loaded);
    const FrontEndInput input{loaded.sources, file, options, overlay, loaded.problems};
    if (!notation->has_supergrammars && (!options.grammar.empty() || !options.includes.empty())) {
        const std::string able = list_notations(title_of, &Notation::has_supergrammars);
        loaded.problems.error({file, 0}, "--grammar and --include are for " + able +
                                             ", and this is not read as " + able);
    }
    loaded.grammar = notation->read(input);
    if (options.encoding == vm::bytes_encoding)
        loaded.grammar.alphabet = vm::byte_alphabet;
    loaded.grammar.shape = {with_own_names_only(options.keep, loaded.grammar), options.collapse};
    loaded.grammar.select = options.select;
    if (loaded.problems.errors.empty()) {
        name_children(loaded.grammar);
        check_trivia_places(loaded.grammar, loaded.problems);
    }
    for (const auto fault_in : {fault_in_shape, fault_in_selection})
        if (const std::string message = loaded.problems.errors.empty() ? fault_in(loaded.grammar) : "";
            !message.empty())
            throw_for_file(recipe.grammar.name, message);
    return loaded;
}

compiler::LoadedGrammar read_grammar(const compiler::Recipe& recipe) {
    compiler::LoadedGrammar loaded = try_read_grammar(recipe);
    if (!loaded.problems.errors.empty())
        throw GrammarError(loaded.sources.locate(std::move(loaded.problems.errors)));
    return loaded;
}

Program compile_source(SourceFile source, const CompileOptions& options) {
    try {
        if (compiler::syntax_of(source.name, source.bytes, options) == Syntax::pegc &&
            !compiler::changes_program(options) &&
            vm::Container::unpack(source.bytes).bytecode_version == vm::bytecode_version)
            return load_program(std::move(source.bytes));
    } catch (const ProgramError& error) {
        compiler::throw_for_file(source.name, error.what());
    }
    return compiler::on_own_stack(
        [&] { return compiler::make_program(compiler::load(source.name, source.bytes, options).grammar); });
}

// What a program's images are made from.
struct Forms {
    compiler::ir::Grammar written;
    compiler::ir::Grammar normal;
    compiler::Passes passes;
};

// Freeing a grammar recurses as deeply as it nests.
void delete_forms(const Forms* forms) noexcept {
    try {
        compiler::run_on_own_stack([forms] { delete forms; });
    } catch (const std::bad_alloc&) {
        delete forms;
    }
}

vm::Image image_of_whole(const Forms& forms, vm::Variant variant) {
    using namespace compiler;
    const auto& [written, normal, passes] = forms;
    const bool loops = passes.left_recursion_loops, repairs = variant.mode == vm::Mode::repairing;
    if (info(variant.purpose).records == vm::Records::failures)
        return compile_image(repairs ? normalized(with_repair_sites(with_enclosures(written)), loops)
                                     : with_enclosures(normal),
                             variant, passes);
    if (repairs)
        return compile_image(normalized(with_repair_sites(written), loops), variant, passes);
    return compile_image(normal, variant, passes);
}

vm::Image image_of_part(const Forms& forms, std::uint32_t part, vm::Variant variant) {
    using namespace compiler;
    return compile_image(normalized(grammar_of_part(forms.written, part), forms.passes.left_recursion_loops),
                         variant, forms.passes);
}

} // namespace

Program vm::recompile(std::string file) {
    try {
        return compile_source({"", std::move(file)}, {});
    } catch (const GrammarError& error) {
        throw ProgramError(error.what());
    }
}

compiler::LoadedGrammar compiler::try_load(const std::string& name, std::string_view bytes,
                                           const CompileOptions& options) {
    return try_read_grammar(make_recipe(name, bytes, options));
}

compiler::LoadedGrammar compiler::load(const std::string& name, std::string_view bytes,
                                       const CompileOptions& options) {
    return read_grammar(make_recipe(name, bytes, options));
}

Program compiler::make_program(const ir::Grammar& grammar, const Passes& passes) {
    ir::Grammar written = with_selection(with_placed_trivia(with_longest_operators(grammar)));
    ir::Grammar normal = normalized(written, passes.left_recursion_loops);
    const std::shared_ptr<const Forms> forms(new Forms{std::move(written), std::move(normal), passes},
                                             delete_forms);
    const vm::Alphabet alphabet = forms->written.alphabet;
    vm::Images::Parts parts;
    for (std::uint32_t part = 0; part < count_parts(forms->written); ++part)
        parts.push_back(std::make_unique<const vm::Images>(
            [forms, part](vm::Variant variant) {
                return on_own_stack([&] { return image_of_part(*forms, part, variant); });
            },
            alphabet));
    return Program(std::make_shared<const vm::Images>(
        [forms](vm::Variant variant) {
            return on_own_stack([&] { return image_of_whole(*forms, variant); });
        },
        alphabet, !forms->written.shape.is_whole(), std::move(parts)));
}

GrammarError::GrammarError(std::vector<Error> errors)
    : std::runtime_error(one_line_each(errors)), errors_(std::move(errors)) {}

Program compile(std::string_view grammar, const CompileOptions& options) {
    return compile_source({"", std::string(grammar)}, options);
}

Program compile_file(const std::filesystem::path& grammar, const CompileOptions& options) {
    return compile_source(read_source(grammar), options);
}

std::string precompile(const SourceFile& grammar, const CompileOptions& options) {
    const compiler::Recipe recipe = compiler::make_recipe(grammar.name, grammar.bytes, options);
    const std::string images = compiler::on_own_stack(
        [&] { return vm::encode_images(compiler::make_program(read_grammar(recipe).grammar).images()); });
    const std::string source = compiler::encode_recipe(recipe);
    return vm::Container{vm::bytecode_version, source, images}.pack();
}

} // namespace pegvm
