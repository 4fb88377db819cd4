#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/pushing.hpp"
#include "vm/stream/selector.hpp"

using namespace pegvm;
using Lines = std::vector<std::string>;

namespace {

Program select_in_json(const std::string& rule) {
    return compile_file(test::source_path("grammars/json.json"), {.select = rule});
}

Program select_in(Syntax syntax, std::string_view grammar, const std::string& rule) {
    return compile(grammar, {.syntax = syntax, .select = rule});
}

// What has been given after each piece.
std::vector<Lines> given_after(const Program& program, const Lines& pieces,
                               const ParseOptions& options = {}) {
    PushParser parser(program, Split::select, options);
    std::vector<Lines> all;
    for (const std::string& piece : pieces) {
        parser.feed(piece);
        Lines& given = all.emplace_back();
        while (parser.recognize())
            given.emplace_back(parser.text());
    }
    return all;
}

// The most input that is held at once, while the stream must be found right.
std::size_t most_held(const Program& program, std::string_view input, const ParseOptions& options = {}) {
    vm::Selector selector(program, options);
    std::size_t most = 0;
    for (Result result;;) {
        const vm::Splitter::Step step = selector.next(vm::Slot(result));
        REQUIRE(result.errors.empty());
        if (step == vm::Splitter::Step::ended)
            return most;
        if (step == vm::Splitter::Step::gave)
            continue;
        most = std::max(most, selector.buffer.unread().size());
        const std::size_t count = input.copy(selector.buffer.room(1000).data(), 1000);
        input.remove_prefix(count);
        count > 0 ? selector.buffer.add(count) : selector.buffer.end();
    }
}

const char* const backtracking_grammar = R"({"start": "S", "cst": {
    "S": {"u": [[{"l": {"r": "N"}}, "!"], "/[0-9]*\\?/"]}, "N": {"t": "/\\d/", "ast": ["$", "/raw"]}}})";

} // namespace

TEST_CASE("a match is given as soon as nothing but failure could withdraw it") {
    const ParseOptions options{.engine = test::each_engine()};
    CHECK(given_after(select_in_json("Items/Value"), {"[1", "0,", "[2]", ",", "3", "]"}, options) ==
          std::vector<Lines>{{}, {"10"}, {}, {"[2]"}, {}, {"3"}});
    const Program far = compile(backtracking_grammar, {.select = "N"});
    CHECK(given_after(far, {"12", "3", "!"}, options) == std::vector<Lines>{{}, {}, {"1", "2", "3"}});
    CHECK(test::push(far, Split::select, "123?", 1, options).empty());
    CHECK(test::push(far, Split::select, "123x", 4, options).size() == 1);
    CHECK(test::push(far, Split::select, "123!x", 5, options).size() == 4);
}

