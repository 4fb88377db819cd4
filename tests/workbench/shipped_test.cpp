// What ships beside the code: the pages' examples, the grammars, the schema, the man page and the completion.
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <span>
#include <sstream>

using namespace pegvm::test;

namespace {

using Lines = std::vector<std::string>;

Lines lines_of(const std::string& text) {
    Lines lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);)
        lines.push_back(line);
    return lines;
}

std::set<std::string> files_in(const std::string& folder, const Lines& extensions) {
    std::set<std::string> paths;
    for (const auto& entry : std::filesystem::directory_iterator(source_path(folder)))
        if (std::ranges::count(extensions, entry.path().extension().string()) > 0 &&
            entry.path().stem().extension() != ".ast")
            paths.insert(folder + "/" + entry.path().filename().string());
    return paths;
}

// The README, and the pages in all folders of docs/.
std::set<std::string> pages() {
    std::set<std::string> paths{"README.md"};
    const std::filesystem::path docs = source_path("docs");
    for (const auto& entry : std::filesystem::recursive_directory_iterator(docs))
        if (entry.path().extension() == ".md")
            paths.insert("docs/" + entry.path().lexically_relative(docs).string());
    return paths;
}

// A line "..." stands for any lines.
bool fits(std::span<const std::string> shown, std::span<const std::string> actual) {
    if (shown.empty())
        return actual.empty();
    if (shown[0] == "...")
        return fits(shown.subspan(1), actual) || (!actual.empty() && fits(shown, actual.subspan(1)));
    return !actual.empty() && shown[0] == actual[0] && fits(shown.subspan(1), actual.subspan(1));
}

std::size_t run_console(const Shell& shell, const Lines& block) {
    const auto is_command = [](const std::string& line) { return line.starts_with("$ "); };
    std::size_t count = 0;
    for (auto line = block.begin(); line != block.end(); ++count) {
        const std::string& command = *line;
        REQUIRE(is_command(command));
        const auto next = std::find_if(line + 1, block.end(), is_command);
        const std::string output = shell.run("exec 2>&1\n" + command.substr(2)).out;
        CAPTURE(command, output);
        CHECK(fits({line + 1, next}, lines_of(output)));
        line = next;
    }
    return count;
}

// Gives the number of commands.
std::size_t run_page(const std::string& page) {
    CAPTURE(page);
    const Shell shell;
    const Lines lines = lines_of(pegvm::read_source(source_path(page)).bytes);
    std::size_t count = 0;
    for (auto fence = lines.begin(); fence != lines.end(); ++fence) {
        if (!fence->starts_with("```"))
            continue;
        const auto end = std::find(fence + 1, lines.end(), "```");
        REQUIRE(end != lines.end());
        if (*fence == "```console") {
            count += run_console(shell, {fence + 1, end});
        } else if (const std::size_t mark = fence->find(" file="); mark != std::string::npos) {
            std::string text;
            std::for_each(fence + 1, end, [&](const std::string& line) { text += line + "\n"; });
            shell.write(fence->substr(mark + 6), text);
        }
        fence = end;
    }
    return count;
}

// A page's lines outside its fenced blocks.
Lines prose_of(const std::filesystem::path& page) {
    Lines prose;
    bool fenced = false;
    for (const std::string& line : lines_of(pegvm::read_source(page).bytes)) {
        if (line.starts_with("```"))
            fenced = !fenced;
        else if (!fenced)
            prose.push_back(line);
    }
    return prose;
}

// The anchors that GitHub gives to a page's headings.
std::set<std::string> anchors_in(const std::filesystem::path& page) {
    std::set<std::string> anchors;
    for (const std::string& line : prose_of(page)) {
        if (!line.starts_with('#'))
            continue;
        std::string anchor;
        for (const char letter : line.substr(line.find(' ') + 1)) {
            const auto byte = static_cast<unsigned char>(letter);
            if (std::isalnum(byte) != 0 || letter == '_')
                anchor += static_cast<char>(std::tolower(byte));
            else if (letter == ' ' || letter == '-')
                anchor += '-';
        }
        anchors.insert(anchor);
    }
    return anchors;
}

Lines relative_links_in(const std::filesystem::path& page) {
    Lines links;
    for (const std::string& line : prose_of(page)) {
        bool in_code = false;
        for (std::size_t at = 0; at < line.size(); ++at) {
            if (line[at] == '`')
                in_code = !in_code;
            else if (!in_code && line.compare(at, 2, "](") == 0)
                links.push_back(line.substr(at + 2, line.find(')', at) - (at + 2)));
        }
    }
    std::erase_if(links, [](const std::string& link) { return link.find("://") != std::string::npos; });
    return links;
}

} // namespace

TEST_CASE("The commands in the README and the pages print what is shown") {
    std::map<std::string, std::size_t> commands;
    for (const std::string& page : pages())
        commands[page] = run_page(page);
    CHECK(commands["README.md"] > 0);
    CHECK(commands["docs/learning/tutorial.md"] >= 10);
}

