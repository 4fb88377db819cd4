#include <pegvm/pegvm.h>

#include <stdio.h>
#include <string.h>

int main(void) {
    const char* grammar = "G { S = digit+ }";
    char* message = NULL;
    if (pegvm_compile("G {", 3, "ohm", NULL, &message) != NULL || strncmp(message, "1:4: ", 5) != 0)
        return 1;
    pegvm_message_free(message);

    pegvm_program* program = pegvm_compile(grammar, strlen(grammar), "ohm", "digit", NULL);
    pegvm_parser* parser = pegvm_parser_new(program);
    pegvm_program_free(program);
    size_t column = 0;
    if (pegvm_parse(parser, "7x", 2, PEGVM_OUTPUT_NONE) != PEGVM_REJECTED || pegvm_error_count(parser) != 1 ||
        pegvm_error(parser, 0, NULL, NULL, &column) == NULL || column != 2)
        return 2;
    if (pegvm_parse(parser, NULL, 1, PEGVM_OUTPUT_AST) != PEGVM_MISUSE || pegvm_parser_set(parser, 99, 0))
        return 3;
    pegvm_parser_set(parser, PEGVM_OPTION_PREFIX, 1);
    pegvm_parser_set(parser, PEGVM_OPTION_POSITIONS, 2);
    pegvm_cancel(parser);
    if (pegvm_parse(parser, "7x", 2, PEGVM_OUTPUT_CST) != PEGVM_CANCELLED ||
        pegvm_parse(parser, "7x", 2, PEGVM_OUTPUT_CST) != PEGVM_MATCHED)
        return 4;
    printf("%zu %s\n", pegvm_result_length(parser), pegvm_result_json(parser, NULL));
    pegvm_parser_free(parser);
    return 0;
}
