#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

TEST_CASE("csv.json finds the separator, and drops the blank lines of a table") {
    const pegvm::Program csv = pegvm::compile_file(pegvm::test::source_path("grammars/csv.json"));
    const std::pair<const char*, const char*> cases[] = {
        {"id;price\r\n1;12,50\r\n\r\n", R"([["id","price"],["1","12,50"]])"},
        {"id\tname\r\r1\tSmith, Ada", R"([["id","name"],["1","Smith, Ada"]])"},
        {"id,note\n1,a;b;c\n", R"([["id","note"],["1","a;b;c"]])"},
        {"1.234,50;-2,5 %\n", R"([["1.234,50","-2,5 %"]])"},
        {"1,2,3;4\n5,6,7\n", R"([["1","2","3;4"],["5","6","7"]])"},
        {"id,list\n1,2;3\n", R"([["id","list"],["1","2;3"]])"},
        {"a;b,c\r\n1;2\r\n", R"([["a","b,c"],["1","2"]])"},
        {"a; \"b;c\"\n", R"([["a","b;c"]])"},
        {"\"a;b\",c", R"([["a;b","c"]])"},
        {"a;\"b,\n\"\"c\"", R"([["a","b,\n\"c"]])"},
        {"\"a\";b,c", R"([["a","b,c"]])"},
        {"5\" disk;x", R"([["5\" disk","x"]])"},
        {"\n\n;a\n;\n\"\"\n", R"([["","a"],["",""],[""]])"},
        {" \na,b\n  \r\n 1,2\n ", R"([["a","b"],[" 1","2"]])"},
        {"a\nb;c\n\n", R"([["a"],["b;c"],[""]])"},
        {"sep=,\na;b", R"([["a;b"]])"},
        {"\"SEP=;\"\ra,b;c", R"([["a,b","c"]])"},
        {"sep=;", "[]"},
        {"", "[]"},
        {"a;\"b", "4: expected the quote that closes the cell, found end of input"},
    };
    for (const auto& [input, value] : cases) {
        CAPTURE(input);
        CHECK(pegvm::test::parse(csv, input) == value);
    }
}

TEST_CASE("csv.json refuses a file whose first ten records leave the separator unclear") {
    using namespace pegvm::test;
    const pegvm::Program csv = pegvm::compile_file(source_path("grammars/csv.json"));
    CHECK_THAT(parse(csv, repeated("a;b,c\n", 9) + "d;e\n"), Catch::EndsWith(R"(["a","b,c"],["d","e"]])"));
    CHECK_THAT(parse(csv, repeated("a;b,c\n", 9) + "d,e\n"), Catch::EndsWith(R"(["a;b","c"],["d","e"]])"));
    CHECK_THAT(parse(csv, repeated("a;b,c\n", 10) + "d;e\n"), Catch::Contains("leave it unclear"));
}