TEST_CASE("The links in the README and the pages lead somewhere, and the index has every page") {
    for (const std::string& page : pages()) {
        const std::filesystem::path path = source_path(page);
        for (const std::string& link : relative_links_in(path)) {
            CAPTURE(page, link);
            const std::size_t hash = link.find('#');
            const std::filesystem::path file = hash == 0 ? path : path.parent_path() / link.substr(0, hash);
            REQUIRE(std::filesystem::exists(file));
            if (hash != std::string::npos)
                CHECK(anchors_in(file).contains(link.substr(hash + 1)));
        }
    }
    std::set<std::string> indexed{"README.md", "docs/README.md"};
    for (const std::string& link : relative_links_in(source_path("docs/README.md")))
        indexed.insert("docs/" + link);
    CHECK(indexed == pages());
}

TEST_CASE("Each shipped grammar is clean, passes a corpus that exercises all of it, and yields inputs") {
    const Shell shell;
    const std::set<std::string> grammars = files_in("grammars", {".json", ".ohm", ".parsuna"});
    CHECK(grammars.size() >= 7);
    for (const std::string& grammar : grammars) {
        const Shell::Outcome outcome = shell.run("set -eo pipefail; g=" + grammar + R"(
            pegvm check --strict $g
            pegvm test $g
            for form in tree ebnf json bytecode railroad; do pegvm dump $g --as $form >$form; test -s $form; done
            pegvm run grammars/json.json json --output none
            python3 -c 'import xml.etree.ElementTree as tree; tree.parse("railroad")'
            for seed in 1 2 3; do pegvm generate $g --seed $seed --output raw | pegvm run $g >/dev/null; done
            pegvm generate $g --count 30 | sort -u | wc -l)");
        CAPTURE(grammar, outcome.out, outcome.err);
        CHECK(outcome.status == 0);
        CHECK(outcome.out.find("never exercised") == std::string::npos);
        CHECK(outcome.out.ends_with("\n30\n"));
    }
}

TEST_CASE("The schema and check agree on which files are well formed") {
    const std::pair<std::string, bool> nodes[] = {
        {R"({"match": {"token": ["a", {"and": "b"}, {"not": "c"}]}, "except": {"t": ["x"], "repeat": "+"}})",
         true},
        {R"-({"l": {"open": "(", "delimited": {"opt": "a"}, "close": ")"}, "sep": ",", "max": 2, "sync": [";"]})-",
         true},
        {R"({"operand": "a", "operators": [{"infix": "+", "assoc": "none", "children": {"0": "left"}}]})",
         true},
        {"1", false},
        {"{}", false},
        {R"({"t": "a", "r": "S"})", false},
        {R"({"t": "a", "repeat": "*"})", false},
        {R"({"p": ["a"], "sep": ","})", false},
        {R"({"l": "a", "min": -1})", false},
        {R"({"u": [{"t": "a", "tipe": "A"}]})", false},
        {R"({"p": ["a"], "children": {"first": "a"}})", false},
        {R"({"delimited": "a", "open": "b"})", false},
        {R"({"operand": "a", "operators": [{"prefix": "-", "assoc": "left"}]})", false},
    };
    const Shell shell;
    std::string paths, verdicts;
    for (const auto& [node, valid] : nodes) {
        const std::string name = std::to_string(paths.size()) + ".json";
        shell.write(name, R"({"$schema": "x", "start": "S", "cst": {"S": )" + node + "}}");
        CAPTURE(node);
        CHECK((shell.run("pegvm check --strict " + name).status == 0) == valid);
        paths += " " + name;
        verdicts += valid ? "valid\n" : "invalid\n";
    }
    for (const std::string& grammar : files_in("grammars", {".json"})) {
        paths += " " + grammar;
        verdicts += "valid\n";
    }
    const Shell::Outcome outcome =
        shell.run("node '" + source_path("tests/oracles/schema_verdicts.mjs") + "'" + paths);
    CHECK(outcome.err.empty());
    CHECK(outcome.out == verdicts);
}

TEST_CASE("The man page, the help and the completion know every subcommand") {
    const Shell::Outcome outcome = Shell().run(R"sh(
        source <(pegvm manual --as bash)
        offer() { COMP_WORDS=(pegvm "$@") COMP_CWORD=$#; _pegvm; echo "${COMPREPLY[*]}"; }
        offer t; offer dump --as r; offer dump --as = e; offer trace --de; offer run grammars/luA; offer run grammars/cs
        offer generate --seed ''
        pegvm manual >page
        for name in $(offer ''); do
            grep -q "^.SS \"pegvm $name" page || echo "no section for $name"
            pegvm $name --help | grep -A1 Example: | grep -q "pegvm $name" || echo "no example for $name"
        done
        grep -c 'fB\\-\\-update' page)sh");
    CHECK(outcome.err.empty());
    const Lines lines = lines_of(outcome.out);
    REQUIRE(lines.size() == 8);
    CHECK(lines[5].find("grammars/csv.json.corpus") != std::string::npos);
    CHECK(lines == Lines{"types trace test", "railroad", "ebnf", "--depth", "", lines[5], "", "1"});
}

TEST_CASE("The grammars and corpora that release 0.1 shipped still pass") {
    const std::string grammar = GENERATE("calculator", "http");
    const Shell::Outcome outcome =
        Shell().run("pegvm test " + pegvm::test::source_path("tests/fixtures/0.1/" + grammar + ".json"));
    CHECK_THAT(outcome.out, Catch::EndsWith(" passed, 0 failed\n"));
}
