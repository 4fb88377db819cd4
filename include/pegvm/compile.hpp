#pragma once

#include <pegvm/error.hpp>
#include <pegvm/program.hpp>

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace pegvm {

enum class Syntax : std::uint8_t { json, ohm, parsuna, pegc, pest, peg };

enum class Dialect : std::uint8_t { standard, jit_parser };

/// A file that is already in memory. The name is for messages.
struct SourceFile {
    std::string name;
    std::string bytes;
};

/// Throws std::system_error if the file cannot be read.
SourceFile read_source(const std::filesystem::path& path);

struct CompileOptions {
    /// By default the file's extension decides, and text without a name is JSON Grammar.
    std::optional<Syntax> syntax;
    /// The entry rule, instead of the grammar's own.
    std::string start;
    /// A JSON object that maps rule names to AST expressions. They win over the grammar's own.
    std::optional<SourceFile> ast;
    /// For Ohm: which grammar to use, instead of the file's last.
    std::string grammar;
    /// For Ohm: files that declare supergrammars.
    std::vector<SourceFile> includes;
    /// For JSON Grammar, instead of the file's own "dialect".
    std::optional<Dialect> dialect;
    /// The encoding of grammar files that are not UTF-8 and have no byte-order mark. "bytes" is about the
    /// input instead: it makes each byte of that a character from U+0000 to U+00FF.
    std::string encoding;
    /// The types of node that trees have, with `*`, `?` and `[A-Z]` as in the shell. Other nodes hand their
    /// children up, and cost nothing. The root and Error nodes stay, and a node with no children is a
    /// terminal. A wildcard does not match the default types, such as Text. Empty keeps all.
    std::vector<std::string> keep;
    /// Replaces a node, other than the root, by its only child where both have the same span. This and `keep`
    /// also shape the AST of a grammar that has no expressions.
    bool collapse = false;
    /// What `Split::select` gives: "RULE" for each outermost match of that rule, or "A/B" for the matches of
    /// B that A itself calls.
    std::string select;
};

/// All that is wrong with a grammar. `what()` has a line for each error.
class GrammarError : public std::runtime_error {
public:
    explicit GrammarError(std::vector<Error> errors);
    const std::vector<Error>& errors() const { return errors_; }

private:
    std::vector<Error> errors_;
};

/// Throws GrammarError.
Program compile(std::string_view grammar, const CompileOptions& options = {});
/// Throws GrammarError, or std::system_error if the file cannot be read.
Program compile_file(const std::filesystem::path& grammar, const CompileOptions& options = {});
/// The bytes of a .pegc file, for `load_program` or `compile`. Throws GrammarError.
std::string precompile(const SourceFile& grammar, const CompileOptions& options = {});

} // namespace pegvm
