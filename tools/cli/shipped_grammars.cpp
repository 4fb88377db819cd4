#include "tools/cli/shipped_grammars.hpp"

#include "compiler/notations/notations.hpp"
#include "compiler/support/problems.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace pegvm::cli {
namespace {

// The first two are relative to the command, so that a build or an installation can be moved.
std::filesystem::path shipped_folder() {
    std::error_code absent;
    const std::filesystem::path own = std::filesystem::read_symlink("/proc/self/exe", absent).parent_path();
    for (const char* place : {PEGVM_GRAMMARS_OF_BUILD, PEGVM_GRAMMARS_FROM_COMMAND})
        if (std::filesystem::path folder = std::filesystem::canonical(own / place, absent); !absent)
            return folder;
    return PEGVM_GRAMMARS_INSTALLED;
}

// By name. Where several notations have a name, `preferred` or else the first takes it, and the others keep
// their extensions.
std::map<std::string, std::filesystem::path> shipped_grammars(std::optional<Syntax> preferred) {
    std::multimap<int, std::filesystem::path> by_rank;
    std::error_code absent;
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(shipped_folder(), absent)) {
        const auto notation = std::ranges::find(compiler::notations(), file.extension().string(),
                                                &compiler::Notation::extension);
        // AST files have two extensions.
        if (notation == compiler::notations().end() || file.stem().has_extension())
            continue;
        const Syntax syntax = compiler::syntax_of(*notation);
        by_rank.emplace(syntax == preferred ? -1 : static_cast<int>(syntax), file);
    }
    std::map<std::string, std::filesystem::path> grammars;
    for (const auto& [rank, file] : by_rank)
        grammars.emplace(grammars.contains(file.stem()) ? file.filename() : file.stem(), file);
    return grammars;
}

} // namespace

std::string find_grammar(const std::string& operand, std::optional<Syntax> syntax) {
    std::error_code absent;
    // A folder of data may well be called "json" or "csv".
    const bool is_folder = std::filesystem::is_directory(operand, absent);
    const bool is_missing =
        std::filesystem::symlink_status(operand, absent).type() == std::filesystem::file_type::not_found;
    if (operand.find('/') != std::string::npos || (!is_missing && !is_folder))
        return operand;
    const std::map<std::string, std::filesystem::path> grammars = shipped_grammars(syntax);
    std::vector<std::string_view> names;
    for (const auto& [name, file] : grammars) {
        if (name == operand || file.filename() == operand)
            return file;
        names.push_back(name);
    }
    if (is_folder || names.empty())
        return operand;
    throw std::invalid_argument(fmt::format("cannot read {}: {}, and the shipped grammars are {}{}", operand,
                                            absent.message(), fmt::join(names, ", "),
                                            compiler::suggestion(operand, names)));
}

} // namespace pegvm::cli
