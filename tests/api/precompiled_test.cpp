#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/pushing.hpp"
#include "tests/support/shell.hpp"
#include "vm/precompiled/container.hpp"
#include "vm/precompiled/image_format.hpp"

#include <random>

using namespace pegvm;
using namespace pegvm::test;

namespace {

SourceFile file(const std::string& relative) {
    return read_source(source_path(relative));
}

// All that a parser can say of an input.
std::string observe(const Program& program, const std::string& input) {
    std::string all;
    for (const bool recover : {false, true}) {
        Parser parser(
            program,
            {.trivia = recover, .recover = recover, .limits = {.max_steps = 100'000, .max_memory = 1 << 24}});
        all += to_json(parser.parse_value(input).value);
        const TreeResult tree = parser.parse_tree(input);
        all += tree.root ? tree_json(tree.root) : "";
        for (const Error& error : parser.recognize(input).errors)
            all += to_string(error);
    }
    return all;
}

std::string refusal(const std::string& bytes) {
    try {
        load_program(bytes);
    } catch (const ProgramError& error) {
        return error.what();
    }
    return "";
}

} // namespace

TEST_CASE("a precompiled grammar does all that its source does") {
    const std::pair<std::string, std::string> cases[] = {{"json.json", "json.json"},
                                                         {"json.parsuna", "json.json"},
                                                         {"query.ohm", "query.txt"},
                                                         {"lua.json", "lua.lua"}};
    for (const auto& [grammar, sample] : cases) {
        const Program source = compile_file(source_path("grammars/" + grammar));
        const Program loaded = load_program(precompile(file("grammars/" + grammar)));
        const std::string text = file("grammars/samples/" + sample).bytes;
        for (const std::string& input : {text, "?" + text.substr(0, 20)})
            CHECK(observe(loaded, input) == observe(source, input));
    }
}

TEST_CASE("the stored file of format version 1 opens") {
    const std::string path = source_path("tests/fixtures/version-1.pegc");
    const std::string value = R"({"field":"a","test":"in","value":[1.5,"é"]})";
    CHECK(parse(compile_file(path), "a in [1.5, \"é\"]") == value);
    CHECK(parse(compile_file(path, {.start = "number"}), "-3") == "-3");
}

TEST_CASE("the stored file of format version 2 opens with its shape") {
    Parser parser(compile_file(source_path("tests/fixtures/version-2.pegc")));
    const Node value = parser.parse_tree("a=1 b=cd").root.children()[1].children()[1];
    CHECK(value.type() == "name");
    CHECK(value.is_terminal());
    CHECK(value.raw() == "cd");
}

TEST_CASE("the stored file of format version 3 opens, with its selection") {
    const Program stored = compile_file(source_path("tests/fixtures/version-3.pegc"));
    CHECK(push(stored, Split::select, "[1, [2]]", 1) == std::vector<std::string>{"1", "[2]"});
}

TEST_CASE("the stored files of earlier bytecode open") {
    const std::string name = GENERATE("current-bytecode", "bytecode-4", "bytecode-5", "bytecode-6");
    const Program stored = compile_file(source_path("tests/fixtures/" + name + ".pegc"));
    CHECK(parse(stored, "not a >= -1.5") == R"({"not":{"field":"a","test":">=","value":-1.5}})");
}

// Bytecode that changes without a new version would be misread, and this is where that shows.
TEST_CASE("stored bytecode of this version does what its source does") {
    const std::string path =
        source_path("tests/fixtures/bytecode-" + std::to_string(vm::bytecode_version) + ".pegc");
    for (const std::string input : {"not a.b >= -1.5 or (c in [\"x\\n\", null]) # note", "a < ? and (b"})
        CHECK(observe(load_program(read_source(path).bytes), input) ==
              observe(compile_file(path, {.start = "Either"}), input));
}

TEST_CASE("bytecode of another version is recompiled") {
    const std::string current = precompile(file("grammars/calculator.json"), {.start = "Number"});
    vm::Container container = vm::Container::unpack(current);
    container.bytecode_version = 900;
    container.images = "whatever that version stores";
    CHECK(parse(compile(container.pack()), "12") == "12");
    CHECK(precompile({"old.pegc", container.pack()}) == current);
    CHECK(parse(load_program(container.pack()), "12") == "12");
    container.source = "no grammar";
    CHECK_THAT(refusal(container.pack()), Catch::Contains("damaged"));
}

TEST_CASE("a precompiled grammar keeps each kind of constant, and its regexes' case folding") {
    const std::string constant = R"({"a":[18446744073709551615,-1,0.5,true,null,"é"],"b":{}})";
    const Program loaded = load_program(precompile(
        {"g.json", R"({"start": "S", "cst": {"S": {"t": "/(é)\\1/i", "ast": [[)" + constant + "]]}}}"}));
    CHECK(parse(loaded, "éÉ") == "[" + constant + "]");
    CHECK(!Parser(loaded).recognize("ée"));
}

TEST_CASE("a file that this release cannot read is refused with the reason") {
    CHECK(refusal("{}") == R"(this is not a precompiled grammar; "pegvm compile" makes one)");
    const std::string bytes = precompile({"g.json", R"({"start": "S", "cst": {"S": "a"}})"});

    vm::Container newer = vm::Container::unpack(bytes);
    newer.format_version = 900;
    const std::string too_new = "the file has format version 900, and this release reads versions up to " +
                                std::to_string(vm::Container::latest_format_version);
    CHECK(refusal(newer.pack()) == too_new);
    CHECK_THAT(errors_of(newer.pack(), {.start = "S"}), Catch::Contains(too_new));

    std::string truncated = bytes.substr(0, bytes.size() - 1);
    vm::Container::mend_checksum(truncated);
    CHECK_THAT(refusal(truncated), Catch::Contains("cut short"));

    vm::Container hollow = vm::Container::unpack(bytes);
    hollow.source = hollow.images = "";
    CHECK_THAT(refusal(hollow.pack()), Catch::Contains("cut short"));
    CHECK_THAT(errors_of(hollow.pack(), {.start = "S"}), Catch::Contains("cut short"));
}

TEST_CASE("a precompiled grammar keeps its other files when it is switched to bytes") {
    const std::string bytes = precompile({"g.ohm", "G <: Base { s = letter_e }"},
                                         {.start = "s",
                                          .ast = SourceFile{"ast.json", "{\"s\": \"\xE8\"}"},
                                          .includes = {{"base.ohm", "Base { letter_e = \"\xE9\" }"}},
                                          .encoding = "latin1"});
    CHECK(parse(compile(bytes, {.encoding = "bytes"}), "\xE9") == R"("è")");
}

TEST_CASE("a damaged file is refused, and with a forged checksum runs safely") {
    const bool has_state = GENERATE(false, true);
    const std::string bytes =
        precompile(file(has_state ? "tests/fuzz/seeds/state.json" : "grammars/calculator.json"));
    const std::string input = has_state ? "<a><b>$2:xy</b> *2 $1:a, $0:</c>" : "2 * (3 + -4^2) / ?";
    std::mt19937 random(seed());
    std::size_t ran = 0;
    for (std::uint32_t round = 0; round < case_count(800); ++round) {
        std::string damaged = bytes;
        char& byte = damaged[random() % damaged.size()];
        byte = static_cast<char>(byte ^ (1 << random() % 8));
        REQUIRE(!refusal(damaged).empty());
        REQUIRE(!refusal(bytes.substr(0, random() % bytes.size())).empty());

        vm::Container container = vm::Container::unpack(bytes);
        std::string images(container.images);
        for (int changes = 0; changes < 6; ++changes)
            images[random() % images.size()] = static_cast<char>(random() % 48);
        container.images = images;
        if (refusal(container.pack()).empty())
            ran += observe(load_program(container.pack()), input).empty() ? 0 : 1;
    }
    CHECK(ran > 0);
}

TEST_CASE("compile writes the same bytes from anywhere, and never half a file") {
    const Shell shell;
    const Shell::Outcome outcome = shell.run(R"(
        pegvm compile grammars/json.json && cp grammars/json.json . && pegvm compile "$PWD/json.json" -o - | cmp - json.pegc
        echo '[1]' | pegvm run json.pegc
        cp json.pegc before; (ulimit -f 1; pegvm compile grammars/csv.json -o json.pegc); cmp before json.pegc; ls -A | grep tmp
        pegvm compile json.json -o json.json; head -c 100 before >cut.pegc; pegvm run cut.pegc)");
    CHECK(outcome.out == "[1]\n");
    for (const char* message : {"cannot write json.pegc", "which is a source of the grammar",
                                "cut.pegc: error: the file is damaged"})
        CHECK(outcome.err.find(message) != std::string::npos);
}
