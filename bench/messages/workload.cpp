#include "bench/contenders/pegvm.hpp"
#include "bench/messages/messages.hpp"
#include "log_views.hpp"

#include <pegvm/pegvm.hpp>

#include <algorithm>
#include <deque>

namespace pegvm::bench {
namespace {

std::size_t fields_by_node(Node root) {
    std::size_t length = 0;
    for (const Node field : root.children())
        length += field.raw().size();
    return length;
}

std::size_t fields_by_view(Node root) {
    const log_views::Root line = log_views::root(root);
    return line.host().text().size() + line.identity().text().size() + line.user().text().size() +
           line.time().text().size() + line.method().text().size() + line.target().text().size() +
           line.protocol().text().size() + line.status().text().size() + line.size().text().size() +
           line.referer().text().size() + line.agent().text().size();
}

FieldReader reader_of_trees(const Program& program, const ParseOptions& options) {
    return [parser = std::make_shared<Parser>(program, options)](std::string_view line) {
        const TreeResult tree = parser->parse_tree(line);
        return tree ? fields_by_node(tree.root) : 0;
    };
}

FieldReader reader_of_statuses(const Program& program, const ParseOptions& options) {
    return [parser = std::make_shared<Parser>(program, options)](std::string_view line) {
        return parser->matches(line) == Status::matched ? line.size() : 0;
    };
}

// Its digest is the total length of the fields.
Contender taking_each(std::string name, const FieldReader& read, bool expects_match) {
    const auto prepare = [=](const std::string& text) {
        const auto total = std::make_shared<std::size_t>();
        return Job{.parse =
                       [=, lines = lines_of(text)] {
                           *total = 0;
                           return std::ranges::all_of(lines, [&](std::string_view line) {
                               const std::size_t length = read(line);
                               *total += length;
                               return (length > 0) == expects_match;
                           });
                       },
                   .digest = [total] { return Digest::of_string(std::to_string(*total)); }};
    };
    return {std::move(name), prepare};
}

// The trees are built beforehand, each by a parser of its own.
Contender reading_trees(std::string name, const Program& program, std::size_t (*read)(Node)) {
    const auto prepare = [=](const std::string& text) {
        const auto parsers = std::make_shared<std::deque<Parser>>();
        std::vector<Node> roots;
        for (const std::string_view line : lines_of(text))
            roots.push_back(parsers->emplace_back(program).parse_tree(line).root);
        const auto total = [parsers, roots, read] {
            std::size_t length = 0;
            for (const Node root : roots)
                length += read(root);
            return length;
        };
        return Job{.parse = [total] { return total() > 0; },
                   .digest = [total] { return Digest::of_string(std::to_string(total())); }};
    };
    return {std::move(name), prepare};
}

std::vector<Input> with_wrong_ends() {
    const std::vector<Input> right = generate_log_lines();
    std::string text;
    for (const std::string_view line : lines_of(right.front().text))
        text.append(line).append(" x\n");
    return {{"wrong at the end", text}};
}

// A tree is read just after it is built, so these are few enough to stay in the cache.
std::vector<Input> first_lines() {
    std::string text = generate_log_lines().front().text;
    text.resize(text.find('\n', 10'000) + 1);
    return {{"log lines", text}};
}

} // namespace

void run_messages(const Settings& settings) {
    const Program program = compile_file(PEGVM_SOURCE_DIR "/bench/messages/log.pest");
    run_workload(
        {.name = "The fields of log lines",
         .generate = generate_log_lines,
         .spoil = [](const std::string& text) { return text + "?\n"; },
         .contenders = {taking_each("interpreter tree", reader_of_trees(program, interpreted), true),
                        taking_each("native tree", reader_of_trees(program, native), true),
                        taking_each("PCRE2 captures", pcre2_field_reader(), true)},
         .comparisons = {{"interpreter tree", "PCRE2 captures"}, {"native tree", "PCRE2 captures", 1.2}}},
        settings);
    run_workload(
        {.name = "Rejecting log lines",
         .generate = with_wrong_ends,
         .contenders = {taking_each("interpreter matches", reader_of_statuses(program, interpreted), false),
                        taking_each("native matches", reader_of_statuses(program, native), false),
                        taking_each("PCRE2", pcre2_field_reader(), false)},
         .comparisons = {{"interpreter matches", "PCRE2"}, {"native matches", "PCRE2", 1}}},
        settings);
    run_workload({.name = "Reading a tree's fields",
                  .generate = first_lines,
                  .contenders = {reading_trees("typed views", program, fields_by_view),
                                 reading_trees("Node", program, fields_by_node)},
                  .comparisons = {{"typed views", "Node", 0.8}}},
                 settings);
}

} // namespace pegvm::bench
