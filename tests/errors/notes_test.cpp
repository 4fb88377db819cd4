#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

#include <pegvm/pegvm.h>

using namespace pegvm;
using namespace pegvm::test;

namespace {

using Notes = std::vector<std::string>;

Program shipped(const std::string& name) {
    return compile_file(source_path("grammars/" + name));
}

Notes notes_in(const Error& error) {
    Notes notes;
    for (const Error::Note& note : error.notes)
        notes.push_back(std::to_string(note.line) + ":" + std::to_string(note.column) + " " + note.message);
    return notes;
}

Notes notes_of(const Program& program, std::string_view input) {
    Notes notes = notes_in(Parser(program, {.engine = Engine::interpreter}).recognize(input).errors.at(0));
    CHECK(notes_in(Parser(program, {.engine = Engine::native}).parse_value(input).errors.at(0)) == notes);
    return notes;
}

} // namespace

TEST_CASE("a note says where a token broke off, and what it wanted") {
    const Program json = shipped("json.json");
    CHECK(
        notes_of(json, "\"" + repeated("x", 5000) + "\\?\"") ==
        Notes{
            R"(1:5003 a string breaks off here: expected "/", "\"", "\\", "b", "f", "n", "r", "t" or "u", found "?")"});
    CHECK(notes_of(json, "\"\\u12g4\"") ==
          Notes{R"(1:6 a string breaks off here: expected a hexadecimal digit, found "g4")"});
    CHECK(notes_of(json, "\"é\n") ==
          Notes{R"(1:3 a string breaks off here: expected "\"", "\\" or more text, found end of line)"});
    CHECK(
        notes_of(json, "-x") ==
        Notes{
            R"(1:2 a number breaks off here: expected "0", "1", "2", "3", "4", "5", "6", "7", "8" or "9", found "x")"});
    CHECK(notes_of(json, "tru").empty());
    CHECK(notes_of(shipped("json.parsuna"), "\"a\\q\"").at(0).starts_with("1:4 STRING breaks off here"));
    CHECK(notes_of(shipped("lua.json"), "x = [==[ a\nb ]]").at(0).starts_with("2:5 a string breaks off"));
}

TEST_CASE("a note looks into described rules and into comments") {
    const Program program = compile(R"(G { List = Pair*
        Pair (a pair) = "<" word "," word ">"
        word (a word) = letter+
        space += comment
        comment = "/*" (~"*/" any)* "*/" })",
                                    {.syntax = Syntax::ohm});
    CHECK(notes_of(program, "<a, b>\n<c, 1>") ==
          Notes{R"(2:5 a pair breaks off here: expected a word, found "1")"});
    CHECK(notes_of(program, "<a, b") ==
          Notes{R"(1:6 a pair breaks off here: expected ">" or a letter, found end of input)",
                R"(1:1 this "<" is still open)"});
    CHECK(notes_of(program, "<a, b> /* c\nd") ==
          Notes{R"(2:2 comment breaks off here: expected "*/" or any character, found end of input)",
                R"(1:8 this "/*" is still open)"});
}

TEST_CASE("a note says where the innermost open bracket, quote or block began") {
    for (const std::string grammar : {"json.json", "json.parsuna"}) {
        const Program json = shipped(grammar);
        CHECK(notes_of(json, "[1, {\"a\": [2],\n \"b\": 4") == Notes{R"(1:5 this "{" is still open)"});
        CHECK(notes_of(json, "[[],\n [1,") == Notes{R"(2:2 this "[" is still open)"});
        CHECK(notes_of(json, "{\"a\": [1}") == Notes{R"(1:7 this "[" is still open)"});
        CHECK(notes_of(json, "[1, ?]").empty());
        CHECK(notes_of(json, "[1] 2").empty());
    }
    const Program lua = shipped("lua.json");
    CHECK(notes_of(lua, "x = 1\r\nif x then\r\n  while y do end\r\n") ==
          Notes{R"(2:1 this "if" is still open)"});
    CHECK(notes_of(lua, "repeat\nx = f(1)") == Notes{R"(1:1 this "repeat" is still open)"});
    CHECK(notes_of(shipped("csv.json"), "x,y\n1,\"2\n3,4\n") == Notes{R"(2:3 this "\"" is still open)"});
    const Program call = compile(R"ohm(G { If = "if" "(" letter+ ")" "x" })ohm", {.syntax = Syntax::ohm});
    CHECK(notes_of(call, "if  (a b") == Notes{R"(1:5 this "(" is still open)"});
}

TEST_CASE("an enclosure that was only tried after the farthest failure gets no note") {
    const Program program = compile_rules(R"g("S": {"u": [["/\\(ab/", "c"], ["(", "x", ")"]]})g");
    CHECK(notes_of(program, "(ab").empty());
}

TEST_CASE("each error that recovery finds has its notes") {
    const Result result =
        Parser(shipped("json.json"), {.recover = true}).recognize("[1, ?, \"a\\q\", 2,\n {\"b\": 3");
    REQUIRE(result.errors.size() == 3);
    CHECK(notes_in(result.errors[1]).at(0).starts_with("1:11 a string breaks off here"));
    CHECK(notes_in(result.errors[2]) == Notes{R"(2:2 this "{" is still open)"});
}

TEST_CASE("messages show whole words, and keep the expectations that are like them") {
    CHECK(parse(compile_rules(R"("S": "ja")"), "größe—x") == R"(0: expected "ja", found "größe")");
    CHECK(parse(compile_rules(R"("S": "ja")"), repeated("é", 49)) ==
          R"(0: expected "ja", found ")" + repeated("é", 48) + "\"...");
    CHECK(parse(compile_rules(R"("S": ["x ", {"u": ["/from\\b/i", "/(?:in|on)(?!\\w)/", "/a+/"]}])"),
                "x y") == R"(2: expected "from", "in", "on" or /a+/, found "y")");
    std::string words;
    for (char letter = 'a'; letter < 'u'; ++letter)
        words += '"' + std::string(3, letter) + "\",";
    CHECK(
        parse(compile_rules(R"("S": {"u": [)" + words + R"("while"]})"), "whlie") ==
        R"(0: expected "aaa", "bbb", "ccc", "ddd", "eee", "fff", "ggg", "hhh", "iii", "jjj", "while" or 10 more, found "whlie")");
}

TEST_CASE("a mismatch takes no more steps for more alternatives") {
    std::string words;
    for (int index = 1000; index < 2000; ++index)
        words += "\"w" + std::to_string(index) + " \",";
    Parser parser(compile_rules(R"("S": {"l": {"u": [)" + words + "]}}"), {.limits = {.max_steps = 20'000}});
    const Result result = parser.recognize(repeated("w1999 ", 5000) + "x");
    CHECK(result.status == Status::rejected);
    CHECK(result.errors.at(0).expected.size() == 1001);
}

TEST_CASE("the command and the C API give the notes") {
    const Shell shell;
    CHECK(
        shell.run("printf '[1,\\n 2' | pegvm run grammars/json.json --errors json 2>&1 | grep -o '\"notes.*'")
            .out == R"("notes":[{"offset":0,"line":1,"column":1,"message":"this \"[\" is still open"}]})"
                    "\n");

    pegvm_program* program = pegvm_compile_file(source_path("grammars/json.json").c_str(), nullptr, nullptr);
    pegvm_parser* parser = pegvm_parser_new(program);
    CHECK(pegvm_parse(parser, " [1", 3, PEGVM_OUTPUT_NONE) == PEGVM_REJECTED);
    std::size_t offset = 0;
    REQUIRE(pegvm_note_count(parser, 0) == 1);
    CHECK(pegvm_note(parser, 0, 0, &offset, nullptr, nullptr) == std::string(R"(this "[" is still open)"));
    CHECK(offset == 1);
    CHECK(pegvm_note(parser, 0, 1, nullptr, nullptr, nullptr) == nullptr);
    CHECK(pegvm_note_count(parser, 1) == 0);
    pegvm_parser_free(parser);
    pegvm_program_free(program);
}

TEST_CASE("a token breaks off only if the text plainly began as one") {
    Parser parser(test::compile_rules(R"("S": {"t": "/nan|r'[a-z]*'|0x[0-9]+/", "description": "a value"})"));
    for (const char* word : {"nightly", "n", "return"})
        CHECK(parser.recognize(word).errors.at(0).notes.empty());
    for (const char* start : {"r'ab", "0xg"})
        CHECK(parser.recognize(start).errors.at(0).notes.at(0).message.starts_with("a value breaks off"));
}

TEST_CASE("a character that cannot be seen is shown by its number") {
    const Program program = test::compile_rules(R"("S": "a")");
    CHECK(test::parse(program, "\u00AD") == R"(0: expected "a", found "\u00ad")");
    CHECK(test::parse(program, "\u3000") == R"(0: expected "a", found "\u3000")");
    CHECK(test::parse(program, "\U000E0041") == R"(0: expected "a", found "\U000e0041")");
}
