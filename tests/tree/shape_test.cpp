#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tests/support/shell.hpp"
#include "tools/workbench/types/census.hpp"

#include <pegvm/scan.hpp>

#include <algorithm>

using namespace pegvm;
using namespace pegvm::test;

namespace {

constexpr std::string_view sums = R"ohm(G {
    Sum = Sum "+" Term -- plus
        | Term
    Term = "(" Sum ")" -- group
         | number
    number = digit+
})ohm";

struct PlainNode {
    std::string type;
    std::size_t pos;
    std::size_t end;
    bool is_terminal;
    std::vector<PlainNode> children;

    std::string text() const {
        std::string all =
            type + " " + std::to_string(pos) + ".." + std::to_string(end) + (is_terminal ? "" : "(");
        for (const PlainNode& child : children)
            all += child.text() + ",";
        return all + (is_terminal ? "" : ")");
    }
};

// The shape, applied to a whole tree in the plainest way.
void add_shaped(Node node, const CompileOptions& shape, bool is_root, std::vector<PlainNode>& siblings) {
    PlainNode made{std::string(node.type()), node.pos(), node.end(), node.is_terminal()};
    for (const Node child : node.children())
        add_shaped(child, shape, false, made.children);
    made.is_terminal = made.is_terminal || (!shape.keep.empty() && made.children.empty());
    const bool is_kept =
        shape.keep.empty() || made.type == "Error" || std::ranges::count(shape.keep, made.type) > 0;
    const bool collapses = shape.collapse && made.children.size() == 1 && made.children[0].pos == made.pos &&
                           made.children[0].end == made.end;
    if (is_root || (is_kept && !collapses))
        siblings.push_back(made);
    else
        siblings.insert(siblings.end(), made.children.begin(), made.children.end());
}

std::string shaped_text(Node root, const CompileOptions& shape = {}) {
    std::vector<PlainNode> roots;
    add_shaped(root, shape, true, roots);
    return roots.at(0).text();
}

// Typed views have a function for each child that the census foresees.
void check_foreseen(Node node, const workbench::Census& census, const workbench::ShapedChildren& all) {
    std::map<std::string, int> counts;
    for (const Node child : node.children()) {
        const std::string type(child.type());
        CAPTURE(type);
        REQUIRE(census.contains(type));
        REQUIRE((++counts[type] == 1 || census.at(type) == workbench::HowMany::many));
        check_foreseen(child, all.of_type.at(type), all);
    }
}

std::string shaped_outline(std::vector<std::string> keep, bool collapse, std::string_view input) {
    Parser parser(compile(sums, {.syntax = Syntax::ohm, .keep = std::move(keep), .collapse = collapse}),
                  {.recover = true});
    return shaped_text(parser.parse_tree(input).root);
}

} // namespace

TEST_CASE("a shape keeps the nodes that are named, the root and errors") {
    CHECK(shaped_outline({"Sum_plus", "number"}, false, "12 + 3") ==
          "Sum 0..6(Sum_plus 0..6(number 0..2,number 5..6,),)");
    CHECK(shaped_outline({"[A-Z]*"}, false, "12") == "Sum 0..2(Term 0..2,)");
    CHECK(shaped_outline({"Text"}, false, "1") == "Sum 0..1(Text 0..1,)");
    CHECK(shaped_outline({"Sum_plus"}, false, "12") == "Sum 0..2");
    CHECK(shaped_outline({"*", "number"}, true, "(1)") == "Sum 0..3(Term_group 0..3(digit 1..2,),)");
    CHECK(shaped_outline({"number"}, false, "1 + ? + 2").find("Error 4..5") != std::string::npos);
}

TEST_CASE("a type that no node has is refused") {
    CHECK(errors_of(sums, {.syntax = Syntax::ohm, .keep = {"numbr"}})
              .starts_with(R"(--keep "numbr" matches no type of node; did you mean "number"?)"));
    CHECK(errors_of(sums, {.syntax = Syntax::ohm, .keep = {"Lis?"}})
              .starts_with(R"(--keep "Lis?" matches no type)"));
}

