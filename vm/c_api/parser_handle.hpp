#pragma once

#include "vm/parser/session.hpp"
#include "vm/value/json_writer.hpp"

#include <pegvm/pegvm.h>

struct pegvm_parser {
    explicit pegvm_parser(const pegvm::Program& compiled) : session(compiled, {}) {}

    // Drops the latest result.
    void forget();
    // These hold the tree or value in the form that a pegvm_output asks for, and give the rest of the result.
    pegvm::Result keep(pegvm::TreeResult tree, int output);
    pegvm::Result keep(pegvm::ValueResult ast, int output);

    pegvm::vm::Session session;
    pegvm::Result result;
    pegvm::Node root;
    std::optional<pegvm::Value> value;
    std::string json;
    pegvm::Sink sink = [this](std::string_view text) { json += text; };
    pegvm::vm::JsonWriter writer{sink, false};
};
