#include "check.h"

/* The canonical AST is the same tree, made another way. */
static void check_against(pegvm_node node, const pegvm_value* twin, const char* text) {
    size_t size = 0;
    const char* type = pegvm_value_string(pegvm_value_find(twin, "type", 4), &size);
    CHECK(strlen(type_of(node)) == size && memcmp(type_of(node), type, size) == 0);
    CHECK(pegvm_node_pos(node) == pegvm_value_uint64(pegvm_value_find(twin, "pos", 3)));
    CHECK(pegvm_node_end(node) == pegvm_value_uint64(pegvm_value_find(twin, "end", 3)));
    CHECK(pegvm_node_raw(node, &size) == text + pegvm_node_pos(node));
    CHECK(size == pegvm_node_end(node) - pegvm_node_pos(node));
    const pegvm_value* children = pegvm_value_find(twin, "children", 8);
    CHECK(pegvm_node_is_terminal(node) == (children == NULL));
    const size_t count = pegvm_node_child_count(node);
    CHECK(count == pegvm_value_count(children));
    for (size_t index = 0; index < count; ++index) {
        const pegvm_node child = pegvm_node_child(node, index);
        CHECK(is_same_node(pegvm_node_parent(child), node));
        CHECK(is_same_node(pegvm_node_next_sibling(child), pegvm_node_child(node, index + 1)));
        check_against(child, pegvm_value_at(children, index), text);
    }
    CHECK(!pegvm_node_exists(pegvm_node_child(node, count)) &&
          !pegvm_node_exists(pegvm_node_child(node, SIZE_MAX)));
}

static void walks_the_whole_tree(void) {
    const char* input = "\xEF\xBB\xBFnot a in [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, \"\xC3\xA9\"] or b.c < 2";
    pegvm_parser* trees = parser_of_file("grammars/query.ohm");
    pegvm_parser* values = parser_of_file("grammars/query.ohm");
    CHECK(parse(trees, input, PEGVM_OUTPUT_TREE) == PEGVM_MATCHED && pegvm_result_json(trees, NULL) == NULL);
    CHECK(parse(values, input, PEGVM_OUTPUT_VALUE) == PEGVM_MATCHED);
    const pegvm_node root = pegvm_result_root(trees);
    CHECK_TEXT(type_of(root), "Either");
    CHECK(!pegvm_node_exists(pegvm_node_parent(root)) && !pegvm_node_exists(pegvm_node_next_sibling(root)));
    check_against(root, pegvm_result_value(values), input + 3);

    CHECK(parse(trees, "a = 1", PEGVM_OUTPUT_CST) == PEGVM_MATCHED &&
          !pegvm_node_exists(pegvm_result_root(trees)));
    CHECK(parse(trees, "a =", PEGVM_OUTPUT_TREE) == PEGVM_REJECTED &&
          !pegvm_node_exists(pegvm_result_root(trees)));
    pegvm_parser_free(trees);
    pegvm_parser_free(values);
}

static pegvm_node next_in_source_order(pegvm_node node) {
    pegvm_node next = pegvm_node_child(node, 0);
    for (; !pegvm_node_exists(next) && pegvm_node_exists(node); node = pegvm_node_parent(node))
        next = pegvm_node_next_sibling(node);
    return next;
}

static void walks_any_depth(void) {
    enum { depth = 100000 };
    static char input[2 * depth + 1];
    memset(input, '[', depth);
    memset(input + depth, ']', depth);
    pegvm_parser* parser = parser_of_file("grammars/json.json");
    CHECK(parse(parser, input, PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    size_t arrays = 0;
    for (pegvm_node node = pegvm_result_root(parser); pegvm_node_exists(node);
         node = next_in_source_order(node))
        arrays += strcmp(type_of(node), "Array") == 0;
    CHECK(arrays == depth);
    pegvm_parser_free(parser);
}

static void tells_trivia(void) {
    pegvm_parser* parser = parser_of_text("G { S = \"a\" \"b\" }", "ohm");
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_TRIVIA, 1));
    CHECK(parse(parser, "a b", PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    const pegvm_node root = pegvm_result_root(parser);
    CHECK(pegvm_node_child_count(root) == 3);
    for (size_t index = 0; index < 3; ++index)
        CHECK(pegvm_node_is_trivia(pegvm_node_child(root, index)) == (index == 1));
    pegvm_parser_free(parser);
}

static void tells_empty_text_from_none(void) {
    pegvm_parser* parser = parser_of_text("S <- 'a'*", "peg");
    CHECK(pegvm_parse(parser, NULL, 0, PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    size_t size = 9;
    CHECK(pegvm_node_raw(pegvm_result_root(parser), &size) != NULL && size == 0);
    pegvm_parser_free(parser);
}

static void no_node_has_nothing(void) {
    const pegvm_node none = {{NULL, NULL}};
    size_t size = 9;
    CHECK(is_same_node(pegvm_result_root(NULL), none));
    CHECK(!pegvm_node_exists(none) && !pegvm_node_is_terminal(none) && !pegvm_node_is_trivia(none));
    CHECK(pegvm_node_type(none, &size) == NULL && size == 0 && pegvm_node_raw(none, NULL) == NULL);
    CHECK(pegvm_node_pos(none) == 0 && pegvm_node_end(none) == 0 && pegvm_node_child_count(none) == 0);
    CHECK(is_same_node(pegvm_node_child(none, 0), none) && is_same_node(pegvm_node_child(none, 99), none));
    CHECK(is_same_node(pegvm_node_parent(none), none) && is_same_node(pegvm_node_next_sibling(none), none));
}

static void finds_children_by_name(void) {
    pegvm_parser* parser = parser_of_text("s = { n ~ #last = n } n = { ASCII_DIGIT }", "pest");
    CHECK(pegvm_matches(parser, "12", 2) == PEGVM_MATCHED && pegvm_matches(parser, "1", 1) == PEGVM_REJECTED);
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_EXPLAIN, 0) &&
          parse(parser, "1", PEGVM_OUTPUT_TREE) == PEGVM_REJECTED && pegvm_error_count(parser) == 0);
    CHECK(parse(parser, "12", PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    const pegvm_node root = pegvm_result_root(parser), last = pegvm_node_named_child(root, "last", 4);
    size_t size = 0;
    const char* label = pegvm_node_label(last, &size);
    CHECK_TEXT(terminated(label, size), "last");
    CHECK(pegvm_node_pos(last) == 1 && pegvm_node_label_id(last) == pegvm_name_id("last", 4));
    CHECK(is_same_node(pegvm_node_child_by_id(root, pegvm_node_type_id(last)), pegvm_node_child(root, 0)));
    CHECK(!pegvm_node_exists(pegvm_node_named_child(root, "none", 4)));
    pegvm_parser_free(parser);
}

int main(void) {
    walks_the_whole_tree();
    walks_any_depth();
    tells_trivia();
    finds_children_by_name();
    tells_empty_text_from_none();
    no_node_has_nothing();
    return 0;
}
