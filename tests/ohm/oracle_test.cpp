#include "compiler/load.hpp"
#include "compiler/support/sources.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"
#include "tests/support/parsing.hpp"
#include "vm/text/utf8.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// The inputs have no astral characters, so code points are ohm-js's units.
std::size_t units(std::string_view input, std::size_t offset) {
    return vm::count_code_points(input.substr(0, offset));
}

std::string nesting(Node node, std::string_view input) {
    std::string inner;
    for (const Node child : node.children())
        inner += nesting(child, input);
    if (node.is_terminal() || node.type() == "List" || node.raw().empty())
        return inner;
    return std::string(node.type()) + " " + std::to_string(units(input, node.pos())) + " " +
           std::to_string(units(input, node.end())) + "(" + inner + ")";
}

std::string package_file(const std::string& path) {
    return source_path("tests/oracles/node_modules/" + path);
}

} // namespace

TEST_CASE("random Ohm grammars agree with ohm-js") {
    const Engine engine = each_engine();
    for (const boost::json::value& each : oracle_cases("ohm_cases.mjs", 300)) {
        const std::string text(each.at("grammar").as_string());
        const std::string errors = errors_of(text, {.syntax = Syntax::ohm});
        CAPTURE(text, errors);
        REQUIRE(errors.empty() == each.as_object().contains("inputs"));
        if (!errors.empty())
            continue;
        const Program program = compile(text, {.syntax = Syntax::ohm});
        Parser parser(program, {.engine = engine}), lossless(program, {.trivia = true, .engine = engine});
        Parser plain(compiler::make_program(compiler::load("", text, {.syntax = Syntax::ohm}).grammar,
                                            {.shared_starts = false, .peeling = false, .gaps = false}));
        for (const boost::json::value& outcome : each.at("inputs").as_array()) {
            const std::string input(outcome.at("input").as_string());
            CAPTURE(input);
            const TreeResult result = parser.parse_tree(input);
            const boost::json::value* failure = outcome.as_object().if_contains("failure");
            REQUIRE(static_cast<bool>(result) == (failure == nullptr));
            REQUIRE(parser.recognize(input).status == result.status);
            const TreeResult plain_result = plain.parse_tree(input);
            if (failure != nullptr) {
                REQUIRE(result.errors.at(0).message == plain_result.errors.at(0).message);
                REQUIRE(units(input, result.errors.at(0).offset) == failure->to_number<std::size_t>());
                continue;
            }
            if (outcome.at("nesting").is_string())
                REQUIRE(nesting(result.root, input) == std::string(outcome.at("nesting").as_string()));
            const std::string tree = tree_json(result.root);
            REQUIRE(tree == tree_json(plain_result.root));
            REQUIRE(to_json(parser.parse_value(input).value) == tree);
            check_lossless(lossless.parse_tree(input).root, input);
        }
    }
}

TEST_CASE("the published ES5 grammar parses jQuery and Underscore, and ES6 loads on top") {
    const std::string es5 = package_file("ohm-grammar-ecmascript/es5.ohm");
    Parser parser(compile_file(es5, {.grammar = "ES5"}), {.trivia = true, .engine = each_engine()});
    for (const char* source :
         {"jquery/dist/jquery.js", "jquery/dist/jquery.min.js", "underscore/underscore-umd.js"}) {
        const std::string text = pegvm::read_source(package_file(source)).bytes;
        const TreeResult result = parser.parse_tree(text);
        REQUIRE(result);
        check_lossless(result.root, text);
    }
    const char* arrow = "var twice = (f) => x => f(f(x));";
    CHECK(!parser.recognize(arrow));
    CHECK(
        Parser(compile_file(package_file("ohm-grammar-ecmascript/es6.ohm"), {.includes = {read_source(es5)}}))
            .recognize(arrow));
}

TEST_CASE("Ohm's own grammar parses the ES grammars and itself") {
    const std::string own = package_file("ohm-js/src/ohm-grammar.ohm");
    Parser parser(compile_file(own));
    for (const std::string& path :
         {own, package_file("ohm-grammar-ecmascript/es5.ohm"), package_file("ohm-grammar-ecmascript/es6.ohm"),
          source_path("grammars/query.ohm")})
        CHECK(parser.recognize(pegvm::read_source(path).bytes));
    CHECK(parser.recognize("G { a = ( }").errors.at(0).offset == 10);
}
