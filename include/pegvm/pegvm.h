/* The C API. No exception crosses it. All text is UTF-8, but for the input of a grammar over bytes.
 * Any handle may be NULL, and so may any pointer that receives a result. Later releases may add to any enum.
 */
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

/* One of pegvm::CompileOptions. A NULL value leaves the option out, and an unknown name is a failure.
 *
 *   "syntax", "start", "grammar", "encoding", "select"
 *   "dialect"                    "standard" or "jit-parser"
 *   "ast", "ast_text"            the path of a file of AST expressions, or its text
 *   "include", "include_text"    the path of a file of supergrammars, or its text; may be repeated
 *   "keep"                       one type of node, or a pattern; may be repeated
 *   "collapse"                   "true" or "false"
 */
typedef struct pegvm_compile_option {
    const char* name;
    const char* value;
} pegvm_compile_option;

/* As pegvm_compile and pegvm_compile_file, with `count` options. Both take a precompiled grammar too. */
pegvm_program* pegvm_compile_with(const char* grammar, size_t size, const pegvm_compile_option* options,
                                  size_t count, char** message);
pegvm_program* pegvm_compile_file_with(const char* path, const pegvm_compile_option* options, size_t count,
                                       char** message);

/* 1 if each byte of an input is a character, and 0 if inputs are UTF-8. */
int pegvm_program_input_is_bytes(const pegvm_program* program);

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
    PEGVM_OPTION_POSITIONS, /* 0 bytes, 1 UTF-16, 2 none, 3 code points */
    PEGVM_OPTION_ENGINE,    /* 0 automatic, 1 interpreter, 2 native */
    PEGVM_OPTION_MAX_DEPTH,
    PEGVM_OPTION_MAX_STEPS,
    PEGVM_OPTION_MAX_MEMORY,
    PEGVM_OPTION_EXPLAIN

};
/* Gives 0 for an unknown option or value, and otherwise 1. */
int pegvm_parser_set(pegvm_parser* parser, int option, uint64_t value);

enum pegvm_output {
    PEGVM_OUTPUT_NONE,
    PEGVM_OUTPUT_AST,   /* for pegvm_result_json */
    PEGVM_OUTPUT_CST,   /* for pegvm_result_json */
    PEGVM_OUTPUT_VALUE, /* the AST, for pegvm_result_value */
    PEGVM_OUTPUT_TREE   /* the CST, for pegvm_result_root */
};
/* The first four are the command's exit statuses. */
enum pegvm_status {
    PEGVM_MATCHED,
    PEGVM_REJECTED,
    PEGVM_MISUSE,
    PEGVM_LIMIT_REACHED,
    PEGVM_CANCELLED,
    PEGVM_NEEDS_MORE, /* only from pegvm_stream_next */
    PEGVM_ENDED       /* likewise */
};

/* Gives a pegvm_status. The input need not end with NUL. Values and nodes point into it, so it must stay as
 * it is while they are read; for the other outputs it need not outlive the call.
 */
int pegvm_parse(pegvm_parser* parser, const char* input, size_t size, int output);
/* Gives a pegvm_status and no errors, which is the fastest way to check an input. */
int pegvm_matches(pegvm_parser* parser, const char* input, size_t size);
/* Stops the parse that is running, or else the next. Any thread may call it. */
void pegvm_cancel(pegvm_parser* parser);

/* A stream, whose bytes come in pieces that may end anywhere. These are pegvm::Split. */
enum pegvm_split { PEGVM_SPLIT_LINES, PEGVM_SPLIT_EACH, PEGVM_SPLIT_SELECT };

/* These three give 1, or else 0 and leave the stream as it was: if memory has run out, or as each says.
 *
 * Begins a stream in place of any other, with the options that the parser has now. Refuses an unknown split,
 * and PEGVM_OPTION_RECOVER with any but PEGVM_SPLIT_LINES.
 */
int pegvm_stream_begin(pegvm_parser* parser, int split);
/* Copies the bytes. Refuses if no stream is begun, if it is finished, or if over 4 GiB would be waiting. */
int pegvm_stream_feed(pegvm_parser* parser, const char* bytes, size_t size);
/* Says that no more bytes will come. Refuses if no stream is begun. */
int pegvm_stream_finish(pegvm_parser* parser);
/* Parses the next record or selected match, and gives a pegvm_status. If there is none, that is
 * PEGVM_NEEDS_MORE before pegvm_stream_finish, and PEGVM_ENDED after it.
 */
int pegvm_stream_next(pegvm_parser* parser, int output);

/* What follows describes the latest parse, and lasts until the next, or any call of pegvm_stream_... */

/* The text of the record or selected match, which does not end with NUL, and where it starts in the stream.
 * The offsets of its nodes count from there. NULL and 0 unless pegvm_stream_next gave a result.
 */
const char* pegvm_record_text(const pegvm_parser* parser, size_t* size);
size_t pegvm_record_offset(const pegvm_parser* parser);
/* Lines are counted on demand, so only one thread at a time may ask. */
size_t pegvm_record_line(pegvm_parser* parser);

/* The bytes matched. */
size_t pegvm_result_length(const pegvm_parser* parser);
/* The output as JSON that ends with NUL, or NULL if there is none. `size` may be NULL. */
const char* pegvm_result_json(const pegvm_parser* parser, size_t* size);

