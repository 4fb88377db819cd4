#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

const std::string letters = "A = 'a'; B = 'b'; C = 'c'; ?WS = ' '+;\n";

Program parsuna(const std::string& text, const std::string& start = "") {
    return compile(text, {.syntax = Syntax::parsuna, .start = start});
}

std::string events_of(const Program& program, std::string_view input, const ParseOptions& options) {
    Parser parser(program, options);
    const TreeResult result = parser.parse_tree(input);
    std::string text;
    Events events(result);
    while (const std::optional<Event> event = events.next()) {
        const std::string type(event->node ? event->node.type() : "");
        const std::string shown[] = {"(" + type, type + ")",
                                     type + "=" + std::string(event->node ? event->node.raw() : ""), "error"};
        text += shown[static_cast<int>(event->kind)] + "@" + std::to_string(event->line) + ":" +
                std::to_string(event->column) + " ";
    }
    return text;
}

} // namespace

TEST_CASE("parsuna's errors name their cause and place") {
    const std::pair<std::string, std::string> cases[] = {
        {"s = t A; t = u | B; u = C? s;", "2:1: left recursion: s -> t -> u -> s"},
        {"s = A* B | A* C;",
         R"(2:5: conflict in rule "s": the alternatives at 2:5 and 2:12 share the ambiguous prefix A A A)"},
        {"s = A B | A t; t = B;",
         R"(2:5: conflict in rule "s": the alternatives at 2:5 and 2:11 are ambiguous on the prefix A B EOF)"},
        {"s = A s (B s)? | C;", R"(2:10: conflict in rule "s": taking the option at 2:10 and going on)"},
        {"s = (A?)*;", R"(2:6: conflict in rule "s")"},
        {"s = 'a';", "2:5: a rule cannot hold a literal"},
        {"s = AB;", R"(2:5: unknown token "AB")"},
        {"s = WS;", "2:5: a rule cannot use the skip token"},
        {"s = _D; _D = 'd';", "2:5: a rule cannot use the fragment token"},
        {"s = A; D = s;", "2:12: a token cannot refer to the rule"},
        {"s = A; D = 'd' D?;", R"(2:8: the token "D" refers to itself)"},
        {"s = A; A = 'd';", R"(2:8: "A" is declared twice)"},
        {"s = A; ERROR = 'e';", "2:8: the name ERROR is reserved"},
        {"?s = A;", "2:1: only a token can be skipped"},
        {"s = A; ?_D = 'd';", "2:8: a fragment cannot be a skip token"},
        {"s = A; _?D = 'd';", "2:8: a fragment cannot be a skip token"},
        {"_s = A;", "1:1: the grammar needs a rule that is not a fragment"},
        {"s = A; D = 'z'..'a';", "2:12: this range is empty"},
        {"s = A; D = !\"ab\";", R"(2:12: "!" negates single characters only)"},
        {"s = A; D = '\\q';", "2:13: invalid escape"},
        {"@mode(tag) D = 'd';", "2:1: lexer modes (@mode) are later parsuna syntax, which is unsupported"},
        {"D = 'd' -> push(tag);",
         "2:12: lexer modes (-> push) are later parsuna syntax, which is unsupported"},
        {"s = name:;", "2:10: expected what the label names"},
        {"s = A\nt = B;\nu = (;",
         "3:3: expected \";\" before the name of the next declaration, found \"=\"\n4:6: expected \")\""},
        {"s = D; D = ('a' | 'b')* 'a'" + repeated(" ('a' | 'b')", 40) + ";",
         "1:1: the tokens need a lexer that is too large"},
    };
    for (const auto& [grammar, message] : cases) {
        const std::string errors = errors_of(letters + grammar, {.syntax = Syntax::parsuna});
        CAPTURE(errors, message);
        CHECK(errors.starts_with(message));
    }
}

