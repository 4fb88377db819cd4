#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <pegvm/records.hpp>

using namespace pegvm;
using namespace pegvm::test;

namespace {

// Each record's value, or its error's line and notes, with the text given `step` bytes at a time.
std::vector<std::string> each_record(const Program& program, std::string_view text, std::size_t step,
                                     bool all_notes = false) {
    RecordParser records(program, Split::each, [&](std::span<char> buffer) {
        const std::size_t count = text.copy(buffer.data(), std::min(step, buffer.size()));
        text.remove_prefix(count);
        return count;
    });
    std::vector<std::string> all;
    while (const std::optional<ValueResult> record = records.parse_value()) {
        all.push_back(*record ? to_json(record->value) : record->errors.at(0).notes.back().message);
        for (const Error& error : all_notes ? record->errors : std::vector<Error>()) {
            all.push_back(to_string(error));
            for (const Error::Note& note : error.notes)
                all.push_back(std::to_string(note.line) + ":" + std::to_string(note.column) + " " +
                              note.message);
        }
    }
    return all;
}

} // namespace

TEST_CASE("after a bad record, reading goes on past its own lines") {
    using Lines = std::vector<std::string>;
    const auto [text, expected] = GENERATE(table<std::string, Lines>({
        {"{\"a\":1\n{\"b\":2}\n3\n", {"line 1 was passed over", R"({"b":2})", "3"}},
        {"[1,\n[2]\n[3]\n", {"line 1 was passed over", "[2]", "[3]"}},
        {"1\n  [1\n  [2]\n", {"1", "line 2 was passed over", "[2]"}},
        {"{\n  \"a\": ?,\n\n  \"]}\": [\n    2]\n}\n\n4\n", {"lines 1 to 6 were passed over", "4"}},
        {"{\n\t\"a\": [1,\n\n{}\n", {"lines 1 to 2 were passed over", "{}"}},
        {"[?,\n2]\n  3\n", {"lines 1 to 2 were passed over", "3"}},
        {"\"[\" ?\n  5\n", {"\"[\"", "line 1 was passed over, from here on", "5"}},
        {"\n\n[\"a\n\n6", {"line 3 was passed over", "6"}},
        {"[1]\n\xFF\n[2]\n", {"[1]", "line 2 was passed over", "[2]"}},
    }));
    const Program json = compile_file(source_path("grammars/json.json"));
    CAPTURE(text);
    CHECK(each_record(json, text, text.size()) == expected);
    for (const std::size_t step : {1, 3})
        CHECK(each_record(json, text, step, true) == each_record(json, text, text.size(), true));
}

TEST_CASE("the notes of a bad record have their places in the stream") {
    CHECK(each_record(compile_file(source_path("grammars/json.json")), "1\n2 [\n 3", 100, true).end()[-2] ==
          R"(2:3 this "[" is still open)");
}

TEST_CASE("records that each run on to the end are not all read that far") {
    const std::string opener = GENERATE("[", "<");
    const Program program = compile_rules(
        R"("S": {"p": [{"u": [["[", "\n", {"l": {"r": "S"}}, "]"], "/<[^>]*>/", "x"]}, "\n"], "ast": 1})");
    constexpr std::size_t lines = 5000;
    const std::string text = repeated(opener + "\n", lines) + "x\n";
    const std::vector<std::string> records = each_record(program, text, text.size(), true);
    CHECK(records.back() == "1");
    const auto count = [&](std::string_view part) {
        return static_cast<std::size_t>(std::ranges::count_if(
            records, [&](const std::string& line) { return line.find(part) != line.npos; }));
    };
    CHECK(count("passed over") == 2 * lines);
    CHECK(count("does not end with its own lines") > lines / 2);
    CHECK(each_record(program, text, 1000, true) == records);
}

TEST_CASE("a record parser gives the text and place of each record, also after a move") {
    std::string_view text = "a;\nb?\ncc;\nd;\n";
    RecordParser first(compile_rules(R"("S": ["/[a-z]+/", ";\n"])"), Split::each,
                       [&](std::span<char> buffer) {
                           const std::size_t count = text.copy(buffer.data(), buffer.size());
                           text.remove_prefix(count);
                           return count;
                       });
    CHECK(first.recognize().value().status == Status::matched);
    RecordParser records = std::move(first);
    CHECK(records.recognize().value().status == Status::rejected);
    CHECK(records.text() == "b");
    CHECK(records.line() == 2);
    CHECK(records.offset() == 3);
    CHECK(records.recognize().value().status == Status::matched);
    CHECK(records.text() == "cc;\n");
    CHECK(records.line() == 3);
    CHECK(records.offset() == 6);
    records.cancel();
    CHECK(records.recognize().value().status == Status::cancelled);
}
