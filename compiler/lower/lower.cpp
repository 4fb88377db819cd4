#include "compiler/lower/lower.hpp"

#include "compiler/codegen/codegen.hpp"
#include "compiler/lower/lowering.hpp"

namespace pegvm::compiler {

vm::Image compile_image(const ir::Grammar& grammar, vm::Variant variant, Passes passes) {
    std::unique_ptr<Lowering> lowering;
    Context context{.repairs = variant.mode == vm::Mode::repairing};
    switch (variant.purpose) {
    case vm::Purpose::locate:
        lowering = make_failure_lowering(grammar);
        context = locating_context(grammar);
        // Late marks would keep a stream from letting go.
        passes.shared_starts = passes.shared_starts && grammar.selected_rules.empty();
        break;
    case vm::Purpose::diagnose:
        lowering = make_failure_lowering(grammar);
        context.failures = Failures::expected;
        break;
    case vm::Purpose::recognize: lowering = std::make_unique<Lowering>(grammar); break;
    case vm::Purpose::unshaped_tree: {
        ir::Grammar whole = grammar;
        whole.shape = {};
        return compile_image(whole, {vm::Purpose::tree_with_trivia, variant.mode}, passes);
    }
    case vm::Purpose::tree:
    case vm::Purpose::tree_with_trivia:
    case vm::Purpose::value: {
        const bool is_tree = info(variant.purpose).records == vm::Records::nodes || shapes_ast(grammar);
        lowering = is_tree ? make_tree_lowering(grammar, variant.purpose)
                           : make_value_lowering(grammar, variant.mode == vm::Mode::thorough);
        context.record = is_tree ? Record::nodes : Record::values;
        break;
    }
    }
    vm::Image image{
        generate_code(lowering->run(context), grammar.alphabet, variant, passes, lowering->mark_algebra())};
    lowering->complete(image);
    verify(image);
    return image;
}

} // namespace pegvm::compiler
