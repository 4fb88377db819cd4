// Programs, parsers and parsing.
#include "vm/c_api/handles.hpp"
#include "vm/c_api/parser_handle.hpp"

#include <pegvm/tree_output.hpp>

#include <cstring>

namespace pegvm {
namespace {

bool set(ParseOptions& options, int option, std::uint64_t value) {
    switch (option) {
    case PEGVM_OPTION_PREFIX: options.prefix = value != 0; return true;
    case PEGVM_OPTION_TRIVIA: options.trivia = value != 0; return true;
    case PEGVM_OPTION_RECOVER: options.recover = value != 0; return true;
    case PEGVM_OPTION_POSITIONS: options.positions = static_cast<Positions>(value); return value <= 3;
    case PEGVM_OPTION_ENGINE: options.engine = static_cast<Engine>(value); return value <= 2;
    case PEGVM_OPTION_MAX_DEPTH: options.limits.max_depth = value; return true;
    case PEGVM_OPTION_MAX_STEPS: options.limits.max_steps = value; return true;
    case PEGVM_OPTION_MAX_MEMORY: options.limits.max_memory = value; return true;
    case PEGVM_OPTION_EXPLAIN: options.explain = value != 0; return true;
    default: return false;
    }
}

// A whole input, as a source for `pegvm_parser::take`.
struct Document {
    vm::Session& session;
    std::string_view text;

    Result recognize() const { return session.parse_document<Result>(text); }
    TreeResult parse_tree() const { return session.parse_document<TreeResult>(text); }
    ValueResult parse_value() const { return session.parse_document<ValueResult>(text); }
};

} // namespace

pegvm_program* vm::make_program_handle(const std::function<Program()>& make, char** message) noexcept {
    if (message != nullptr)
        *message = nullptr;
    try {
        return new pegvm_program{make()};
    } catch (const std::exception& error) {
        if (message != nullptr)
            *message = strdup(error.what());
        return nullptr;
    }
}

} // namespace pegvm

void pegvm_parser::forget() {
    result = {};
    has_record = false;
    root = {};
    value.reset();
    json.clear();
}

void pegvm_parser::rest() {
    session.rest();
    writer_.reset();
    std::string().swap(json);
}

pegvm::Result pegvm_parser::keep(pegvm::TreeResult tree, int output, pegvm::Positions positions) {
    if (output == PEGVM_OUTPUT_TREE)
        root = tree.root;
    else if (tree.root)
        write_json(tree.root, sink_, false, positions);
    return std::move(static_cast<pegvm::Result&>(tree));
}

pegvm::Result pegvm_parser::keep(pegvm::ValueResult ast, int output) {
    const bool has_value = ast || !ast.value.is_null();
    if (has_value && output == PEGVM_OUTPUT_VALUE) {
        value = ast.value;
    } else if (has_value) {
        pegvm::vm::JsonWriter& writer = writer_ ? *writer_ : writer_.emplace(sink_, false);
        writer.reset();
        writer.value(ast.value);
        writer.flush();
    }
    return std::move(static_cast<pegvm::Result&>(ast));
}

pegvm_program* pegvm_load(const void* precompiled, size_t size, char** message) {
    const std::string_view bytes(static_cast<const char*>(precompiled), precompiled != nullptr ? size : 0);
    return pegvm::vm::make_program_handle([&] { return pegvm::load_program(std::string(bytes)); }, message);
}

int pegvm_program_input_is_bytes(const pegvm_program* program) {
    return program != nullptr && program->program.input_is_bytes();
}

void pegvm_message_free(char* message) {
    std::free(message);
}

void pegvm_program_free(pegvm_program* program) {
    delete program;
}

pegvm_parser* pegvm_parser_new(const pegvm_program* program) {
    try {
        return program != nullptr ? new pegvm_parser(program->program) : nullptr;
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void pegvm_parser_free(pegvm_parser* parser) {
    delete parser;
}

int pegvm_parser_set(pegvm_parser* parser, int option, uint64_t value) {
    if (parser == nullptr)
        return 0;
    pegvm::ParseOptions options = parser->session.job.options;
    if (!pegvm::set(options, option, value))
        return 0;
    parser->session.job.options = options;
    return 1;
}

int pegvm_parse(pegvm_parser* parser, const char* input, size_t size, int output) {
    if (parser == nullptr)
        return PEGVM_MISUSE;
    if (input == nullptr && size > 0) {
        parser->forget();
        return PEGVM_MISUSE;
    }
    const pegvm::Document document{parser->session, {input, size}};
    return parser->take(document, output, parser->session.job.options.positions);
}

int pegvm_matches(pegvm_parser* parser, const char* input, size_t size) {
    if (parser == nullptr)
        return PEGVM_MISUSE;
    parser->forget();
    if (input == nullptr && size > 0)
        return PEGVM_MISUSE;
    try {
        return pegvm_parser::status_of(parser->session.matches({input, size}));
    } catch (const std::exception&) {
        return PEGVM_LIMIT_REACHED;
    }
}

void pegvm_cancel(pegvm_parser* parser) {
    if (parser != nullptr)
        parser->is_cancelled = true;
}

size_t pegvm_result_length(const pegvm_parser* parser) {
    return parser != nullptr ? parser->result.length : 0;
}

const char* pegvm_result_json(const pegvm_parser* parser, size_t* size) {
    const bool has_output = parser != nullptr && !parser->json.empty();
    if (size != nullptr)
        *size = has_output ? parser->json.size() : 0;
    return has_output ? parser->json.c_str() : nullptr;
}
