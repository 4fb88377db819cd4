/* The C API. No exception crosses it. All text is UTF-8, but for the input of a grammar over bytes. */
#ifndef PEGVM_H
#define PEGVM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A compiled grammar, which threads may share. */
typedef struct pegvm_program pegvm_program;
/* Scratch memory and the latest result. Use it from one thread at a time. */
typedef struct pegvm_parser pegvm_parser;

/* These three give NULL on failure. If `message` is not NULL, it then gets the reasons, a line for each,
 * which the caller frees with pegvm_message_free; it gets NULL on success, and if memory has run out.
 *
 * `syntax` is "json", "ohm", "parsuna", "pest" or "peg", and NULL means "json". A file's extension gives its
 * syntax. `start` is the entry rule, or NULL for the grammar's own. Only pegvm_load is in the VM's library.
 */
pegvm_program* pegvm_compile(const char* grammar, size_t size, const char* syntax, const char* start,
                             char** message);
pegvm_program* pegvm_compile_file(const char* path, const char* start, char** message);
pegvm_program* pegvm_load(const void* precompiled, size_t size, char** message);

/* The functions that free take NULL too. A program may be freed while its parsers live. */
void pegvm_message_free(char* message);
void pegvm_program_free(pegvm_program* program);

/* NULL if memory has run out. */
pegvm_parser* pegvm_parser_new(const pegvm_program* program);
void pegvm_parser_free(pegvm_parser* parser);

/* Each means what the member of pegvm::ParseOptions does. */
enum pegvm_option {
    PEGVM_OPTION_PREFIX,
    PEGVM_OPTION_TRIVIA,
    PEGVM_OPTION_RECOVER,
    PEGVM_OPTION_POSITIONS, /* 0 bytes, 1 UTF-16, 2 none */
    PEGVM_OPTION_ENGINE,    /* 0 automatic, 1 interpreter, 2 native */
    PEGVM_OPTION_MAX_DEPTH,
    PEGVM_OPTION_MAX_STEPS,
    PEGVM_OPTION_MAX_MEMORY
};
/* Gives 0 for an unknown option or value, and otherwise 1. */
int pegvm_parser_set(pegvm_parser* parser, int option, uint64_t value);

enum pegvm_output { PEGVM_OUTPUT_NONE, PEGVM_OUTPUT_AST, PEGVM_OUTPUT_CST };
/* The first four are the command's exit statuses. */
enum pegvm_status { PEGVM_MATCHED, PEGVM_REJECTED, PEGVM_MISUSE, PEGVM_LIMIT_REACHED, PEGVM_CANCELLED };

/* Gives a pegvm_status. The input need not end with NUL, nor outlive the call. */
int pegvm_parse(pegvm_parser* parser, const char* input, size_t size, int output);
/* Stops the parse that is running, or else the next. Any thread may call it. */
void pegvm_cancel(pegvm_parser* parser);

/* What follows describes the latest parse, and lasts until the next. */

/* The bytes matched. */
size_t pegvm_result_length(const pegvm_parser* parser);
/* The output as JSON that ends with NUL, or NULL if there is none. `size` may be NULL. */
const char* pegvm_result_json(const pegvm_parser* parser, size_t* size);

size_t pegvm_error_count(const pegvm_parser* parser);
/* The error's message, or NULL if there is no such error. Each of the pointers may be NULL. */
const char* pegvm_error(const pegvm_parser* parser, size_t index, size_t* offset, size_t* line,
                        size_t* column);
/* The same for an error's notes, which point at other places. */
size_t pegvm_note_count(const pegvm_parser* parser, size_t error);
const char* pegvm_note(const pegvm_parser* parser, size_t error, size_t index, size_t* offset, size_t* line,
                       size_t* column);

#ifdef __cplusplus
}
#endif

#endif
