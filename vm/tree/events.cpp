#include <pegvm/events.hpp>

#include "vm/errors/locator.hpp"
#include "vm/text/origin.hpp"

#include <utility>

namespace pegvm {
namespace {

Event event_after(const Event& last, Event::Kind kind, std::size_t offset, const TreeResult& result,
                  Node node) {
    const vm::Locator::Place place =
        vm::Locator(result.text, {result.text_is_bytes}, last.offset, {last.line, last.column})
            .locate(offset);
    return {kind, offset, place.line, place.column, node};
}

} // namespace

Events::Events(const TreeResult& result) : result_(&result), cursor_(result.root), finished_(!result.root) {
    if (result.origin != nullptr)
        last_of_tree_ = last_error_ = {Event::Kind::enter, 0, result.origin->line, result.origin->column, {}};
}

std::optional<Event> Events::next_of_tree() {
    if (finished_)
        return std::nullopt;
    const Node node = cursor_.node();
    const auto kind = leaving_             ? Event::Kind::exit
                      : node.is_terminal() ? Event::Kind::token
                                           : Event::Kind::enter;
    if (kind == Event::Kind::enter) {
        leaving_ = !cursor_.goto_first_child();
    } else {
        leaving_ = !cursor_.goto_next_sibling();
        finished_ = leaving_ && !cursor_.goto_parent();
    }

    const std::size_t offset = kind == Event::Kind::exit ? node.end() : node.pos();
    return last_of_tree_ = event_after(last_of_tree_, kind, offset, *result_, node);
}

std::optional<Event> Events::next() {
    if (!held_)
        held_ = next_of_tree();
    if (errors_given_ < result_->errors.size()) {
        // An error comes just before the first token that is not before it, and always inside the root.
        const Error& error = result_->errors[errors_given_];
        const std::size_t offset = std::min(error.offset - result_->text_offset, result_->text.size());
        const bool is_due = !held_ || offset < held_->offset ||
                            (held_->kind == Event::Kind::token && offset == held_->offset) ||
                            (held_->kind == Event::Kind::exit && finished_);
        if (is_due) {
            ++errors_given_;
            last_error_ = event_after(last_error_, Event::Kind::error, offset, *result_, {});
            last_error_.error = &error;
            return last_error_;
        }
    }
    return std::exchange(held_, std::nullopt);
}

} // namespace pegvm
