#include "tests/corpus/lua_corpus.hpp"

#include "tests/corpus/command_output.hpp"

#include <pegvm/compile.hpp>

#include <algorithm>
#include <memory>
#include <set>
#include <sstream>

namespace pegvm::corpus {

std::vector<LuaFile> lua_files() {
    // loadfile is luac's compiler, without a process for each file.
    std::istringstream listing(command_output(R"(names=$(dpkg-query --listfiles nmap-common lua-penlight) &&
        echo "$names" | grep -E '\.(lua|nse)$' |
        lua5.4 -e 'for path in io.lines() do if loadfile(path, "t") then print(path) end end')"));
    // Penlight's files are listed once for each version of Lua, as links.
    std::set<std::filesystem::path> paths;
    for (std::string path; std::getline(listing, path);)
        paths.insert(std::filesystem::canonical(path));
    std::vector<LuaFile> files;
    files.reserve(paths.size());
    for (const std::filesystem::path& path : paths)
        files.push_back({path, read_source(path).bytes});
    return files;
}

LuacVerdict luac_verdict(std::string_view text) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
    if (!file || std::fwrite(text.data(), 1, text.size(), file.get()) != text.size() ||
        std::fflush(file.get()) != 0)
        throw std::runtime_error("cannot write a temporary file for luac");
    const std::string complaint =
        command_output("luac5.4 -p /dev/fd/" + std::to_string(fileno(file.get())) + " 2>&1 || test $? = 1");
    if (complaint.empty())
        return LuacVerdict::accepted;
    constexpr std::string_view other_errors[] = {
        "no visible label",  "break outside", "jumps into the scope", "already defined", "to const variable",
        "unknown attribute", "to-be-closed",  "outside a vararg",     "too many",        "overflow"};
    const std::string_view cause = std::string_view(complaint).substr(0, complaint.find(" near "));
    const auto is_cause = [&](std::string_view words) { return cause.find(words) != std::string_view::npos; };
    return std::ranges::any_of(other_errors, is_cause) ? LuacVerdict::other_error : LuacVerdict::syntax_error;
}

std::string delete_one_token(std::string_view text, Node root, std::mt19937& random) {
    std::vector<std::string_view> tokens;
    for (Cursor cursor(root); cursor.goto_next();)
        if (const Node node = cursor.node(); node.is_terminal() && !node.is_trivia())
            tokens.push_back(node.raw());
    std::string damaged(text);
    if (tokens.empty())
        return damaged;
    const std::string_view token = tokens[random() % tokens.size()];
    return damaged.replace(static_cast<std::size_t>(token.data() - text.data()), token.size(), " ");
}

RecoveryCounts measure_recovery(const Program& lua, const std::vector<LuaFile>& files, std::uint32_t seed) {
    Parser parser(lua, {.trivia = true, .recover = true});
    std::mt19937 random(seed);
    RecoveryCounts counts;
    for (const LuaFile& file : files) {
        const std::string damaged = delete_one_token(file.text, parser.parse_tree(file.text).root, random);
        const TreeResult result = parser.parse_tree(damaged);
        if (result)
            continue;
        std::string leaves;
        for (Cursor cursor(result.root); cursor.goto_next();)
            leaves += cursor.node().is_terminal() ? cursor.node().raw() : "";
        ++counts.rejected;
        counts.with_one_error += result.errors.size() == 1 ? 1 : 0;
        counts.round_tripped += leaves == damaged ? 1 : 0;
    }
    return counts;
}

} // namespace pegvm::corpus
