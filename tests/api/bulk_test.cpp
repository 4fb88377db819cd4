#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "vm/scan/candidates.hpp"
#include "vm/scan/search.hpp"

#include <thread>

using namespace pegvm;
using namespace pegvm::test;

namespace {

// Each record's value or error, with the text given `step` bytes at a time.
std::string records_of(const Program& program, Split split, std::string_view text, std::size_t step,
                       const Limits& limits = {}) {
    const auto source = [&](std::span<char> buffer) {
        const std::size_t count = text.copy(buffer.data(), std::min(step, buffer.size()));
        text.remove_prefix(count);
        return count;
    };
    RecordParser records(program, split, source,
                         {.limits = limits, .engine = step % 2 == 0 ? Engine::interpreter : Engine::native});
    std::string all;
    while (const std::optional<ValueResult> record = records.parse_value())
        all += (*record ? to_json(record->value)
                        : "@" + std::to_string(record->errors.at(0).offset) + " " +
                              to_string(record->errors[0])) +
               "\n";
    return all;
}

void check_records(const Program& program, Split split, std::string_view text, const std::string& expected) {
    for (const std::size_t step : {1, 2, 3, 7, 100'000})
        CHECK(records_of(program, split, text, step) == expected);
}

Program shipped(const std::string& name, const std::string& start = "") {
    return compile_file(source_path("grammars/" + name), {.start = start});
}

std::string match_ends(const Program& program, const std::string& text, std::size_t narrows_from) {
    std::string all;
    const Result result = scan::Search(program, {}, narrows_from).run(text, [&](const ScanMatch& match) {
        all += std::to_string(match.end) + " ";
        return true;
    });
    REQUIRE(result);
    return all;
}

} // namespace

TEST_CASE("lines are documents, and a bad one keeps its place in the stream") {
    check_records(shipped("json.json"), Split::lines,
                  "\xEF\xBB\xBF"
                  "1\r\n\n \t\r\n[\"é\" 2]\n\"\xFF\"\n3",
                  "1\n@14 4:6: expected \",\" or \"]\", found \"2\"\n"
                  "@18 5:2: invalid UTF-8: byte \\xff at offset 18; name the file's encoding with "
                  "--encoding, such as windows-1252\n3\n");
    CHECK(records_of(shipped("json.json"), Split::lines, repeated("1", 500'000) + "\n2", 4096,
                     {.max_memory = 100'000}) == "@0 1:1: the record is longer than 100000 bytes\n2\n");
}

TEST_CASE("records may span lines and reads") {
    check_records(shipped("json.json"), Split::each, "12 [1,\n\"😀\"]{}true 1.5e3 [1 oops]\n7\n",
                  "12\n[1,\"😀\"]\n{}\ntrue\n1500.0\n@30 2:21: expected \",\" or \"]\", found \"oops\"\n7\n");
    check_records(shipped("csv.json", "Record"), Split::each, "a,\"b\r\n\"\"\",\r\n\n5\" disk,x\r\"open",
                  "[\"a\",\"b\\r\\n\\\"\",\"\"]\n[\"\"]\n[\"5\\\" disk\",\"x\"]\n"
                  "@28 4:16: expected the quote that closes the cell, found end of input\n");
    check_records(compile("A = 'a'+; AB = 'a'+ 'b'; s = A | AB AB;",
                          {.syntax = Syntax::parsuna, .ast = SourceFile{"", R"({"s": ["$", "/raw"]})"}}),
                  Split::each, "aabab\n\naa\n", "\"aabab\"\n\"aa\"\n");
}

TEST_CASE("a record is given before the source is asked for more") {
    int reads = 0;
    RecordParser records(shipped("csv.json", "Record"), Split::each, [&](std::span<char> buffer) {
        ++reads;
        return std::string_view("a,b\n").copy(buffer.data(), buffer.size());
    });
    CHECK(to_json(records.parse_value().value().value) == R"(["a","b"])");
    CHECK(reads == 1);
}

// Parsing each of these again at every byte would take minutes.
TEST_CASE("a long record that comes byte by byte is given at its last") {
    const std::string letters = repeated("aé", 100'000);
    const auto over = [](const std::string& terminal) {
        return compile_rules(R"("S": [)" + terminal + R"(, ";"])");
    };
    const std::pair<Program, std::string> cases[] = {
        {shipped("csv.json", "Record"), letters + ",b\n"},
        {shipped("http.json", "Request"), "PUT / HTTP/1.1\r\nContent-Length: 300000\r\n\r\n" + letters},
        {compile(R"(STRING = "'" !"'"* "'"; s = STRING;)", {.syntax = Syntax::parsuna}), "'" + letters + "'"},
        {over(R"("/[aé]*éa?\\b/")"), letters + "a;"},
        {over(R"("/[aé]*a[aé]{21}/")"), letters + ";"},
        {over(R"({"bind": "n", "to": "/\\d+/"}, {"take": "n"})"), "200000" + letters + ";"},
        {over(R"({"bind": "x", "to": "/[aé]+/"}, "=", {"same": "x"})"), letters + "=" + letters + ";"}};
    const Engine engine = each_engine();
    for (const auto& [program, text] : cases) {
        CAPTURE(text.substr(0, 20));
        std::string_view rest = text;
        RecordParser records(program, Split::each,
                             [&](std::span<char> buffer) {
                                 if (rest.empty())
                                     FAIL("it waits for more");
                                 buffer[0] = rest[0];
                                 rest.remove_prefix(1);
                                 return std::size_t{1};
                             },
                             {.engine = engine});
        CHECK(records.recognize().value().length == text.size());
    }
}

TEST_CASE("on random grammars, reads never change a record, and a search finds what trying each place does") {
    for (std::uint32_t number = 0; number < case_count(150); ++number) {
        RandomGrammars random(seed() * 1'000'000 + number);
        const std::string grammar = random.grammar();
        const compiler::ir::Grammar written = compiler::load("", grammar, {}).grammar;
        const Program program = compiler::make_program(written);
        std::string text;
        for (int part = 0; part < 6; ++part)
            text += random.input(written) + (part % 2 == 0 ? "\n" : "");
        CAPTURE(number, grammar, text);
        REQUIRE(records_of(program, Split::each, text, 1) ==
                records_of(program, Split::each, text, text.size()));

        std::string expected;
        Parser parser(program, {.prefix = true});
        for (std::size_t at = 0, length = 0; at < text.size(); at += std::max<std::size_t>(length, 1)) {
            length = parser.recognize(std::string_view(text).substr(at)).length;
            expected += length > 0 ? std::to_string(at + length) + " " : "";
        }
        REQUIRE(match_ends(program, text, SIZE_MAX) == expected);
        REQUIRE(match_ends(program, text, 0) == expected);
    }
}

TEST_CASE("a search looks for more than the first byte") {
    const Program program = compile_rules(R"("S": ["error", "/ +/", {"u": ["code", "/\\d\\d/"]}])");
    const auto& code = program.images().get({vm::Purpose::recognize, vm::Mode::prefix}).image.match;
    for (const scan::Opening& opening : scan::find_openings(code))
        CHECK(opening.size() >= 8);
}

TEST_CASE("a parse can be cancelled from another thread, and the parser goes on") {
    Parser parser(compile_rules(R"("S": "/(a*)*\\1b/")"),
                  {.limits = {.max_steps = UINT64_MAX, .max_memory = UINT64_MAX}, .engine = each_engine()});
    std::jthread canceller([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        parser.cancel();
    });
    CHECK(parser.recognize(repeated("a", 200)).status == Status::cancelled);
    CHECK(parser.recognize("b"));
}

TEST_CASE("the access log grammar gives useful values") {
    CHECK(parse(shipped("access-log.json"),
                R"(::1 - - [01/Feb/2026:00:00:09 +0530] "-" 408 - "-" "a \"b\"")") ==
          R"({"host":"::1","identity":null,"user":null,"time":"2026-02-01T00:00:09+05:30","request":null,)"
          R"("status":408,"bytes":null,"referer":null,"agent":"a \\\"b\\\""})");
}

TEST_CASE("Hyperscan is loaded where the build has it") {
    const auto finder = scan::CandidateFinder::make({{{vm::ByteSet::range('a', 'c')}}});
    REQUIRE((finder != nullptr) == PEGVM_EXPECTS_HYPERSCAN);
    if (finder == nullptr)
        return;
    const std::vector<scan::Stretch> found = finder->find("..b.").value_or(std::vector<scan::Stretch>());
    REQUIRE(found.size() == 1);
    CHECK(found[0].begin == 2);
    CHECK(found[0].end == 3);
}