size_t pegvm_error_count(const pegvm_parser* parser);
/* The error's message, or NULL if there is no such error. Each of the pointers may be NULL. */
const char* pegvm_error(const pegvm_parser* parser, size_t index, size_t* offset, size_t* line,
                        size_t* column);
enum pegvm_error_kinds {
    PEGVM_ERROR_NONE, /* there is no such error */
    PEGVM_ERROR_SYNTAX,
    PEGVM_ERROR_ENCODING,
    PEGVM_ERROR_EXPRESSION,
    PEGVM_ERROR_GRAMMAR,
    PEGVM_ERROR_DEPTH_LIMIT,
    PEGVM_ERROR_STEP_LIMIT,
    PEGVM_ERROR_MEMORY_LIMIT,
    PEGVM_ERROR_SIZE_LIMIT,
    PEGVM_ERROR_CANCELLED
};
int pegvm_error_kind(const pegvm_parser* parser, size_t error);
/* What could have come at the error, sorted: quoted literals, rule names and descriptions. NULL past the
 * last. */
size_t pegvm_expected_count(const pegvm_parser* parser, size_t error);
const char* pegvm_expected(const pegvm_parser* parser, size_t error, size_t index);
/* An error's notes, which point at other places. They are given as pegvm_error gives an error. */
size_t pegvm_note_count(const pegvm_parser* parser, size_t error);
const char* pegvm_note(const pegvm_parser* parser, size_t error, size_t index, size_t* offset, size_t* line,
                       size_t* column);

/* Nodes and values are views, which need no freeing, and which threads may read together. Their texts do NOT
 * end with NUL: `size` gets the length. A question that has no answer gives NULL, 0 or no node.
 */

/* A node of the CST. All zeros is no node, and two are the same node if their bytes are equal. */
typedef struct pegvm_node {
    const void* opaque[2];
} pegvm_node;

/* After PEGVM_OUTPUT_TREE. A rejected input has a tree only if it was recovered from. */
pegvm_node pegvm_result_root(const pegvm_parser* parser);

int pegvm_node_exists(pegvm_node node);
/* A terminal has no children. Other nodes may happen to have none. */
int pegvm_node_is_terminal(pegvm_node node);
int pegvm_node_is_trivia(pegvm_node node);
const char* pegvm_node_type(pegvm_node node, size_t* size);
/* Byte offsets into the input, after any byte-order mark, whatever PEGVM_OPTION_POSITIONS is. */
size_t pegvm_node_pos(pegvm_node node);
size_t pegvm_node_end(pegvm_node node);
/* The input from pos to end. */
const char* pegvm_node_raw(pegvm_node node, size_t* size);
size_t pegvm_node_child_count(pegvm_node node);
pegvm_node pegvm_node_child(pegvm_node node, size_t index);
pegvm_node pegvm_node_next_sibling(pegvm_node node);
pegvm_node pegvm_node_parent(pegvm_node node);
/* What the grammar calls it as its parent's child, which may be empty. */
const char* pegvm_node_label(pegvm_node node, size_t* size);
/* The first child with this label, or else the first of this type. */
pegvm_node pegvm_node_named_child(pegvm_node node, const char* name, size_t size);
/* An id stands for a type or a label in any grammar, and is quicker to compare. */
uint64_t pegvm_name_id(const char* name, size_t size);
uint64_t pegvm_node_type_id(pegvm_node node);
uint64_t pegvm_node_label_id(pegvm_node node);
pegvm_node pegvm_node_child_by_id(pegvm_node node, uint64_t id);

/* A JSON value in the AST. */
typedef struct pegvm_value pegvm_value;

/* After PEGVM_OUTPUT_VALUE. A rejected input has a value only if it was recovered from. */
const pegvm_value* pegvm_result_value(const pegvm_parser* parser);

enum pegvm_value_kinds {
    PEGVM_VALUE_NONE, /* the pointer is NULL */
    PEGVM_VALUE_NULL,
    PEGVM_VALUE_BOOL,
    PEGVM_VALUE_INT64,
    PEGVM_VALUE_UINT64, /* only for integers above INT64_MAX */
    PEGVM_VALUE_DOUBLE, /* finite */
    PEGVM_VALUE_STRING,
    PEGVM_VALUE_ARRAY,
    PEGVM_VALUE_OBJECT
};
int pegvm_value_kind(const pegvm_value* value);
int pegvm_value_bool(const pegvm_value* value);
int64_t pegvm_value_int64(const pegvm_value* value);
/* Any integer that is not negative. */
uint64_t pegvm_value_uint64(const pegvm_value* value);
/* Any number, rounded if need be. */
double pegvm_value_double(const pegvm_value* value);
const char* pegvm_value_string(const pegvm_value* value, size_t* size);
/* The items of an array, or the members of an object, which are in the order in which they were made. */
size_t pegvm_value_count(const pegvm_value* value);
/* An array's item, or the value of an object's member. */
const pegvm_value* pegvm_value_at(const pegvm_value* value, size_t index);
/* The key of an object's member. No key is repeated. */
const char* pegvm_value_key(const pegvm_value* value, size_t index, size_t* size);
/* Searches an object's members one by one. */
const pegvm_value* pegvm_value_find(const pegvm_value* value, const char* key, size_t size);

#ifdef __cplusplus
}
#endif

#endif
