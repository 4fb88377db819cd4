#include "bench/contenders/pegvm.hpp"

#include "bench/contenders/pushing.hpp"

#include <pegvm/pegvm.hpp>

namespace pegvm::bench {
namespace {

constexpr std::size_t piece_size = 1 << 16;

Digest digest_of(Value value) {
    if (value.is_array()) {
        std::vector<Digest> items;
        for (const Value item : value.items())
            items.push_back(digest_of(item));
        return Digest::of_array(items);
    }
    if (value.is_object()) {
        std::map<std::string, Digest> members;
        for (const Member& member : value.members())
            members[std::string(member.key)] = digest_of(member.value);
        return Digest::of_object(members);
    }
    if (value.is_string())
        return Digest::of_string(value.as_string());
    if (value.is_number())
        return Digest::of_number(value.as_double());
    return value.is_null() ? Digest() : Digest::of_boolean(value.as_bool());
}

[[gnu::noinline]] std::size_t sum_of_nodes(Node root) {
    std::size_t sum = 0;
    Cursor cursor(root);
    do {
        const Node node = cursor.node();
        sum += node.type().size() + node.pos() + node.end();
    } while (cursor.goto_next());
    return sum;
}

} // namespace

Contender pegvm_recognising(std::string name, const std::string& grammar, const ParseOptions& options) {
    const auto prepare = [program = compile_file(grammar), options](const std::string& text) {
        const auto parser = std::make_shared<Parser>(program, options);
        return Job{.parse = [parser, &text] { return static_cast<bool>(parser->recognize(text)); }};
    };
    return {std::move(name), prepare, true};
}

Contender pegvm_walking_tree(std::string name, const Program& program, const ParseOptions& options) {
    const auto prepare = [program, options](const std::string& text) {
        return Job{.parse = [parser = std::make_shared<Parser>(program, options), &text] {
            const TreeResult result = parser->parse_tree(text);
            return result && sum_of_nodes(result.root) > 0;
        }};
    };
    return {std::move(name), prepare, true};
}

Contender pegvm_building_values(std::string name, const std::string& grammar, const ParseOptions& options) {
    const auto prepare = [program = compile_file(grammar), options](const std::string& text) {
        const auto parser = std::make_shared<Parser>(program, options);
        const auto result = std::make_shared<ValueResult>();
        return Job{.parse = [parser, result,
                             &text] { return static_cast<bool>(*result = parser->parse_value(text)); },
                   .digest = [parser, result] { return digest_of(result->value); }};
    };
    return {std::move(name), prepare, true};
}

Contender pegvm_checking_pieces(std::string name, const Program& program, const ParseOptions& options) {
    const auto prepare = [program, options](const std::string& text) {
        return Job{.parse = [parser = std::make_shared<PushParser>(program, Split::select, options), &text] {
            return push_in_pieces(*parser, text, piece_size, [](Value) {});
        }};
    };
    return {std::move(name), prepare};
}

Contender pegvm_selecting_from_pieces(std::string name, const Program& program, const ParseOptions& options) {
    const auto prepare = [checking = pegvm_checking_pieces(name, program, options), program,
                          options](const std::string& text) {
        Job job = checking.prepare(text);
        job.digest = [program, options, &text] {
            PushParser parser(program, Split::select, options);
            std::vector<Digest> items;
            push_in_pieces(parser, text, piece_size, [&](Value item) { items.push_back(digest_of(item)); });
            return Digest::of_array(items);
        };
        return job;
    };
    return {std::move(name), prepare};
}

} // namespace pegvm::bench
