#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <thread>

using namespace pegvm;
using namespace pegvm::test;

namespace {

// Adds the subtree in source order, and checks each way of getting to a child against the others.
void add_in_order(Node node, std::size_t depth, std::vector<std::pair<Node, std::size_t>>& all) {
    all.emplace_back(node, depth);
    const Nodes children = node.children();
    std::size_t index = 0;
    for (const Node child : children) {
        REQUIRE(child == children[index]);
        REQUIRE(child.parent() == node);
        REQUIRE(child.next_sibling() == children[++index]);
        Cursor cursor(node);
        for (bool moved = cursor.goto_first_child(); moved && index < 20 && cursor.node() != child;)
            moved = cursor.goto_next_sibling();
        REQUIRE((cursor.goto_parent() && cursor.node() == node && cursor.depth() == 0));
        add_in_order(child, depth + 1, all);
    }
    REQUIRE(children.size() == index);
    REQUIRE(children.empty() == (index == 0));
}

} // namespace

TEST_CASE("every way through a tree agrees with the others") {
    const std::pair<std::string, std::string> cases[] = {
        {"json.json", "[" + repeated("[1, {\"a\": []}], ", 30) + "2]"},
        {"lua.json", read_source(source_path("grammars/samples/lua.lua")).bytes},
        {"query.ohm", "abcdefghijklm = 1 and not (b in [1, 2] or c < 3)"}};
    for (const auto& [grammar, input] : cases) {
        for (const bool trivia : {false, true}) {
            Parser parser(compile_file(source_path("grammars/" + grammar)), {.trivia = trivia});
            const Node root = parser.parse_tree(input).root;
            REQUIRE(root);
            CHECK((!root.parent() && !root.next_sibling()));
            std::vector<std::pair<Node, std::size_t>> all;
            add_in_order(root, 0, all);
            // A cursor stays within the node that it was made from.
            for (std::size_t first = 0; first < all.size(); first += 1 + first / 8) {
                Cursor cursor(all[first].first);
                std::size_t next = first;
                do
                    REQUIRE(std::pair(cursor.node(), cursor.depth() + all[first].second) == all.at(next++));
                while (cursor.goto_next());
                REQUIRE(cursor.node() == all[next - 1].first);
                REQUIRE((next == all.size() || all[next].second <= all[first].second));
            }
        }
    }
}

TEST_CASE("threads may index one tree together, and a new parse forgets the index") {
    Parser parser(compile_rules(R"("S": {"l": "x"})"));
    for (const std::size_t size : {5000, 300}) {
        const std::string input(size, 'x');
        const Node root = parser.parse_tree(input).root;
        std::size_t found[4] = {};
        {
            std::vector<std::jthread> threads;
            for (std::size_t& count : found)
                threads.emplace_back([&] {
                    for (std::size_t index = 0; index < root.children().size(); ++index)
                        count +=
                            root.children()[index].pos() == index && root.children()[index].parent() == root
                                ? 1
                                : 0;
                });
        }
        CHECK(std::ranges::count(found, size) == 4);
    }
}

TEST_CASE("compact and indented trees are the same JSON") {
    const std::string name = "a \\\"b\\\" " + std::string(60, 'c');
    Parser parser(compile_rules(R"("S": {"l": {"u": [{"t": "/\"+/", "type": ")" + name +
                                R"("}, "é", {"l": "x", "min": 1}]}})"));
    const std::string input = repeated("é\"\"x", 3000) + std::string(70'000, '"');
    const Node root = parser.parse_tree(input).root;
    for (const Positions positions : {Positions::bytes, Positions::utf16, Positions::none}) {
        std::string pretty;
        write_json(
            root, [&](std::string_view piece) { pretty += piece; }, true, positions);
        Parser json(compile_file(source_path("grammars/json.json")));
        CHECK((to_json(json.parse_value(pretty).value) == tree_json(root, positions)));
    }
}

TEST_CASE("the outline of a deep tree gives depths as numbers, and comes in pieces") {
    Parser parser(compile_rules(R"("S": {"u": [{"p": ["[", {"r": "S"}], "type": "Nest"}, "x"]})"));
    const std::string input = repeated("[", 200) + "x";
    std::vector<std::string> pieces;
    write_outline(parser.parse_tree(input).root, [&](std::string_view piece) { pieces.emplace_back(piece); });
    REQUIRE(pieces.size() > 1);
    CHECK_THAT(pieces.back(), Catch::Contains("\n" + repeated("  ", 60) + "[401] Text 200..201 \"x\""));
}
