#pragma once

#include <pegvm/parser.hpp>

#include <random>
#include <string>
#include <vector>

// Real Lua code and its judge, for the tests and the benchmarks.
namespace pegvm::corpus {

struct LuaFile {
    std::string path;
    std::string text;
};

// The .lua and .nse files of Debian's nmap-common and lua-penlight that luac accepts, sorted by path.
std::vector<LuaFile> lua_files();

enum class LuacVerdict : std::uint8_t {
    accepted,
    syntax_error,
    // Such as a goto without a label. luac stops there, so the syntax after it is not judged.
    other_error,
};

LuacVerdict luac_verdict(std::string_view text);

// The text with a space in place of one token of its tree. Unchanged if it has no tokens.
std::string delete_one_token(std::string_view text, Node root, std::mt19937& random);

struct RecoveryCounts {
    std::size_t rejected = 0;
    std::size_t with_one_error = 0;
    std::size_t round_tripped = 0;
};

// Deletes one token of each file, and parses it with recovery.
RecoveryCounts measure_recovery(const Program& lua, const std::vector<LuaFile>& files, std::uint32_t seed);

} // namespace pegvm::corpus
