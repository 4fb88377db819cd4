#include "vm/scan/first_token.hpp"

#include "vm/tree/tree.hpp"

namespace pegvm::scan {

FirstToken::FirstToken(const Program& program, const ParseOptions& options)
    : session_(program, {.prefix = true, .limits = options.limits, .engine = options.engine}),
      program_(program) {
    session_.ignores_shape = true;
}

FirstToken::Skips FirstToken::skips_of(const Program& program) {
    const vm::Image& image = program.images().get({vm::Purpose::unshaped_tree, vm::Mode::prefix}).image;
    Skips skips = Skips::nothing;
    for (const vm::NodeKind& kind : std::get<vm::TreeCode>(image.reader).kinds)
        if (kind.trivia || kind.incidental)
            skips = std::max(skips, kind.has_raw && !kind.trivia ? Skips::whitespace : Skips::anything);
    return skips;
}

std::size_t FirstToken::find(const vm::Window& window, Result& result) {
    if (!skips_)
        skips_ = skips_of(program_);
    const char first = window.text[window.start];
    if (skips_ == Skips::nothing || (skips_ == Skips::whitespace && first > ' ' && first <= '~'))
        return window.start;
    const TreeResult tree = session_.parse<TreeResult>(window);
    if (tree.status == Status::limit_reached)
        result = tree;
    if (!tree.root)
        return window.start;
    for (Cursor cursor(tree.root);;) {
        const Node node = cursor.node();
        const bool is_skipped = node.is_trivia() || vm::kind_of(node).incidental;
        if (!is_skipped && node.is_terminal() && !node.raw().empty())
            return node.pos();
        if (!is_skipped && cursor.goto_first_child())
            continue;
        while (!cursor.goto_next_sibling())
            if (!cursor.goto_parent())
                return window.start;
    }
}

} // namespace pegvm::scan
