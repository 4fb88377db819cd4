/* What the tests in C share. They run in the project's root. */
#ifndef PEGVM_TESTS_CHECK_H
#define PEGVM_TESTS_CHECK_H

#include <pegvm/pegvm.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(truth) check((truth) != 0, #truth, __FILE__, __LINE__)
#define CHECK_TEXT(got, wanted) check_text(got, wanted, __FILE__, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void check(int truth, const char* what, const char* file, int line) {
    if (!truth) {
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
        exit(1);
    }
}

static inline void check_text(const char* got, const char* wanted, const char* file, int line) {
    check(got != NULL && strcmp(got, wanted) == 0, got != NULL ? got : "NULL", file, line);
}

/* A copy that ends with NUL, and lasts until the next. */
static inline const char* terminated(const char* text, size_t size) {
    static char copy[256];
    CHECK(text != NULL && size < sizeof copy);
    memcpy(copy, text, size);
    copy[size] = '\0';
    return copy;
}

static inline const char* type_of(pegvm_node node) {
    size_t size = 0;
    const char* type = pegvm_node_type(node, &size);
    return terminated(type, size);
}

static inline int is_same_node(pegvm_node one, pegvm_node other) {
    return memcmp(&one, &other, sizeof one) == 0;
}

/* Takes the program over. */
static inline pegvm_parser* parser_of(pegvm_program* program) {
    pegvm_parser* parser = pegvm_parser_new(program);
    CHECK(parser != NULL);
    pegvm_program_free(program);
    return parser;
}

static inline pegvm_parser* parser_of_file(const char* path) {
    return parser_of(pegvm_compile_file(path, NULL, NULL));
}

static inline pegvm_parser* parser_of_text(const char* grammar, const char* syntax) {
    return parser_of(pegvm_compile(grammar, strlen(grammar), syntax, NULL, NULL));
}

static inline int parse(pegvm_parser* parser, const char* input, int output) {
    return pegvm_parse(parser, input, strlen(input), output);
}

#endif
