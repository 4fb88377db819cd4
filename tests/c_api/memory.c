/* Makes the library's operator new fail, by way of the linker's --wrap. */
#include "check.h"

void* real_new(size_t size) __asm__("__real__Znwm");
void* failing_new(size_t size) __asm__("__wrap__Znwm");
void throw_bad_alloc(void) __asm__("_ZSt17__throw_bad_allocv");

static size_t allocations_left = SIZE_MAX;

void* failing_new(size_t size) {
    if (allocations_left == 0)
        throw_bad_alloc();
    --allocations_left;
    return real_new(size);
}

static void moves_without_the_index(void) {
    pegvm_parser* parser = parser_of_text("S <- A*  A <- 'a'", "peg");
    CHECK(parse(parser, "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    const pegvm_node root = pegvm_result_root(parser);
    allocations_left = 0;
    CHECK(pegvm_node_child_count(root) == 30);
    CHECK(pegvm_node_pos(pegvm_node_child(root, 20)) == 20 && !pegvm_node_exists(pegvm_node_child(root, 30)));
    CHECK(is_same_node(pegvm_node_parent(pegvm_node_child(root, 0)), root));
    allocations_left = SIZE_MAX;
    pegvm_parser_free(parser);
}

/* Memory runs out ever later, until there is enough. */
static void fails_cleanly(const char* input, int output, int status_with_memory) {
    const char* grammar = "S <- '(' S* ')'";
    const pegvm_compile_option options[] = {{"syntax", "peg"}, {"keep", "S"}};
    int status = PEGVM_MISUSE;
    for (size_t allowed = 0; status != status_with_memory; allowed += 1 + allowed / 100) {
        allocations_left = allowed;
        char* message = NULL;
        pegvm_program* program = pegvm_compile_with(grammar, strlen(grammar), options, 2, &message);
        pegvm_parser* parser = pegvm_parser_new(program);
        status = parse(parser, input, output);
        CHECK(status == status_with_memory || allocations_left == 0);
        CHECK(parser == NULL ? status == PEGVM_MISUSE
                             : status == status_with_memory || status == PEGVM_LIMIT_REACHED);
        allocations_left = SIZE_MAX;
        CHECK(parser == NULL || parse(parser, input, output) == status_with_memory);
        pegvm_parser_free(parser);
        pegvm_program_free(program);
        pegvm_message_free(message);
    }
}

static void streams_without_memory(int split) {
    const char* grammar = "S <- '(' S* ')'";
    const pegvm_compile_option options[] = {{"syntax", "peg"}, {"select", "S"}};
    pegvm_parser* parser = parser_of(pegvm_compile_with(grammar, strlen(grammar), options, 2, NULL));
    int status = PEGVM_MISUSE;
    for (size_t allowed = 0; status != PEGVM_ENDED || allocations_left == 0; allowed += 1 + allowed / 100) {
        allocations_left = allowed;
        if (!pegvm_stream_begin(parser, split) || !pegvm_stream_feed(parser, "(()())", 6))
            continue;
        CHECK(pegvm_stream_finish(parser));
        status = pegvm_stream_next(parser, PEGVM_OUTPUT_AST);
        CHECK(status == PEGVM_MATCHED || (status == PEGVM_LIMIT_REACHED && allocations_left == 0));
        status = pegvm_stream_next(parser, PEGVM_OUTPUT_AST);
    }
    allocations_left = SIZE_MAX;
    pegvm_parser_free(parser);
}

int main(void) {
    for (int split = PEGVM_SPLIT_LINES; split <= PEGVM_SPLIT_SELECT; ++split)
        streams_without_memory(split);
    moves_without_the_index();
    for (int output = PEGVM_OUTPUT_NONE; output <= PEGVM_OUTPUT_TREE; ++output)
        fails_cleanly("(()())", output, PEGVM_MATCHED);
    fails_cleanly("(()", PEGVM_OUTPUT_TREE, PEGVM_REJECTED);
    return 0;
}
