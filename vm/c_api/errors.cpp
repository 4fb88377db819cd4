#include "vm/c_api/parser_handle.hpp"

namespace {

void give_place(const auto& place, std::size_t* offset, std::size_t* line, std::size_t* column) {
    for (const auto& [target, value] :
         {std::pair{offset, place.offset}, {line, place.line}, {column, place.column}})
        if (target != nullptr)
            *target = value;
}

constexpr int kind_in_c(pegvm::Error::Kind kind) {
    return PEGVM_ERROR_SYNTAX + static_cast<int>(kind);
}
static_assert(kind_in_c(pegvm::Error::Kind::cancelled) == PEGVM_ERROR_CANCELLED);

} // namespace

size_t pegvm_error_count(const pegvm_parser* parser) {
    return parser != nullptr ? parser->result.errors.size() : 0;
}

const char* pegvm_error(const pegvm_parser* parser, size_t index, size_t* offset, size_t* line,
                        size_t* column) {
    if (index >= pegvm_error_count(parser))
        return nullptr;
    const pegvm::Error& error = parser->result.errors[index];
    give_place(error, offset, line, column);
    return error.message.c_str();
}

int pegvm_error_kind(const pegvm_parser* parser, size_t error) {
    return error < pegvm_error_count(parser) ? kind_in_c(parser->result.errors[error].kind)
                                             : PEGVM_ERROR_NONE;
}

size_t pegvm_expected_count(const pegvm_parser* parser, size_t error) {
    return error < pegvm_error_count(parser) ? parser->result.errors[error].expected.size() : 0;
}

const char* pegvm_expected(const pegvm_parser* parser, size_t error, size_t index) {
    return index < pegvm_expected_count(parser, error) ? parser->result.errors[error].expected[index].c_str()
                                                       : nullptr;
}

size_t pegvm_note_count(const pegvm_parser* parser, size_t error) {
    return error < pegvm_error_count(parser) ? parser->result.errors[error].notes.size() : 0;
}

const char* pegvm_note(const pegvm_parser* parser, size_t error, size_t index, size_t* offset, size_t* line,
                       size_t* column) {
    if (index >= pegvm_note_count(parser, error))
        return nullptr;
    const pegvm::Error::Note& note = parser->result.errors[error].notes[index];
    give_place(note, offset, line, column);
    return note.message.c_str();
}