TEST_CASE("a shape applies to the AST only of a grammar without expressions") {
    const std::string list =
        R"({"start": "S", "cst": {"S": {"l": {"r": "N"}, "sep": {"r": "C"}}, "N": ["/\\d/"], "C": ","}})";
    const Program shaped = compile(list, {.keep = {"N", "C"}});
    const std::string value = R"({"type":"S","children":[{"type":"N","raw":"1"},{"type":"N","raw":"2"}]})";
    CHECK(parse(shaped, "1,2") == value);
    CHECK(parse(load_program(precompile({"", list}, {.keep = {"N", "C"}})), "1,2") == value);
    CHECK(Parser(shaped).parse_tree("1,2").root.children().size() == 3);
    CHECK(parse(compile_file(source_path("grammars/json.json"), {.keep = {"Number"}}), "[1]") == "[1]");
}

TEST_CASE("a precompiled grammar keeps its shape, and takes another") {
    const Shell shell;
    CHECK(shell
              .run("pegvm compile json --keep Number,Array --collapse -o shaped.pegc && "
                   "for options in '' '--start Array' '--keep Items'; do "
                   "printf '[1]' | pegvm run shaped.pegc --output tree --positions none $options; done")
              .out == "Document\n  Array\n    Number \"1\"\n"
                      "Array\n  Number \"1\"\n"
                      "Document\n  Items \"1\"\n");
}

TEST_CASE("random shapes give what shaping the whole tree does") {
    std::size_t compared = 0;
    const std::uint32_t count = case_count(300);
    for (std::uint32_t number = 0; number < count; ++number) {
        RandomGrammars random(seed() * 1'000'000 + number);
        const std::string text = random.grammar();
        CompileOptions shape{.collapse = number % 3 != 0};
        const compiler::ir::Grammar grammar = compiler::load("", text, {}).grammar;
        std::mt19937 coin(number);
        for (const compiler::ir::Rule& rule : grammar.rules)
            compiler::ir::walk(rule.body, [&](const compiler::ir::Expr& expr) {
                const auto type = expr->levels.empty() ? expr->type : expr->levels[0].type;
                if (type && number % 5 != 0 && coin() % 6 == 0)
                    shape.keep.push_back(type->name);
            });
        const bool recover = number % 2 == 0;
        const bool trivia = number % 7 < 2;
        CAPTURE(number, text, shape.keep, shape.collapse, recover, trivia);
        Parser whole(compile(text), {.trivia = trivia, .recover = recover});
        Parser shaped(compile(text, shape),
                      {.trivia = trivia,
                       .recover = recover,
                       .engine = number % 4 < 2 ? Engine::native : Engine::interpreter});
        const workbench::ShapedChildren foreseen =
            workbench::count_shaped_children(compiler::load("", text, shape).grammar);
        for (int round = 0; round < 12; ++round) {
            const std::string input = random.input(grammar);
            CAPTURE(input);
            const TreeResult wanted = whole.parse_tree(input), got = shaped.parse_tree(input);
            REQUIRE(got.status == wanted.status);
            REQUIRE(!got.root == !wanted.root);
            if (wanted.root && ++compared > 0)
                REQUIRE(shaped_text(got.root) == shaped_text(wanted.root, shape));
            if (got && !trivia && (shape.collapse || !shape.keep.empty()))
                check_foreseen(got.root, foreseen.of_root, foreseen);
        }
    }
    CHECK(compared > count * std::size_t{4});
}

TEST_CASE("a shape does not move the matches of a search") {
    Searcher searcher(compile(sums, {.syntax = Syntax::ohm, .keep = {"number"}}));
    std::vector<std::size_t> starts;
    CHECK(searcher.search("x  (1) y (2)", [&](const ScanMatch& match) {
        starts.push_back(match.pos);
        return true;
    }));
    CHECK(starts == std::vector<std::size_t>{3, 9});
}

TEST_CASE("a shape applies to the AST of a grammar that only names its children") {
    Parser parser(compile(R"({"start": "S", "cst": {"S": {"p": ["(", {"r": "N"}], "children": {"1": "n"}},
                                                    "N": "/[0-9]/"}})",
                          {.keep = {"N"}}));
    const Value value = parser.parse_value("(7").value;
    REQUIRE(value["children"].size() == 1);
    CHECK(value["children"][0]["raw"].as_string() == "7");
}
