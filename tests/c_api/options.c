#include "check.h"

/* The options as two arguments. */
#define OPTIONS(...) (pegvm_compile_option[]){__VA_ARGS__}, COUNT(((pegvm_compile_option[]){__VA_ARGS__}))

static pegvm_program* compile(const char* grammar, const pegvm_compile_option* options, size_t count) {
    return pegvm_compile_with(grammar, strlen(grammar), options, count, NULL);
}

/* Frees the program. */
static const char* ast_of(pegvm_program* program, const char* input) {
    pegvm_parser* parser = parser_of(program);
    pegvm_parser_set(parser, PEGVM_OPTION_POSITIONS, 2);
    CHECK(parse(parser, input, PEGVM_OUTPUT_AST) == PEGVM_MATCHED);
    size_t size = 0;
    const char* json = pegvm_result_json(parser, &size);
    json = terminated(json, size);
    pegvm_parser_free(parser);
    return json;
}

static const char* refusal(const pegvm_compile_option* options, size_t count) {
    char* message = NULL;
    CHECK(pegvm_compile_file_with("grammars/query.ohm", options, count, &message) == NULL && message != NULL);
    const char* copy = terminated(message, strlen(message));
    pegvm_message_free(message);
    return copy;
}

static void shapes_trees(void) {
    const char* grammar = "G { S = item+  item = word | number  word = letter+  number = digit+ }";
    CHECK_TEXT(
        ast_of(compile(grammar, OPTIONS({"syntax", "ohm"}, {"keep", "word"}, {"keep", "num*"})), "ab 1"),
        "{\"type\":\"S\",\"children\":[{\"type\":\"word\",\"raw\":\"ab\"},{\"type\":\"number\",\"raw\":\"1\"}"
        "]}");
    CHECK_TEXT(ast_of(compile(grammar, OPTIONS({"syntax", "ohm"}, {"keep", "item"}, {"keep", "word"},
                                               {"collapse", "true"}, {"start", NULL})),
                      "ab"),
               "{\"type\":\"S\",\"children\":[{\"type\":\"word\",\"raw\":\"ab\"}]}");
}

static void takes_other_files(void) {
    CHECK_TEXT(ast_of(pegvm_compile_file_with("grammars/query.ohm",
                                              OPTIONS({"ast", "grammars/query.ast.json"}), NULL),
                      "a < 2"),
               "{\"field\":\"a\",\"test\":\"<\",\"value\":2}");
    CHECK_TEXT(
        ast_of(compile("G <: Query { Price = number }",
                       OPTIONS({"syntax", "ohm"}, {"include", "grammars/query.ohm"}, {"start", "number"},
                               {"ast_text", "{\"number\": [\"num\", [\"$\", \"/raw\"]]}"})),
               "12"),
        "12");
    CHECK_TEXT(ast_of(compile("B <: A { x += \"b\" }  C { x = \"c\" }",
                              OPTIONS({"syntax", "ohm"}, {"include_text", "A { x = \"a\" }"},
                                      {"grammar", "B"}, {"keep", "x"})),
                      "a"),
               "{\"type\":\"x\",\"raw\":\"a\"}");
}

static void takes_a_dialect(void) {
    const char* grammar = "{\"start\": \"S\", \"cst\": {\"S\": {\"u\": [\"a\", \"b\"]}}}";
    char standard[256];
    strcpy(standard, ast_of(compile(grammar, NULL, 0), "a"));
    CHECK_TEXT(ast_of(compile(grammar, OPTIONS({"dialect", "standard"})), "a"), standard);
    CHECK(strcmp(ast_of(compile(grammar, OPTIONS({"dialect", "jit-parser"})), "a"), standard) != 0);
}

static void takes_an_encoding(void) {
    pegvm_program* program = compile("S <- .*", OPTIONS({"syntax", "peg"}, {"encoding", "bytes"}));
    CHECK(pegvm_program_input_is_bytes(program) == 1 && pegvm_program_input_is_bytes(NULL) == 0);
    pegvm_parser* parser = parser_of(program);
    CHECK(pegvm_parse(parser, "\xFF\0", 2, PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    size_t size = 0;
    CHECK(memcmp(pegvm_node_raw(pegvm_result_root(parser), &size), "\xFF\0", 2) == 0 && size == 2);
    pegvm_parser_free(parser);

    program =
        compile("G { s = \"\xE9\" }", OPTIONS({"syntax", "ohm"}, {"encoding", "latin1"}, {"keep", "s"}));
    CHECK(pegvm_program_input_is_bytes(program) == 0);
    CHECK_TEXT(ast_of(program, "\xC3\xA9"), "{\"type\":\"s\",\"raw\":\"\xC3\xA9\"}");
}

static void counts_positions_in_each_unit(void) {
    pegvm_parser* parser = parser_of_text("S <- .*", "peg");
    const uint64_t ends[] = {4, 2, 0, 1};
    for (size_t unit = 0; unit < COUNT(ends); ++unit) {
        CHECK(pegvm_parser_set(parser, PEGVM_OPTION_POSITIONS, unit));
        CHECK(parse(parser, "\xF0\x9F\x98\x80", PEGVM_OUTPUT_VALUE) == PEGVM_MATCHED);
        CHECK(pegvm_value_uint64(pegvm_value_find(pegvm_result_value(parser), "end", 3)) == ends[unit]);
    }
    CHECK(!pegvm_parser_set(parser, PEGVM_OPTION_POSITIONS, COUNT(ends)));
    pegvm_parser_free(parser);
}

static void says_what_is_wrong(void) {
    CHECK(strstr(refusal(OPTIONS({"strat", "x"})),
                 "there is no compile option \"strat\"; it must be \"syntax\", "));
    CHECK(strstr(refusal(OPTIONS({NULL, NULL})), "there is no compile option \"\""));
    CHECK_TEXT(refusal(NULL, 1), "the compile options are NULL, and their count is not 0");
    CHECK_TEXT(refusal(OPTIONS({"collapse", "yes"})),
               "the option \"collapse\" must be \"false\" or \"true\", not \"yes\"");
    CHECK(strstr(refusal(OPTIONS({"dialect", "x"})), "must be \"standard\" or \"jit-parser\""));
    CHECK(strstr(refusal(OPTIONS({"syntax", "yacc"})), "the syntax must be \"json\", "));
    CHECK(strstr(refusal(OPTIONS({"encoding", "byts"})), "byts"));
    CHECK(strstr(refusal(OPTIONS({"ast", "missing.json"})), "cannot read missing.json"));
    CHECK(strstr(refusal(OPTIONS({"ast_text", "{"})), "(ast_text):1:"));
    CHECK(strstr(refusal(OPTIONS({"keep", "nothing"})), "nothing"));
    CHECK(pegvm_compile_with(NULL, 5, NULL, 0, NULL) == NULL &&
          pegvm_compile_file_with(NULL, NULL, 0, NULL) == NULL);
}

int main(void) {
    shapes_trees();
    takes_other_files();
    takes_a_dialect();
    takes_an_encoding();
    counts_positions_in_each_unit();
    says_what_is_wrong();
    return 0;
}
