#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <pegvm/pegvm.h>

using namespace pegvm;
using namespace pegvm::test;

TEST_CASE("a parser keeps a temporary input for as long as its result") {
    Parser parser(compile_file(source_path("grammars/json.json")));
    for (const std::size_t size : {3, 3000}) {
        const auto load = [&] { return '"' + std::string(size, 'x') + '"'; };
        const ValueResult value = parser.parse_value(load());
        const std::string reuses_the_memory(size + 2, '?');
        CHECK(value.value.as_string() == std::string(size, 'x'));
        const TreeResult tree = parser.parse_tree(load());
        CHECK(tree.root.raw() == load());
    }
    // Other arguments are still only viewed.
    std::string named = "[1]";
    CHECK(parser.parse_tree(named).text.data() == named.data());
    CHECK(parser.parse_value("[1]"));
    CHECK(parser.parse_value({named.data(), named.size()}));
    CHECK(!parser.parse_value({}));
}

TEST_CASE("setting an option in the C API does not lose a cancellation") {
    pegvm_program* program = pegvm_compile_file(source_path("grammars/json.json").c_str(), nullptr, nullptr);
    pegvm_parser* parser = pegvm_parser_new(program);
    pegvm_cancel(parser);
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_PREFIX, 1) == 1);
    CHECK(pegvm_parse(parser, "1 x", 3, PEGVM_OUTPUT_NONE) == PEGVM_CANCELLED);
    CHECK(pegvm_parse(parser, "1 x", 3, PEGVM_OUTPUT_NONE) == PEGVM_MATCHED);
    pegvm_parser_free(parser);
    pegvm_program_free(program);
}
