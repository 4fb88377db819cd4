#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <sys/mman.h>
#include <unistd.h>

using namespace pegvm;
using namespace pegvm::test;

namespace {

const Program& json() {
    static const Program program = compile_file(source_path("grammars/json.json"));
    return program;
}

} // namespace

TEST_CASE("the JSON grammar gives a document's own value") {
    CHECK(parse(json(), R"( {"a": [1, -2.5e1, true, false, null], "b": {}, "": []} )") ==
          R"({"a":[1,-25.0,true,false,null],"b":{},"":[]})");
    CHECK(parse(json(), R"("\u00e9\ud83d\ude00\n\/")") == R"("é😀\n/")");
    CHECK(parse(json(), "[9223372036854775807,-9223372036854775808,18446744073709551615]") ==
          "[9223372036854775807,-9223372036854775808,18446744073709551615]");
    CHECK(parse(json(), R"({"a":1,"b":2,"a":3})") == R"({"a":3,"b":2})");
    for (const char* wrong :
         {"", "01", "1.", "+1", "[1,]", "{'a':1}", "\"\t\"", R"("\x")", "nul", "[] []", "\f1"})
        CHECK(Parser(json()).recognize(wrong).status == Status::rejected);
}

TEST_CASE("the calculator keeps to precedence") {
    const Program calculator = compile_file(source_path("grammars/calculator.json"));
    CHECK(parse(calculator, " 8 - 4 - 2\r\n") == "2");
    CHECK(parse(calculator, "1+2*(3+4)/7") == "3");
    CHECK(parse(calculator, "-2^2^3") == "-256");
    CHECK(parse(calculator, "1 +") == R"(3: expected "(", "-" or a number, found end of input)");
    CHECK(parse(calculator, "1/0").find("Expression failed") != std::string::npos);
}

TEST_CASE("a cursor walks the tree") {
    Parser parser(compile_rules(R"x("S": ["(", {"l": {"r": "N"}}, ")"], "N": "/\\d/")x"));
    const TreeResult result = parser.parse_tree("(12)");
    REQUIRE(result);
    std::string walked;
    Cursor cursor(result.root);
    do
        walked += std::to_string(cursor.depth()) + std::string(cursor.node().type()) + " ";
    while (cursor.goto_next());
    CHECK(walked == "0S 1Text 1List 2N 2N 1Text ");

    const Node list = result.root.children()[1];
    CHECK(list.raw() == "12");
    CHECK(list.children()[1].pos() == 2);
    CHECK(list.children()[0].next_sibling() == list.children()[1]);
    CHECK(list.children()[1].parent() == list);
    CHECK(!list.children()[1].next_sibling());
    CHECK(!list.children()[2]);
    CHECK(!result.root.parent());
    CHECK(!Cursor(list).goto_next_sibling());
}

TEST_CASE("a start rule that makes no node still gives a root") {
    Parser parser(compile_rules(R"("S": {"opt": "a"})"));
    CHECK(tree_json(parser.parse_tree("").root) == R"({"type":"S","pos":0,"end":0,"children":[]})");
    CHECK(parser.parse_value("").value.is_null());
}

TEST_CASE("a parser goes on working after errors and limits") {
    Parser parser(json(), {.limits = {.max_memory = 200'000}});
    const std::string deep = repeated("[", 100'000), wide = "[" + repeated("1,", 2000) + "1]";
    CHECK(parser.recognize(deep).errors.at(0).kind == Error::Kind::memory_limit);
    CHECK(parser.parse_value("[1,").errors.at(0).kind == Error::Kind::syntax);
    CHECK(parser.parse_tree("\xFF").errors.at(0).kind == Error::Kind::encoding);
    CHECK(parser.recognize(repeated("[", 8000) + repeated("]", 8000)));
    CHECK(parser.parse_value(wide).value.size() == 2001);
}

TEST_CASE("recognising needs memory only for nesting") {
    const std::string input = "[" + repeated(R"({"a": [1, "two"]},)", 50'000) + "0]";
    CHECK(Parser(json(), {.limits = {.max_memory = 4096}}).recognize(input));
}

TEST_CASE("100,000 levels parse, print and free") {
    const std::string input = repeated("[", 100'000) + repeated("]", 100'000);
    CHECK(parse(json(), input) == input);
    Parser parser(json());
    CHECK(tree_json(parser.parse_tree(input).root).size() > input.size());
}

TEST_CASE("nothing reads outside the input, at any length or alignment") {
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    auto* pages = static_cast<char*>(mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    REQUIRE(mprotect(pages + page, page, PROT_READ | PROT_WRITE) == 0);
    const Program regexes = compile_rules(
        R"("S": {"l": {"u": ["/(?<!x)\\b(\\w)\\1/", "/[ \"]*[ é]/", "/[a-z]*a[a-z]{14}/", "/\\p{L}+/u", "keyword",
                            {"t": "/[\\d.]+/", "ast": ["num", ["$", "/raw"]]}, "/[^]/"]}})");
    for (const std::string& text : {'"' + repeated("a", 140), '"' + repeated("é\\n😀", 20), repeated(" ", 140),
                                    repeated("7", 140), "1." + repeated("3", 140), repeated("keyword", 20)}) {
        for (std::size_t size = 0; size <= text.size(); ++size) {
            // Closing the string makes the values and the writer read up to the edge too.
            for (const std::string& input : {text.substr(0, size), text.substr(0, size) + '"'}) {
                for (const Program& program : {json(), regexes}) {
                    const std::string expected = parse(program, input);
                    for (char* start : {pages + page, pages + 2 * page - input.size()}) {
                        input.copy(start, input.size());
                        REQUIRE(parse(program, {start, input.size()}) == expected);
                    }
                }
            }
        }
    }
    munmap(pages, 3 * page);
}