TEST_CASE("an alternative that the next character cannot rule out does not hold the matches") {
    const Program program = select_in(Syntax::ohm, R"(G {
        Doc = "[" Item ("," Item)* "]" -- full
            | "[" "]" -- empty
        Item = Doc | digit+ })",
                                      "Doc_full/Item");
    CHECK(given_after(program, {" [ 1 ,", " 2 ,", " 3"}) == std::vector<Lines>{{"1"}, {"2"}, {}});
    CHECK(most_held(program, " [" + test::repeated(" [ 1 ] ,", 10'000) + "2 ]") < 10'000);
}

TEST_CASE("every notation can be selected from, and streams") {
    struct Case {
        Syntax syntax;
        const char* grammar;
    };
    const auto [syntax, grammar] = GENERATE(
        Case{Syntax::ohm, "G { List = item+  item = letter+ \";\" }"},
        Case{Syntax::pest,
             "list = { SOI ~ item* ~ EOI }  item = @{ ASCII_ALPHA+ ~ \";\" }  WHITESPACE = _{ \" \" }"},
        Case{Syntax::pest, "list = { SOI ~ (item ~ \" \"?)* ~ EOI }  item = _{ ASCII_ALPHA+ ~ \";\" }"},
        Case{Syntax::peg, "list <- item*\nitem <- < [a-z]+ ';' >\n%whitespace <- ' '*"},
        Case{Syntax::parsuna, "WORD = ('a'..'z')+ \";\"; WS = \" \"+ -> skip; list = item*; item = WORD;"},
        Case{
            Syntax::json,
            R"({"start": "S", "trivia": {"trailing": {"r": "Blank"}}, "cst": {"S": {"l": {"r": "item"}}, "item": "/[a-z]+;/", "Blank": "/ +/"}})"});
    CAPTURE(grammar);
    const Program program = select_in(syntax, grammar, "item");
    for (const Program& each :
         {program, load_program(precompile({"", grammar}, {.syntax = syntax, .select = "item"}))}) {
        PushParser parser(each, Split::select);
        parser.feed("ab; cd; e");
        Lines words;
        while (const TreeResult result = parser.parse_tree())
            words.push_back(std::to_string(result.text_offset + result.root.pos()) +
                            std::string(result.root.raw().substr(0, 3)));
        CHECK(words == Lines{"0ab;", "4cd;"});
    }
    CHECK(most_held(program, test::repeated("word; ", 20'000)) < 10'000);
}

TEST_CASE("a list streams whether it is a run of characters or recurses on the right") {
    const ParseOptions options{.engine = test::each_engine()};
    CHECK(most_held(compile(backtracking_grammar), std::string(100'000, '1') + "?", options) < 10'000);
    const Program list =
        select_in(Syntax::peg, "all <- '[' list? ']'\nlist <- item (',' list)?\nitem <- [a-z]+", "item");
    const std::string items = "[" + test::repeated("abc,", 20'000);
    CHECK(most_held(list, "[" + test::repeated(std::string(999, 'a') + ",", 2000) + "d]", options) < 500'000);
    CHECK(given_after(list, {items, "de,f"}, options)[1] == Lines{"de"});
    CHECK(test::push(list, Split::select, items + "d;", 999, options).back() ==
          "!" + test::in_full(Parser(list).recognize(items + "d;").errors.at(0)));
}

TEST_CASE("an error far into a stream is the one that the whole input gives") {
    const Program program = compile_file(test::source_path("grammars/json.json"));
    const std::string items = test::repeated("{\"é😀\": [1, 2]},\r\n", 3000);
    const std::string input =
        GENERATE_COPY(" {\"a\":\n  [" + items + "1}", "[" + items + "\"abc", "[[" + items + "1]",
                      "[" + test::repeated("1,", 20'000) + "tru]", "[" + items + "1] x");
    const std::size_t piece = GENERATE(7, 100'000);
    const Result whole = Parser(program).recognize(input);
    REQUIRE(!whole);
    CHECK(test::push(program, Split::select, input, piece, {.engine = test::each_engine()}) ==
          Lines{"!" + test::in_full(whole.errors[0])});
}

TEST_CASE("matches before bad UTF-8 stand, and the error has its place in the stream") {
    const Lines given =
        test::push(select_in_json("Number"), Split::select, "\xEF\xBB\xBF[1,\n\"\xFF\", 2]", GENERATE(1, 99));
    REQUIRE(given.size() == 2);
    CHECK(given[0] == "1");
    CHECK_THAT(given[1], Catch::StartsWith("!5 2:2 invalid UTF-8: byte \\xff at offset 5"));
}

TEST_CASE("what follows a prefix is checked for its encoding") {
    const Program program = select_in_json("Number");
    const std::string input = "[1]" + test::repeated("é\n", 5000);
    CHECK(test::push(program, Split::select, input, 7, {.prefix = true}) == Lines{"1"});
    CHECK(test::push(program, Split::select, input + "\xFF", 7, {.prefix = true}) ==
          Lines{"1", "!" + test::in_full(
                               Parser(program, {.prefix = true}).recognize(input + "\xFF").errors.at(0))});
}

TEST_CASE("deep nesting is held as text, which is smaller than the notes of its openers") {
    CHECK(most_held(select_in_json("Null"), std::string(50'000, '[') + std::string(50'000, ']')) > 50'000);
}

TEST_CASE("positions in a selected match count from the start of the stream") {
    const Program program =
        compile(R"({"start": "S", "cst": {"S": {"l": {"u": [{"r": "W"}, "/[^a-z]/"]}}, "W": "/[a-z]+/"}})",
                {.select = "W"});
    const std::string input = test::repeated("😀é\n", 2000) + "😀 ab";
    CHECK(test::push(program, Split::select, input, 50) ==
          Lines{R"({"type":"W","pos":14005,"end":14007,"raw":"ab"})"});
    CHECK(test::push(program, Split::select, input, 50, {.positions = Positions::utf16}) ==
          Lines{R"({"type":"W","pos":8003,"end":8005,"raw":"ab"})"});
    PushParser parser(program, Split::select);
    parser.feed(input);
    parser.finish();
    const TreeResult result = parser.parse_tree();
    CHECK(parser.offset() == 14005);
    CHECK(parser.line() == 2001);
    CHECK(test::tree_json(result.root, Positions::utf16) ==
          R"({"type":"W","pos":8003,"end":8005,"raw":"ab"})");
    std::string events;
    write_events(result, [&](std::string_view text) { events += text; });
    CHECK(events ==
          R"({"event":"token","type":"W","offset":14005,"line":2001,"column":3,"end":14007,"raw":"ab"})"
          "\n");
    CHECK(parser.parse_tree().status == Status::ended);
}

TEST_CASE(
    "nothing outside the selected matches is evaluated, and an expression's failure loses only its match") {
    const Program program = compile(R"({"start": "S", "cst": {
        "S": {"l": {"r": "N"}, "sep": ",", "ast": ["throw", "never"]}, "N": {"t": "/\\w+/", "ast": ["?", ["==", ["$", "/raw"], "x"], ["throw", "no number"], ["$", "/raw"]]}}})",
                                    {.select = "N"});
    const Lines given = test::push(program, Split::select, "1,x,3", 1);
    REQUIRE(given.size() == 3);
    CHECK_THAT(given[1], Catch::StartsWith("!2 1:3 the AST expression of N failed"));
    CHECK(given[2] == R"("3")");
}

TEST_CASE("a selected match sees the variables and the text before it") {
    const Program program = compile(R"({"start": "S", "cst": {
        "S": {"l": [{"bind": "n", "to": "/\\d+/"}, ":", {"r": "Body"}]},
        "Body": {"p": ["/(?<=\\d:)/", {"take": "n"}], "ast": ["$", "/raw"]}}})",
                                    {.select = "Body"});
    CHECK(test::push(program, Split::select, "2:ab3:c:d", 1) == Lines{R"("ab")", R"("c:d")"});
    // Each number is spelt in its own way, so only a parser that forgets them stays within the limit.
    std::string input;
    for (std::size_t index = 0; index < 3000; ++index)
        input += std::string(index / 5, '0') + std::to_string(index % 5) + ":" + std::string(index % 5, 'x');
    CHECK(most_held(program, input, {.limits = {.max_memory = 100'000}}) < 10'000);
}

TEST_CASE("a lookbehind holds only what it can reach") {
    const Program program = compile(R"({"start": "S", "cst": {
        "S": {"l": {"u": [{"r": "End"}, "/[xy-]/"]}}, "End": {"t": "/(?<=x-*);/", "ast": ["$", "/pos"]}}})",
                                    {.select = "End"});
    CHECK(most_held(program, test::repeated("x---;", 20'000)) < 10'000);
    CHECK(test::push(program, Split::select, "yx" + std::string(50'000, '-') + ";", 100) == Lines{"50002"});
}

TEST_CASE("a backreference in a lookbehind keeps the text that it may read") {
    const Program program = compile(R"json({"start": "S", "cst": {
        "S": {"l": {"u": [{"r": "End"}, "/[a-z;]/"]}}, "End": {"t": "/(?<=\\1(a{20}));/", "ast": ["$", "/pos"]}}})json",
                                    {.select = "End"});
    const std::string input =
        test::repeated("b", 20'000) + test::repeated("a", 40) + ";b" + test::repeated("a", 39) + ";";
    CHECK(test::push(program, Split::select, input, 7) == Lines{"20040"});
}

TEST_CASE("an alternative deep in the nesting can still withdraw matches") {
    const std::string opener =
        GENERATE(R"("(")", R"("/[({]/")", R"("/(?:a|[(]|[(]b)(?<!z)/")", R"({"r": "Open"})",
                 R"([{"l": " "}, "("])", R"({"u": ["1", "22", "33", "44", "("]})");
    const Program program = compile(R"json({"start": "S", "cst": {
        "Item": "x", "Open": {"u": ["(", ["<", {"r": "Open"}, ">"]]},
        "S": {"u": [["(", {"r": "S"}, ")"], [)json" +
                                        opener + R"(, "/x+!/"], {"l": {"r": "Item"}}]}}})",
                                    {.select = "Item"});
    CAPTURE(opener);
    const std::string start = test::repeated("(", 300) + test::repeated("x", 3000);
    CHECK(test::push(program, Split::select, start + test::repeated(")", 300), 500).size() == 3000);
    CHECK(test::push(program, Split::select, start + "!" + test::repeated(")", 299), 500).empty());
}

TEST_CASE("the memory limit names what holds the input") {
    const auto message = [](const Program& program, const std::string& input) {
        return test::push(program, Split::select, input, 4000, {.limits = {.max_memory = 50'000}}).back();
    };
    const std::string choice = ", since a choice in the rule \"S\" may still go back to here";
    CHECK_THAT(message(compile(backtracking_grammar, {.select = "N"}), std::string(100'000, '1') + "?"),
               Catch::StartsWith("!0 1:1 the parse needs more than 50000 bytes of memory" + choice));
    const Program twice = select_in(Syntax::peg, "All <- '<' S\nS <- ('a' 'b')* '!' / ('a' [b-c])* '?'", "");
    CHECK_THAT(message(twice, "<" + test::repeated("ab", 50'000) + "?"),
               Catch::StartsWith("!1 1:2 the parse must hold more than 50000 bytes of the input" + choice));
    CHECK(message(select_in_json("Number"), "[" + test::repeated("1,", 50'000) + "2]") == "2");
    CHECK_THAT(message(select_in_json("Array"), "{\"a\": [" + test::repeated("1,", 50'000)),
               Catch::StartsWith("!6 1:7") && Catch::Contains("a selected match begins here"));
    CHECK_THAT(message(select_in_json("Number"), "[\"" + std::string(100'000, 'x')),
               Catch::Contains("a token begins here"));
    CHECK(test::push(compile(backtracking_grammar, {.select = "N"}), Split::select,
                     std::string(100'000, '1') + "!", 999)
              .size() == 100'000);
}

TEST_CASE("a node with a type of its own is selected as a rule of that name is") {
    const Program program = compile_file(test::source_path("grammars/csv.json"), {.select = "Record"});
    CHECK(test::push(program, Split::select, "a,b\nc,d\n", 1) == Lines{R"(["a","b"])", R"(["c","d"])"});
    CHECK(test::push(program, Split::select, "a\nb", 1) == Lines{R"(["a"])", R"(["b"])"});
}

TEST_CASE("operands are selected, and an operator's node is refused") {
    const std::string path = test::source_path("grammars/calculator.json");
    CHECK(test::push(compile_file(path, {.select = "Number"}), Split::select, "1 + -2 * (3)", 1) ==
          Lines{"1", "2", "3"});
    CHECK_THROWS_WITH(compile_file(path, {.select = "Sum"}), Catch::Contains("what an operator makes"));
}

TEST_CASE("a selected match has the trivia inside it, and none after it") {
    const auto tree_of = [](const CompileOptions& options) {
        PushParser parser(compile_file(test::source_path("grammars/json.parsuna"), options), Split::select,
                          {.trivia = true});
        parser.feed("[[1 ] ,2]");
        return test::outline(parser.parse_tree().root);
    };
    CHECK(tree_of({.select = "NUMBER"}) == "NUMBER 2..3 \"1\"");
    CHECK(tree_of({.keep = {"NUMBER"}, .select = "NUMBER"}) == "NUMBER 2..3 \"1\"");
    const std::string inner = tree_of({.select = "array/value"});
    CHECK_THAT(inner, Catch::StartsWith("value 1..5") && Catch::Contains("3..4") && !Catch::Contains("5..6"));
}

TEST_CASE("a silent rule gets a node with its labels") {
    const Program program = select_in(
        Syntax::pest, R"(all = { pair+ }  pair = _{ #key = w ~ "=" ~ w }  w = { 'a'..'z' })", "pair");
    CHECK(test::push(program, Split::select, "a=b", 1, {.positions = Positions::none}) ==
          Lines{R"({"type":"pair","key":{"type":"w","raw":"a"},"children":[{"type":"w","raw":"b"}]})"});
}

TEST_CASE("an alternative holds nothing once the rest of it cannot fail") {
    const Program program =
        compile_file(test::source_path("grammars/csv.json"), {.select = "SemicolonRecord"});
    CHECK(most_held(program, test::repeated("a;b\n", 20'000)) < 10'000);
}

TEST_CASE("a selection that cannot be made is refused with the reason") {
    const auto refusal = [](const std::string& rule) {
        return test::errors_of(R"({"start": "Sum", "cst": {"Sum": {"u": [{"r": "More"}, {"r": "Number"}]},
            "More": [{"r": "Sum"}, "+", {"r": "Number"}], "Number": "/\\d/", "Spare": "x"}})",
                               {.select = rule});
    };
    CHECK_THAT(refusal("Numbr"), Catch::Contains("unknown rule \"Numbr\"") && Catch::Contains("\"Number\""));
    CHECK_THAT(refusal("Number/Sum"),
               Catch::Contains("does not itself call \"Sum\"; before the slash, name \"More\""));
    CHECK_THAT(refusal("Spare"), Catch::Contains("not at all"));
    CHECK_THAT(refusal("More"),
               Catch::Contains("left recursion") && Catch::Contains("select \"Sum\" instead"));
    CHECK_THAT(refusal("More/Sum"), Catch::Contains("select \"Sum\" instead"));
    CHECK_THAT(refusal("Sum/More/Number"), Catch::Contains("two as A/B"));
    CHECK(refusal("More/Number").empty());
    CHECK_THROWS_AS(PushParser(select_in_json("Number"), Split::select, {.recover = true}),
                    std::invalid_argument);
}

TEST_CASE("a grammar's own recovery is reported after its selected matches") {
    const Program program = select_in(
        Syntax::peg,
        "list <- item*\nitem <- < [a-z] > ';'^stop\nstop <- '' { error_message \"no semicolon\" }", "item");
    const Lines given = test::push(program, Split::select, "a;bc;", 1);
    REQUIRE(given.size() == 4);
    CHECK_THAT(given[3], Catch::StartsWith("!3 1:4 no semicolon"));
}

TEST_CASE("feeding a byte at a time takes steps in proportion to the input") {
    const std::string input =
        "[\"" + test::repeated("a\\n", 30'000) + "\"," + test::repeated("[1],", 10'000) + "2]";
    const ParseOptions options{.limits = {.max_steps = 5 * input.size()}, .engine = test::each_engine()};
    CHECK(test::push(select_in_json("Items/Value"), Split::select, input, 1, options).size() == 10'002);
}

TEST_CASE("a push parser says when it needs more and when it has ended, and can start again") {
    PushParser parser(compile_file(test::source_path("grammars/json.json")),
                      GENERATE(Split::lines, Split::each));
    CHECK(parser.recognize().status == Status::needs_more);
    parser.feed("[1]\n[2");
    CHECK(test::drain(parser) == Lines{"[1]"});
    CHECK(parser.parse_tree().status == Status::needs_more);
    parser.feed("]");
    parser.finish();
    CHECK(test::drain(parser) == Lines{"[2]"});
    CHECK(parser.parse_value().status == Status::ended);
    CHECK_THROWS_AS(parser.feed("3"), std::logic_error);
    parser.restart();
    parser.feed("4\n5");
    parser.cancel();
    CHECK(parser.recognize().status == Status::cancelled);
}

TEST_CASE("a document that is cut short gives its last match only if that is whole") {
    const Program items = compile_file(test::source_path("grammars/json.json"), {.select = "Items/Value"});
    const auto last_match = [&](const std::string& item) {
        const std::vector<std::string> all = test::push(items, Split::select, "[0," + item, 100);
        CHECK(all == test::push(items, Split::select, "[0," + item, 1));
        CHECK(all.back().starts_with('!'));
        return all.at(all.size() - 2);
    };
    CHECK(last_match(R"({"a":2})") == R"({"a":2})");
    CHECK(last_match("true") == "true");
    CHECK(last_match("23 ") == "23");
    CHECK(last_match("23") == "0");
    CHECK(last_match("[1") == "0");
}
