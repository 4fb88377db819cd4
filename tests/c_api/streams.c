#include "check.h"

static pegvm_parser* selecting(const char* rule) {
    const pegvm_compile_option option = {"select", rule};
    return parser_of(pegvm_compile_file_with("grammars/json.json", &option, 1, NULL));
}

static int feed(pegvm_parser* parser, const char* bytes) {
    return pegvm_stream_feed(parser, bytes, strlen(bytes));
}

static const char* record_of(const pegvm_parser* parser) {
    size_t size = 0;
    const char* text = pegvm_record_text(parser, &size);
    return terminated(text, size);
}

/* Each result, as its AST or as its error's place, for an input that is fed in pieces of that size. */
static const char* results_of(pegvm_parser* parser, int split, const char* input, size_t piece) {
    static char all[256];
    char* end = all;
    CHECK(pegvm_stream_begin(parser, split));
    for (int status; (status = pegvm_stream_next(parser, PEGVM_OUTPUT_AST)) != PEGVM_ENDED;) {
        const size_t size = strlen(input) < piece ? strlen(input) : piece;
        size_t line = 0, column = 0;
        if (status == PEGVM_NEEDS_MORE) {
            CHECK(size > 0 ? pegvm_stream_feed(parser, input, size) : pegvm_stream_finish(parser));
            input += size;
        } else if (status == PEGVM_MATCHED) {
            end += sprintf(end, "%s ", pegvm_result_json(parser, NULL));
        } else {
            CHECK(status == PEGVM_REJECTED && pegvm_error(parser, 0, NULL, &line, &column));
            end += sprintf(end, "!%zu:%zu ", line, column);
        }
    }
    *end = '\0';
    return all;
}

static void splits_however_it_is_fed(void) {
    pegvm_parser* records = parser_of_file("grammars/json.json");
    pegvm_parser* items = selecting("Items/Value");
    for (size_t piece = 1; piece < 24; ++piece) {
        CHECK_TEXT(results_of(records, PEGVM_SPLIT_LINES, "1\r\n[?]\n\"\xC3\xA9\"", piece),
                   "1 !2:2 \"\xC3\xA9\" ");
        CHECK_TEXT(results_of(records, PEGVM_SPLIT_EACH, "[1,\n2] {} 34", piece), "[1,2] {} 34 ");
        CHECK_TEXT(results_of(items, PEGVM_SPLIT_SELECT, "[10, [2, 3],\n null]", piece), "10 [2,3] null ");
        CHECK_TEXT(results_of(items, PEGVM_SPLIT_SELECT, "[10, 2,\n ?]", piece), "10 2 !2:2 ");
        /* Without a selection, the document is only checked. */
        CHECK_TEXT(results_of(records, PEGVM_SPLIT_SELECT, "[10, 2]", piece), "");
        CHECK_TEXT(results_of(records, PEGVM_SPLIT_SELECT, "[10, 2", piece), "!1:7 ");
    }
    pegvm_parser_free(records);
    pegvm_parser_free(items);
}

static void describes_each_match(void) {
    pegvm_parser* parser = selecting("Number");
    CHECK(pegvm_stream_begin(parser, PEGVM_SPLIT_SELECT) && feed(parser, "[1,\n 23,\n 456, 7"));
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_NONE) == PEGVM_MATCHED && pegvm_result_length(parser) == 1);
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_VALUE) == PEGVM_MATCHED);
    CHECK(pegvm_value_int64(pegvm_result_value(parser)) == 23);
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_TREE) == PEGVM_MATCHED);
    CHECK_TEXT(record_of(parser), "456");
    CHECK(pegvm_record_offset(parser) == 10 && pegvm_record_line(parser) == 3);
    CHECK(pegvm_node_pos(pegvm_result_root(parser)) == 0 && pegvm_node_end(pegvm_result_root(parser)) == 3);

    /* Feeding may move the text, so nothing is left that points into it. */
    CHECK(feed(parser, "8") && !pegvm_node_exists(pegvm_result_root(parser)));
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_CST) == PEGVM_NEEDS_MORE && pegvm_error_count(parser) == 0);
    CHECK(!pegvm_record_text(parser, NULL) && !pegvm_record_line(parser) && !pegvm_result_json(parser, NULL));
    CHECK(parse(parser, "[]", PEGVM_OUTPUT_AST) == PEGVM_MATCHED && pegvm_record_offset(parser) == 0);

    /* The options are those of the stream's beginning. */
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_POSITIONS, 2) && feed(parser, ",") &&
          pegvm_stream_finish(parser));
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_CST) == PEGVM_MATCHED);
    CHECK(strstr(pegvm_result_json(parser, NULL), "\"pos\":15,\"end\":17"));
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_CST) == PEGVM_REJECTED);
    CHECK(pegvm_expected_count(parser, 0) > 0 && pegvm_note_count(parser, 0) == 1);
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_CST) == PEGVM_ENDED);
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_CST) == PEGVM_ENDED);
    pegvm_parser_free(parser);
}

static void is_cancelled_once(void) {
    pegvm_parser* parser = parser_of_file("grammars/json.json");
    pegvm_cancel(parser);
    CHECK(pegvm_stream_begin(parser, PEGVM_SPLIT_LINES) && feed(parser, "1\n2\n"));
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_AST) == PEGVM_CANCELLED);
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_AST) == PEGVM_MATCHED);
    CHECK_TEXT(record_of(parser), "2");
    CHECK(parse(parser, "3", PEGVM_OUTPUT_AST) == PEGVM_MATCHED);
    pegvm_parser_free(parser);
}

static void refuses_misuse(void) {
    CHECK(!pegvm_stream_begin(NULL, PEGVM_SPLIT_LINES) && !feed(NULL, "1") && !pegvm_stream_finish(NULL));
    CHECK(pegvm_stream_next(NULL, PEGVM_OUTPUT_AST) == PEGVM_MISUSE);
    CHECK(!pegvm_record_text(NULL, NULL) && !pegvm_record_offset(NULL) && !pegvm_record_line(NULL));

    pegvm_parser* parser = parser_of_file("grammars/json.json");
    CHECK(!feed(parser, "1") && !pegvm_stream_finish(parser));
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_AST) == PEGVM_MISUSE);
    CHECK(pegvm_parser_set(parser, PEGVM_OPTION_RECOVER, 1) && pegvm_stream_begin(parser, PEGVM_SPLIT_LINES));
    CHECK(feed(parser, "[1 2]") && pegvm_stream_feed(parser, NULL, 0) && !pegvm_stream_feed(parser, NULL, 1));
    CHECK(!pegvm_stream_begin(parser, PEGVM_SPLIT_EACH) && !pegvm_stream_begin(parser, PEGVM_SPLIT_SELECT));
    CHECK(!pegvm_stream_begin(parser, -1) && !pegvm_stream_begin(parser, 3));
    CHECK(pegvm_stream_finish(parser) && !feed(parser, "3") && pegvm_stream_next(parser, 99) == PEGVM_MISUSE);
    CHECK(pegvm_stream_next(parser, PEGVM_OUTPUT_AST) == PEGVM_REJECTED);
    CHECK_TEXT(pegvm_result_json(parser, NULL), "[1,2]");
    pegvm_parser_free(parser);

    const pegvm_compile_option option = {"select", "Nothing"};
    char* message = NULL;
    CHECK(!pegvm_compile_file_with("grammars/json.json", &option, 1, &message) && strstr(message, "Nothing"));
    pegvm_message_free(message);
}

int main(void) {
    splits_however_it_is_fed();
    describes_each_match();
    is_cancelled_once();
    refuses_misuse();
    return 0;
}
