#include <pegvm/parser.hpp>

#include "vm/parser/session.hpp"

namespace pegvm {

Parser::Parser(Program program, const ParseOptions& options)
    : session_(std::make_unique<vm::Session>(std::move(program), options)) {}
Parser::Parser(Parser&&) noexcept = default;
Parser& Parser::operator=(Parser&&) noexcept = default;
Parser::~Parser() = default;

Status Parser::matches(std::string_view input) {
    return session_->matches(input);
}

Result Parser::recognize(std::string_view input) {
    return session_->parse_document<Result>(input);
}

TreeResult Parser::parse_tree(std::string_view input) {
    return session_->parse_document<TreeResult>(input);
}

ValueResult Parser::parse_value(std::string_view input) {
    return session_->parse_document<ValueResult>(input);
}

std::string_view Parser::keep(std::string input) {
    return session_->kept_input = std::move(input);
}

void Parser::cancel() {
    session_->job.is_cancelled = true;
}

} // namespace pegvm
