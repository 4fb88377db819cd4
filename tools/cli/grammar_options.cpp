#include "tools/cli/grammar_options.hpp"

#include <pegvm/encoding.hpp>

#include "compiler/notations/notations.hpp"
#include "tools/cli/shipped_grammars.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"

#include <stdexcept>

namespace pegvm::cli {

void GrammarOptions::declare(Parameters& parameters) {
    std::vector<std::string> syntaxes;
    for (const compiler::Notation& notation : compiler::notations())
        syntaxes.emplace_back(notation.name);
    const std::string layered = list_notations(compiler::title_of, &compiler::Notation::has_supergrammars);
    parameters.operand("GRAMMAR", path, "The grammar file");
    parameters.afterwards([this] { path = find_grammar(path, compile.syntax); });
    parameters.text("--start", "RULE", compile.start, "The entry rule (default: the grammar's own)");
    parameters.choice<Syntax>("--syntax", compile.syntax, syntaxes,
                              "The notation (default: by the extension, else json)");
    parameters.text("--ast", "FILE", ast_path,
                    "A JSON map from rule names to AST expressions, laid over the grammar");
    parameters.text("--grammar", "NAME", compile.grammar,
                    "Which grammar of an " + layered + " file (default: the last)");
    parameters.texts("--include", "FILE", include_paths,
                     "An " + layered + " file that declares supergrammars; may be repeated");
    parameters.choice<Dialect>("--dialect", compile.dialect, {"standard", "jit-parser"},
                               "How a JSON Grammar builds its trees (default: as the file says)");
    parameters.text("--encoding", "NAME", compile.encoding,
                    "For files that are neither UTF-8 nor marked by a BOM, such as windows-1252, or bytes");
}

void GrammarOptions::declare_shape(Parameters& parameters) {
    parameters.texts("--keep", "TYPE,...", keep_lists,
                     "Keep only nodes of these types, with * ? [A-Z] as in the shell");
    parameters.flag("--collapse", compile.collapse,
                    "Replace a node by its only child where both have the same span");
}

void GrammarOptions::declare_selection(Parameters& parameters) {
    parameters.text("--select", "RULE", compile.select,
                    "Stream the input, and give only the matches of a rule; A/B is those of B that A calls");
}

CompileOptions GrammarOptions::resolved() const {
    // A misspelt encoding is refused before any input is read.
    std::string unused;
    decode("", compile.encoding, unused);
    CompileOptions options = compile;
    for (const std::string& list : keep_lists) {
        for (std::size_t start = 0, end = 0; start <= list.size(); start = end + 1) {
            end = std::min(list.find(',', start), list.size());
            const std::size_t first = std::min(list.find_first_not_of(' ', start), end);
            options.keep.push_back(list.substr(first, end - first));
        }
    }
    if (!ast_path.empty())
        options.ast = read_source(ast_path);
    for (const std::string& include : include_paths)
        options.includes.push_back(read_source(include));
    return options;
}

std::string GrammarOptions::input_encoding(const Program& program) const {
    if (!program.input_is_bytes())
        return compile.encoding;
    if (!compile.encoding.empty() && compile.encoding != vm::bytes_encoding)
        throw std::invalid_argument("the grammar reads bytes, so its input cannot be decoded from " +
                                    vm::quote(compile.encoding) + "; leave out --encoding");
    return std::string(vm::bytes_encoding);
}

void declare_engine(Parameters& parameters, Engine& engine) {
    parameters.choice<Engine>(
        "--engine", engine, {"auto", "interpreter", "native"},
        "What runs the bytecode (default: auto, which is native code for large inputs)");
}

void declare_limits(Parameters& parameters, Limits& limits) {
    parameters.number("--max-depth", limits.max_depth, 1,
                      "Most rule calls in progress (default: 10 million)");
    parameters.number("--max-steps", limits.max_steps, 1, "Most steps (default: 250 million + 1000 a byte)");
    parameters.number("--max-memory", limits.max_memory, 1, "Most bytes of memory (default: 2G + 64 a byte)");
}

} // namespace pegvm::cli
