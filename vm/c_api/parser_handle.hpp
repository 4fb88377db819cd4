#pragma once

#include "vm/parser/session.hpp"
#include "vm/value/json_writer.hpp"

#include <pegvm/pegvm.h>
#include <pegvm/push.hpp>

struct pegvm_parser {
    explicit pegvm_parser(const pegvm::Program& compiled)
        : program(compiled), session(compiled, {.should_cancel = &takes_cancellation}) {}

    // Drops the latest result.
    void forget();
    // Frees the memory that only results need, since the wait for more input may be long.
    void rest();
    // Replaces the result with the next of `source`, which has PushParser's three ways to parse. Gives a
    // pegvm_status.
    template <class Source>
    int take(Source& source, int output, pegvm::Positions positions);

    static int status_of(pegvm::Status status) {
        constexpr int statuses[] = {PEGVM_MATCHED,   PEGVM_REJECTED,   PEGVM_LIMIT_REACHED,
                                    PEGVM_CANCELLED, PEGVM_NEEDS_MORE, PEGVM_ENDED};
        return statuses[static_cast<std::size_t>(status)];
    }

    pegvm::Program program;
    // The flag is here, and not in a session, since a stream may be replaced while another thread cancels.
    std::atomic<bool> is_cancelled = false;
    const std::function<bool()> takes_cancellation = [this] {
        return is_cancelled && is_cancelled.exchange(false);
    };
    pegvm::vm::Session session;

    struct Stream {
        pegvm::PushParser parser;
        pegvm::Positions positions;
    };
    std::optional<Stream> stream;

    pegvm::Result result;
    bool has_record = false;
    pegvm::Node root;
    std::optional<pegvm::Value> value;
    std::string json;

private:
    // These hold the tree or value in the form that a pegvm_output asks for, and give the rest of the result.
    pegvm::Result keep(pegvm::TreeResult tree, int output, pegvm::Positions positions);
    pegvm::Result keep(pegvm::ValueResult ast, int output);

    pegvm::Sink sink_ = [this](std::string_view text) { json += text; };
    // The writer is made only when it is needed, since its buffer is many times larger than an idle stream.
    std::optional<pegvm::vm::JsonWriter> writer_;
};

template <class Source>
int pegvm_parser::take(Source& source, int output, pegvm::Positions positions) {
    forget();
    if (output < PEGVM_OUTPUT_NONE || output > PEGVM_OUTPUT_TREE)
        return PEGVM_MISUSE;
    try {
        if (output == PEGVM_OUTPUT_NONE)
            result = source.recognize();
        else if (output == PEGVM_OUTPUT_CST || output == PEGVM_OUTPUT_TREE)
            result = keep(source.parse_tree(), output, positions);
        else
            result = keep(source.parse_value(), output);
    } catch (const std::exception&) {
        // Memory ran out while the JSON or an error was being written.
        forget();
        return PEGVM_LIMIT_REACHED;
    }
    return status_of(result.status);
}
