#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// The input with each Error node in «» and each error's place marked by ^.
std::string recovered(const Program& program, const std::string& input) {
    Parser parser(program, {.trivia = true, .recover = true});
    const TreeResult result = parser.parse_tree(input);
    check_lossless(result.root, input);
    std::vector<std::string> before(input.size() + 1);
    Cursor cursor(result.root);
    do {
        if (cursor.node().type() == "Error") {
            before[cursor.node().pos()] += "«";
            before[cursor.node().end()] += "»";
        }
    } while (cursor.goto_next());
    for (const Error& error : result.errors)
        before[error.offset] += "^";
    std::string shown;
    for (std::size_t i = 0; i <= input.size(); ++i)
        shown += before[i] + input.substr(i, 1);
    return shown;
}

// The case is written as `recovered` shows it.
void check(const Program& program, const std::string& shown) {
    std::string input = shown;
    for (const std::string_view mark : {"«", "»", "^"})
        for (std::size_t at = 0; (at = input.find(mark, at)) != std::string::npos;)
            input.erase(at, mark.size());
    CHECK(recovered(program, input) == shown);
}

Program statements(const std::string& list_keys = "") {
    return compile_rules(R"x(
        "S": {"l": {"u": [{"delimited": {"r": "S"}, "open": "begin", "close": "end"},
                          [{"r": "Name"}, "=", {"r": "Sum"}, ";"], [{"r": "Name"}, ";"]]})x" +
                             list_keys + R"x(},
        "Sum": {"operand": {"u": [{"r": "Name"}, "/\\d+/", ["(", {"r": "Sum"}, ")"]]}, "operators": [{"infix": "+"}]},
        "Name": {"match": "/[a-z]+/", "except": {"t": ["begin", "end"]}})x",
                         R"("trivia": {"leading": "/\\s*/"})");
}

} // namespace

TEST_CASE("recovery in JSON reports each error once and keeps the rest") {
    const Program json = compile_file(source_path("grammars/json.json"));
    for (const char* shown : {
             "[1, 2]",
             "[1, «^?», 3]",
             "[1 «»^2]",
             "[1,«»^,2]",
             "[«^?», «^?», 3]",
             "[1, «^(2, 3)», 4]",
             R"([«^"a\q, ]"», {"k": «^nope»}, 2])",
             R"({"a" «»^1, "b": «»^, «^c»: 3})",
             R"({"a": [1, 2«», "b"^: 3})",
             "[1] «^]»",
             "«»^",
             "«^? ? ?»",
             "[[1, 2«»«»^",
         })
        check(json, shown);
    Parser parser(json, {.recover = true, .positions = Positions::none});
    CHECK(to_json(parser.parse_value(R"({"a": [1, ?], "b": 2})").value) ==
          R"({"a":[1,{"type":"Error","raw":"?"}],"b":2})");
    CHECK(parser.recognize("[?, ?]").errors.size() == 2);
}

TEST_CASE("recovery resumes at the next statement, in its own block") {
    for (const char* shown : {
             "a; b = 1;",
             "a =«» ^; b = «^?»; c;",
             "a = 1«» ^b = 2;",
             "begin a = (1«»^; end b = «^* * *»;",
             "a = 1; «^end» b;",
             "begin begin a; end«» ^",
             "a; «^@ @ begin ; ; end @» b;",
         })
        check(statements(), shown);
}

TEST_CASE("a list can name where recovery resumes") {
    check(statements(R"(, "sync": [";"])"), "«a = 1 ^b = 2;» «c = (^;);» d;");
}

TEST_CASE("recovery works on Ohm, also inside described rules") {
    const Program program = compile(R"x(G {
        Block = Statement*
        Statement (a statement) = "{" Block "}"  -- block
          | name "(" ListOf<name, ","> ")" ";"   -- call
        name (a name) = letter+ })x",
                                    {.syntax = Syntax::ohm});
    check(program, "{ f(a, «^1»); { g(a «»^b); } } h();");
}

TEST_CASE("input that is all errors is recovered in linear work") {
    const Program json = compile_file(source_path("grammars/json.json"));
    Parser parser(json, {.recover = true});
    CHECK(parser.parse_tree("[" + repeated("?,", 20'000) + "0]").errors.size() == 20'000);
    for (const std::string& input :
         {repeated("?", 50'000), repeated("[?", 20'000), repeated("]", 50'000), repeated("[", 50'000)})
        check_lossless(parser.parse_tree(input).root, input);
}
