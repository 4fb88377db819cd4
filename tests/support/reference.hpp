#pragma once

#include "compiler/ir/grammar.hpp"

#include <set>

// A slow, plain, recursive matcher that works on a grammar as it was written. It shares no analysis and no
// code with the engine.
namespace pegvm::reference {

struct Node {
    // Null for an absent slot.
    const compiler::NodeType* type = nullptr;
    std::size_t pos = 0;
    std::size_t end = 0;
    std::vector<Node> children;
    bool is_separator = false;
};

struct Match {
    // `too_slow` stands for any case that this matcher cannot decide.
    enum class Verdict { matched, rejected, too_slow };

    Verdict verdict = Verdict::rejected;
    Node root;
    std::size_t length = 0;
    // The matches of the grammar's selection, each as a node with no type around its slots.
    std::vector<Node> selected;
    // Where the grammar reported an error that it recovers from by itself, in rising order.
    std::vector<std::size_t> reports;
    // After a rejection, the farthest place where something failed, and what was expected there.
    std::size_t farthest = 0;
    std::set<std::string> expected;
};

Match match(const compiler::ir::Grammar& grammar, std::string_view input, bool prefix);

// The tree as `write_json` prints it, and the AST as `to_json` does. Only the expressions that the random
// grammars use are known.
std::string tree_json(const Node& root, std::string_view input);
std::string value_json(const Node& root, std::string_view input);

} // namespace pegvm::reference
