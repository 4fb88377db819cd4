#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

TEST_CASE("caseInsensitive pairs the letters that ohm-js does") {
    const std::vector<std::string> letters{
        "i", "I",      "ı", "İ", "k", "\u212A", "s", "ſ", "ß", "ẞ", "SS", "σ",          "ς",          "Σ",
        "å", "\u212B", "ǅ", "ǆ", "ᾳ", "ᾼ",      "ﬅ", "ﬆ", "θ", "ϴ", "ϑ",  "\U00010400", "\U00010428", "1"};
    std::string arguments, verdicts;
    for (const std::string& written : letters) {
        arguments += " " + written;
        pegvm::Parser parser(
            pegvm::compile("G { s = caseInsensitive<\"" + written + "\"> }", {.syntax = pegvm::Syntax::ohm}));
        for (const std::string& input : letters)
            verdicts += parser.recognize(input) ? written + input + "\n" : "";
    }
    const pegvm::test::Shell shell;
    shell.write("verdicts.js", R"(const [folder, ...letters] = process.argv.slice(2);
        for (const written of letters) {
            const grammar = require(folder).grammar(`G { s = caseInsensitive<"${written}"> }`);
            for (const input of letters) if (grammar.match(input).succeeded()) console.log(written + input);
        })");
    CHECK(verdicts ==
          shell
              .run("node verdicts.js '" + pegvm::test::source_path("tests/oracles/node_modules/ohm-js") +
                   "'" + arguments)
              .out);
}

TEST_CASE("an inherited Ohm body is shown with the parameter names of the rule that takes it in") {
    const pegvm::test::Shell shell;
    shell.write("g.ohm", R"(A { s = f<"a", "b"> g<"c">  f<old, other> = old other  g<old> = f<old, old> }
                            B <: A { f<other, new> := "x" "z" | ...  g<new> += "y" })");
    const std::string shown = shell.run("pegvm dump g.ohm --as ebnf; pegvm dump g.ohm").out;
    CAPTURE(shown);
    CHECK(shown.find("other new") != std::string::npos);
    CHECK(shown.find("f<new, new>") != std::string::npos);
    CHECK(shown.find("old") == std::string::npos);
}
