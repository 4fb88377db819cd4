#include "check.h"

static void gives_what_was_expected(pegvm_parser* parser) {
    CHECK(parse(parser, "[1\n 2]", PEGVM_OUTPUT_NONE) == PEGVM_REJECTED);
    size_t offset = 0, line = 0, column = 0;
    CHECK_TEXT(pegvm_error(parser, 0, &offset, &line, &column), "expected \",\" or \"]\", found \"2\"");
    CHECK(offset == 4 && line == 2 && column == 2);
    CHECK(pegvm_expected_count(parser, 0) == 2);
    CHECK_TEXT(pegvm_expected(parser, 0, 0), "\",\"");
    CHECK_TEXT(pegvm_expected(parser, 0, 1), "\"]\"");
    CHECK(pegvm_expected(parser, 0, 2) == NULL);
    CHECK(pegvm_expected_count(parser, 1) == 0 && pegvm_expected(parser, 1, 0) == NULL);
    CHECK(pegvm_expected_count(NULL, 0) == 0 && pegvm_expected(NULL, 0, 0) == NULL);
}

static void gives_notes(pegvm_parser* parser) {
    CHECK(parse(parser, " [1,\n2", PEGVM_OUTPUT_TREE) == PEGVM_REJECTED);
    size_t offset = 0;
    CHECK(pegvm_note_count(parser, 0) == 1 && pegvm_note(parser, 0, 0, &offset, NULL, NULL) != NULL);
    CHECK(offset == 1 && pegvm_note(parser, 0, 1, NULL, NULL, NULL) == NULL);
}

static void recovers(pegvm_parser* parser) {
    const char* input = "[1, ?, 3, {\"a\" 4}]";
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_RECOVER, 1));
    CHECK(parse(parser, input, PEGVM_OUTPUT_TREE) == PEGVM_REJECTED && pegvm_error_count(parser) == 2);
    CHECK_TEXT(pegvm_expected(parser, 0, 0), "a value");
    CHECK_TEXT(pegvm_expected(parser, 1, 0), "\":\"");
    CHECK(pegvm_node_end(pegvm_result_root(parser)) == strlen(input));
    CHECK(parse(parser, "[1, ?, 3]", PEGVM_OUTPUT_VALUE) == PEGVM_REJECTED);
    const pegvm_value* array = pegvm_result_value(parser);
    size_t size = 0;
    const char* type = pegvm_value_string(pegvm_value_find(pegvm_value_at(array, 1), "type", 4), &size);
    CHECK_TEXT(terminated(type, size), "Error");
    CHECK(pegvm_value_int64(pegvm_value_at(array, 2)) == 3);
}

static int kind_under_limit(int option, uint64_t limit) {
    static char input[20001];
    memset(input, '[', sizeof input - 1);
    pegvm_parser* parser = parser_of_file("grammars/json.json");
    CHECK(pegvm_parser_set(parser, option, limit));
    CHECK(parse(parser, input, PEGVM_OUTPUT_TREE) == PEGVM_LIMIT_REACHED);
    const int kind = pegvm_error_kind(parser, 0);
    pegvm_parser_free(parser);
    return kind;
}

static void tells_kinds_apart(pegvm_parser* parser) {
    CHECK(parse(parser, "?", PEGVM_OUTPUT_NONE) == PEGVM_REJECTED &&
          pegvm_error_kind(parser, 0) == PEGVM_ERROR_SYNTAX);
    CHECK(pegvm_error_kind(parser, 1) == PEGVM_ERROR_NONE && pegvm_error_kind(NULL, 0) == PEGVM_ERROR_NONE);
    CHECK(parse(parser, "\xFF", PEGVM_OUTPUT_NONE) == PEGVM_REJECTED);
    CHECK(pegvm_error_kind(parser, 0) == PEGVM_ERROR_ENCODING && pegvm_expected_count(parser, 0) == 0);
    pegvm_cancel(parser);
    CHECK(parse(parser, "1", PEGVM_OUTPUT_VALUE) == PEGVM_CANCELLED);
    CHECK(pegvm_error_kind(parser, 0) == PEGVM_ERROR_CANCELLED);
    CHECK(kind_under_limit(PEGVM_OPTION_MAX_DEPTH, 10) == PEGVM_ERROR_DEPTH_LIMIT);
    CHECK(kind_under_limit(PEGVM_OPTION_MAX_STEPS, 10) == PEGVM_ERROR_STEP_LIMIT);
    CHECK(kind_under_limit(PEGVM_OPTION_MAX_MEMORY, 1000) == PEGVM_ERROR_MEMORY_LIMIT);

    pegvm_parser* calculator = parser_of_file("grammars/calculator.json");
    CHECK(parse(calculator, "1 / 0", PEGVM_OUTPUT_VALUE) == PEGVM_REJECTED);
    CHECK(pegvm_error_kind(calculator, 0) == PEGVM_ERROR_EXPRESSION);
    pegvm_parser_free(calculator);
}

static void refuses_misuse(pegvm_parser* parser) {
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_ENGINE, 1));
    CHECK(!pegvm_parser_set(parser, PEGVM_OPTION_ENGINE, 3));
    CHECK(!pegvm_parser_set(parser, -1, 0) && !pegvm_parser_set(NULL, PEGVM_OPTION_PREFIX, 1));
    CHECK(parse(parser, "?", PEGVM_OUTPUT_NONE) == PEGVM_REJECTED);
    CHECK(pegvm_parse(parser, NULL, 1, PEGVM_OUTPUT_NONE) == PEGVM_MISUSE);
    CHECK(pegvm_error(parser, 0, NULL, NULL, NULL) == NULL);

    char* message = NULL;
    CHECK(pegvm_load(NULL, 5, &message) == NULL);
    CHECK_TEXT(message, "this is not a precompiled grammar; \"pegvm compile\" makes one");
    pegvm_message_free(message);
}

int main(void) {
    pegvm_parser* parser = parser_of_file("grammars/json.json");
    gives_what_was_expected(parser);
    gives_notes(parser);
    tells_kinds_apart(parser);
    recovers(parser);
    refuses_misuse(parser);
    pegvm_parser_free(parser);
    return 0;
}
