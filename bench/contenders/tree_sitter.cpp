#include "bench/contenders/tree_sitter.hpp"

#include <tree_sitter/api.h>

#include <memory>

extern "C" {
const TSLanguage* tree_sitter_json();
const TSLanguage* tree_sitter_lua();
const TSLanguage* tree_sitter_javascript();
}

namespace pegvm::bench {

Contender tree_sitter(TreeSitterLanguage language) {
    const auto prepare = [language](const std::string& text) {
        constexpr const TSLanguage* (*languages[])() = {tree_sitter_json, tree_sitter_lua,
                                                        tree_sitter_javascript};
        const std::shared_ptr<TSParser> parser(ts_parser_new(), ts_parser_delete);
        ts_parser_set_language(parser.get(), languages[static_cast<std::size_t>(language)]());
        return Job{.parse = [parser, &text] {
            TSTree* tree = ts_parser_parse_string(parser.get(), nullptr, text.data(),
                                                  static_cast<std::uint32_t>(text.size()));
            const bool accepted = tree != nullptr && !ts_node_has_error(ts_tree_root_node(tree));
            ts_tree_delete(tree);
            return accepted;
        }};
    };
    return {"tree-sitter", prepare};
}

} // namespace pegvm::bench