TEST_CASE("the lexer takes the longest token, then the earliest, whatever the rule wants") {
    const Program program = parsuna(
        R"(IF = "if"; ID = 'a'..'z'+; LONG = '1'* "12"; ONE = '1'; ODD = '\u{e9}' . !'\0'; WS = ' ' -> skip;
                                       all = _one*; _one = IF | ID | LONG | ONE | ODD; name = ID;)");
    CHECK(events_of(program, "if iffy 1112 11é😀\n", {}) ==
          "(all@1:1 IF=if@1:1 ID=iffy@1:4 LONG=1112@1:9 ONE=1@1:14 ONE=1@1:15 ODD=é😀\n@1:16 all)@2:1 ");
    CHECK(parse(parsuna("IF = \"if\"; ID = 'a'..'z'+; s = IF; name = ID;", "name"), "if") ==
          R"(0: expected ID, found "if")");
}

TEST_CASE("a token that has no rival still takes its longest match") {
    const std::tuple<std::string, std::string, std::size_t> cases[] = {
        {R"("a" | "ab")", "ab", 2},
        {R"('a' ('b'? | 'c'))", "ac", 2},
        {R"('a' 'b'? "bc"?)", "abc", 3},
        {R"('a' "bc"*)", "abcb", 3},
        {R"('a' ('b' 'c'*)* "cd"?)", "abccd", 5},
    };
    for (const auto& [token, input, length] : cases) {
        CAPTURE(token);
        CHECK(Parser(parsuna("s = T; T = " + token + ";"), {.prefix = true}).recognize(input).length ==
              length);
    }
}

TEST_CASE("lookahead rises as far as a decision needs, and no grammar makes it slow") {
    const std::string any_twenty = repeated("(A | B) ", 20);
    const Program program = parsuna(letters + "s = x | y; x = " + any_twenty + "A; y = " + any_twenty + "C;");
    CHECK(Parser(program).parse_tree(repeated("ab", 10) + "a").root.children()[0].type() == "x");
    CHECK(Parser(program).parse_tree(repeated("ba", 10) + "c").root.children()[0].type() == "y");
    CHECK(Parser(parsuna(letters + "s = A | A B;"), {.prefix = true}).recognize("ac").length == 1);

    std::string doubling = letters + "s = r0 B | r0 C;";
    for (int level = 0; level < 60; ++level)
        doubling += "r" + std::to_string(level) + " = r" + std::to_string(level + 1) + " r" +
                    std::to_string(level + 1) + ";";
    CHECK(errors_of(doubling + "r60 = A?;", {.syntax = Syntax::parsuna}).find("conflict") !=
          std::string::npos);
}

TEST_CASE("right-recursive BNF takes a million elements, and Unicode") {
    const Program bnf = compile_file(source_path("tests/parsuna/bnf.parsuna"));
    const std::string million = R"({"é😀": [)" + repeated("1,", 999'999) + "\"漢\"]}";
    CHECK(Parser(bnf, {.limits = {.max_depth = 10}}).recognize(million));
    Parser parser(bnf);
    const TreeResult result = parser.parse_tree(million);
    CHECK(result.root.children()[1].children()[0].children()[0].raw() == "\"é😀\"");
    CHECK(parser.recognize(R"({"é😀" 1})").errors.at(0).column == 7);
}

TEST_CASE("events are balanced, in order, and account for every byte") {
    const Program json = compile_file(source_path("grammars/json.parsuna"));
    CHECK(events_of(json, "[\n1]", {.trivia = true}) ==
          "(value@1:1 (array@1:1 OPEN_BRACKET=[@1:1 SPACE=\n@1:2 (value@2:1 NUMBER=1@2:1 value)@2:2 "
          "CLOSE_BRACKET=]@2:2 array)@2:3 value)@2:3 ");
    CHECK(events_of(json, "[?]", {}) == "error@1:2 ");
    CHECK(events_of(json, "[?]", {.recover = true}) ==
          "(value@1:1 (array@1:1 OPEN_BRACKET=[@1:1 (value@1:2 error@1:2 Error=?@1:2 value)@1:3 "
          "CLOSE_BRACKET=]@1:3 array)@1:4 value)@1:4 ");
}

TEST_CASE("lookahead works over more tokens than the lexer keeps") {
    const Program program = parsuna("A = 'a'+; AB = 'a'+ 'b'; ?WS = ' '+; s = (A A | A AB)*;");
    const std::string pairs = repeated("a aa a ab ", 300);
    Parser parser(program, {.engine = each_engine()});
    CHECK(parser.recognize(pairs));
    CHECK(parser.recognize(pairs + "ab").errors.at(0).offset == pairs.size());
}
