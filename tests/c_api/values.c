#include "check.h"

static const pegvm_value* value_of(pegvm_parser* parser, const char* input) {
    CHECK(parse(parser, input, PEGVM_OUTPUT_VALUE) == PEGVM_MATCHED);
    return pegvm_result_value(parser);
}

static void reads_numbers(pegvm_parser* parser) {
    const pegvm_value* value = value_of(parser, "-9223372036854775808");
    CHECK(pegvm_value_kind(value) == PEGVM_VALUE_INT64 && pegvm_value_int64(value) == INT64_MIN);
    CHECK(pegvm_value_uint64(value) == 0);
    value = value_of(parser, "18446744073709551615");
    CHECK(pegvm_value_kind(value) == PEGVM_VALUE_UINT64 && pegvm_value_uint64(value) == UINT64_MAX);
    CHECK(pegvm_value_int64(value) == 0);
    value = value_of(parser, "7");
    CHECK(pegvm_value_int64(value) == 7 && pegvm_value_uint64(value) == 7 && pegvm_value_double(value) == 7);
    value = value_of(parser, "-2.5");
    CHECK(pegvm_value_kind(value) == PEGVM_VALUE_DOUBLE && pegvm_value_double(value) == -2.5);
}

static void reads_strings_in_place(pegvm_parser* parser) {
    const char* input = "[\"a string without escapes\", \"a\\u0000\\u00e9\", \"\"]";
    const pegvm_value* array = value_of(parser, input);
    size_t size = 0;
    CHECK(pegvm_value_string(pegvm_value_at(array, 0), &size) == input + 2 && size == 24);
    CHECK(memcmp(pegvm_value_string(pegvm_value_at(array, 1), &size), "a\0\xC3\xA9", 4) == 0 && size == 4);
    CHECK(pegvm_value_string(pegvm_value_at(array, 2), &size) != NULL && size == 0);
    CHECK(pegvm_value_string(pegvm_value_at(array, 2), NULL) != NULL);
}

static void reads_objects(pegvm_parser* parser) {
    const pegvm_value* object = value_of(parser, "{\"z\": [true, false], \"\": null, \"a\\u0000b\": 1}");
    CHECK(pegvm_value_kind(object) == PEGVM_VALUE_OBJECT && pegvm_value_count(object) == 3);
    size_t size = 0;
    CHECK(*pegvm_value_key(object, 0, &size) == 'z' && size == 1);
    CHECK(pegvm_value_key(object, 1, &size) != NULL && size == 0);
    CHECK(pegvm_value_key(object, 3, &size) == NULL && pegvm_value_at(object, 3) == NULL);
    CHECK(pegvm_value_find(object, "a\0b", 3) == pegvm_value_at(object, 2));
    CHECK(pegvm_value_kind(pegvm_value_find(object, "", 0)) == PEGVM_VALUE_NULL);
    CHECK(pegvm_value_find(object, "a", 1) == NULL && pegvm_value_find(object, NULL, 1) == NULL);
    const pegvm_value* array = pegvm_value_find(object, "z", 1);
    CHECK(pegvm_value_kind(array) == PEGVM_VALUE_ARRAY && pegvm_value_count(array) == 2);
    CHECK(pegvm_value_bool(pegvm_value_at(array, 0)) == 1 && pegvm_value_bool(pegvm_value_at(array, 1)) == 0);
    CHECK(pegvm_value_at(array, 2) == NULL && pegvm_value_at(array, SIZE_MAX) == NULL);
}

static void answers_only_for_its_kind(pegvm_parser* parser) {
    const pegvm_value* all =
        value_of(parser, "[null, true, 1, 9223372036854775808, 1.5, \"k\", [1], {\"k\": 1}]");
    for (int kind = PEGVM_VALUE_NONE; kind <= PEGVM_VALUE_OBJECT; ++kind) {
        const pegvm_value* value = kind == PEGVM_VALUE_NONE ? NULL : pegvm_value_at(all, kind - 1);
        const int is_container = kind >= PEGVM_VALUE_ARRAY;
        size_t size = 9;
        CHECK(pegvm_value_kind(value) == kind);
        CHECK(pegvm_value_bool(value) == (kind == PEGVM_VALUE_BOOL));
        CHECK(pegvm_value_int64(value) == (kind == PEGVM_VALUE_INT64));
        CHECK((pegvm_value_uint64(value) != 0) == (kind == PEGVM_VALUE_INT64 || kind == PEGVM_VALUE_UINT64));
        CHECK((pegvm_value_double(value) != 0) == (kind >= PEGVM_VALUE_INT64 && kind <= PEGVM_VALUE_DOUBLE));
        CHECK((pegvm_value_string(value, &size) != NULL) == (kind == PEGVM_VALUE_STRING));
        CHECK(size == (kind == PEGVM_VALUE_STRING));
        CHECK(pegvm_value_count(value) == (size_t)is_container);
        CHECK((pegvm_value_at(value, 0) != NULL) == is_container);
        CHECK((pegvm_value_key(value, 0, &size) != NULL) == (kind == PEGVM_VALUE_OBJECT));
        CHECK((pegvm_value_find(value, "k", 1) != NULL) == (kind == PEGVM_VALUE_OBJECT));
    }
}

static void gives_only_the_latest_value(pegvm_parser* parser) {
    CHECK(pegvm_value_kind(value_of(parser, "null")) == PEGVM_VALUE_NULL);
    CHECK(pegvm_result_json(parser, NULL) == NULL && !pegvm_node_exists(pegvm_result_root(parser)));
    CHECK(parse(parser, "[1", PEGVM_OUTPUT_VALUE) == PEGVM_REJECTED && pegvm_result_value(parser) == NULL);
    value_of(parser, "1");
    CHECK(parse(parser, "1", PEGVM_OUTPUT_AST) == PEGVM_MATCHED && pegvm_result_value(parser) == NULL);
    value_of(parser, "1");
    CHECK(parse(parser, "1", PEGVM_OUTPUT_TREE + 1) == PEGVM_MISUSE && pegvm_result_value(parser) == NULL);
    CHECK(pegvm_result_value(NULL) == NULL);
}

int main(void) {
    pegvm_parser* parser = parser_of_file("grammars/json.json");
    CHECK(pegvm_result_value(parser) == NULL);
    reads_numbers(parser);
    reads_strings_in_place(parser);
    reads_objects(parser);
    answers_only_for_its_kind(parser);
    gives_only_the_latest_value(parser);
    pegvm_parser_free(parser);
    return 0;
}
