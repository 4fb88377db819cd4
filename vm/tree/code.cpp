#include "vm/tree/code.hpp"

#include "vm/support/budget.hpp"

namespace pegvm::vm {

void verify(const TreeCode& code) {
    const auto is_label = [&](std::uint32_t tag) { return NodeRecord{tag}.label() < code.labels.size(); };
    bool valid = !code.labels.empty() && !code.labels.back().wraps &&
                 code.labels.size() <= 1U << NodeRecord::label_bits &&
                 code.actions.size() >= first_free_tag && code.actions[stop_tag].op == TreeOp::stop &&
                 code.actions[splice_tag].op == TreeOp::splice;
    for (const TreeCode::Label& label : code.labels)
        valid = valid && label.kind < std::min(code.kinds.size(), code.labels.size());
    for (std::size_t tag = first_free_tag; tag < code.actions.size(); ++tag) {
        const TreeAction& action = code.actions[tag];
        const bool gives_role = action.op == TreeOp::role || action.op == TreeOp::drop_role;
        valid = valid && action.op > TreeOp::splice && action.op <= TreeOp::trivia_close &&
                action.opens <= TreeAction::most_opens && is_label(action.tag) && is_label(action.outer) &&
                (!gives_role || NodeRecord{action.tag}.label() == 0);
    }
    if (!valid)
        throw InvalidProgram{"the tree's code is out of range"};
}

} // namespace pegvm::vm
