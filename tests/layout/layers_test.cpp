// The layers of docs/internals/architecture.md, held against every #include.
#include "compiler/notations/notations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <algorithm>
#include <sstream>

namespace {

using Prefixes = std::vector<std::string_view>;

struct Layer {
    std::string_view folder;
    Prefixes may_include;
};

// The first whose folder holds a file is its layer.
const Layer layers[] = {
    {"include/pegvm/boost_json.hpp", {"pegvm/", "boost/json/"}},
    {"include/", {"pegvm/"}},
    {"examples/", {"pegvm/", "sys/"}},
    {"python/",
     {"pegvm/", "python/", "pybind11/", "vm/tree/labeller.hpp", "compiler/encoding/file_text.hpp"}},
    {"vm/scan/", {"pegvm/", "vm/", "hs/"}},
    {"vm/native/", {"pegvm/", "vm/", "asmjit/", "sys/"}},
    {"vm/", {"pegvm/", "vm/"}},
    {"compiler/support/own_stack.cpp", {"compiler/", "sys/"}},
    {"compiler/", {"pegvm/", "vm/", "compiler/", "boost/json/", "unicode/"}},
    {"tools/workbench/", {"pegvm/", "vm/", "compiler/", "tools/workbench/", "fmt/"}},
    {"tools/",
     {"pegvm/", "tools/", "CLI/", "fmt/", "unicode/", "sys/", "vm/text/printable.hpp", "vm/text/utf8.hpp",
      "vm/text/alphabet.hpp", "vm/value/json_writer.hpp", "vm/errors/explanation.hpp",
      "vm/errors/messages.hpp", "vm/precompiled/container.hpp", "vm/stream/sliced_check.hpp",
      "compiler/encoding/file_text.hpp", "compiler/notations/notations.hpp",
      "compiler/support/problems.hpp"}},
};

// Calls `visit(file, included)` for each header in a folder that a source of the product includes.
template <class Visit>
void for_each_include(const Visit& visit) {
    const std::filesystem::path root = pegvm::test::source_path("");
    for (const std::string top : {"include", "examples", "python", "vm", "compiler", "tools"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(root / top)) {
            const std::string file = entry.path().lexically_relative(root);
            if (!file.ends_with(".cpp") && !file.ends_with(".hpp") && !file.ends_with(".h"))
                continue;
            std::istringstream text(pegvm::read_source(entry.path()).bytes);
            for (std::string line; std::getline(text, line);)
                if (line.starts_with("#include ") && line.find('/') != std::string::npos)
                    visit(file, line.substr(10, line.find_first_of(">\"", 10) - 10));
        }
    }
}

// "compiler/notations/ohm/" for a file in there, and otherwise nothing.
std::string notation_folder(const std::string& path) {
    constexpr std::string_view parent = "compiler/notations/";
    return path.starts_with(parent) ? path.substr(0, path.find('/', parent.size()) + 1) : "";
}

} // namespace

TEST_CASE("Each layer includes only what it may") {
    std::size_t seen = 0;
    for_each_include([&](const std::string& file, const std::string& included) {
        INFO(file << " includes " << included);
        const Layer& layer =
            *std::ranges::find_if(layers, [&](const Layer& each) { return file.starts_with(each.folder); });
        CHECK(std::ranges::any_of(layer.may_include,
                                  [&](std::string_view prefix) { return included.starts_with(prefix); }));
        CHECK((!included.starts_with("vm/scan/") || file.starts_with("vm/scan/")));
        ++seen;
    });
    CHECK(seen > 500);
}

TEST_CASE("Only a notation's folder and the table reach into it") {
    for_each_include([&](const std::string& file, const std::string& included) {
        INFO(file << " includes " << included);
        const std::string folder = notation_folder(included);
        CHECK((folder.empty() || folder == notation_folder(file) ||
               file == "compiler/notations/notations.cpp"));
    });
}

TEST_CASE("The table of notations is in the order of Syntax") {
    using enum pegvm::Syntax;
    for (const auto& [syntax, name] : {std::pair{json, "json"},
                                       {ohm, "ohm"},
                                       {parsuna, "parsuna"},
                                       {pegc, "pegc"},
                                       {pest, "pest"},
                                       {peg, "peg"}})
        CHECK(pegvm::compiler::find_notation(syntax)->name == name);
    CHECK(pegvm::compiler::find_notation(static_cast<pegvm::Syntax>(200)) == nullptr);
}
