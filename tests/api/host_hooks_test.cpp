// What a binding for another language asks of a parser: its own unit of positions, and a say in going on.
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <pegvm/scan.hpp>

namespace {

constexpr std::string_view placed_word = R"({"start": "Word", "cst": {
    "Word": {"t": "/[a-z😀]+/u", "ast": ["push", [], ["$", "/pos"], ["$", "/end"]]}}})";

} // namespace

TEST_CASE("Code points in values index the input, with its byte-order mark") {
    const pegvm::ParseOptions options{.positions = pegvm::Positions::code_points};
    pegvm::Parser parser(pegvm::compile(placed_word), options);
    CHECK(to_json(parser.parse_value("a😀b").value) == "[0,3]");
    CHECK(to_json(parser.parse_value("\uFEFFa😀b").value) == "[1,4]");

    pegvm::Parser shaped(pegvm::compile("G { w = any* }", {.syntax = pegvm::Syntax::ohm, .keep = {"w"}}),
                         options);
    CHECK(to_json(shaped.parse_value("\uFEFFé😀").value) == R"({"type":"w","pos":1,"end":3,"raw":"é😀"})");

    pegvm::Searcher searcher(pegvm::compile(placed_word), options);
    std::string text, found;
    // The second text is where the first was, and as long.
    for (const std::string_view next : {"\uFEFFé 😀a b", "123456789 a b"}) {
        text = next;
        searcher.search(text, [&](const pegvm::ScanMatch& match) {
            found += to_json(match.value);
            return true;
        });
    }
    CHECK(found == "[3,5][6,7][10,11][12,13]");
}

TEST_CASE("should_cancel stops a parse or a search that is under way") {
    const pegvm::Program program = pegvm::compile_file(pegvm::test::source_path("grammars/json.json"));
    const std::string text = std::string(500'000, '[') + std::string(500'000, ']');
    for (const pegvm::Engine engine : {pegvm::Engine::interpreter, pegvm::Engine::native}) {
        int questions = 0;
        const std::function<bool()> at_third = [&] { return ++questions == 3; };
        const pegvm::ParseOptions options{.engine = engine, .should_cancel = &at_third};
        pegvm::Parser parser(program, options);
        CHECK(parser.recognize(text).status == pegvm::Status::cancelled);
        CHECK(parser.recognize(text).status == pegvm::Status::matched);
        questions = 0;
        CHECK(pegvm::Searcher(program, options).search(text, [](const auto&) { return true; }).status ==
              pegvm::Status::cancelled);
    }
}
