#include <pegvm/events.hpp>

#include "vm/errors/locator.hpp"

#include <utility>

namespace pegvm {

Events::Events(const TreeResult& result) : result_(&result), cursor_(result.root), finished_(!result.root) {}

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
    vm::Locator locator(result_->text, offset_, {line_, column_});
    const vm::Locator::Place place = locator.locate(offset);
    offset_ = offset;
    line_ = place.line;
    column_ = place.column;
    return Event{kind, offset, place.line, place.column, node};
}

std::optional<Event> Events::next() {
    if (!held_)
        held_ = next_of_tree();
    if (errors_given_ < result_->errors.size()) {
        // An error comes just before the first token that is not before it, and always inside the root.
        const Error& error = result_->errors[errors_given_];
        const bool is_due = !held_ || error.offset < held_->offset ||
                            (held_->kind == Event::Kind::token && error.offset == held_->offset) ||
                            (held_->kind == Event::Kind::exit && finished_);
        if (is_due) {
            ++errors_given_;
            return Event{Event::Kind::error, error.offset, error.line, error.column, {}, &error};
        }
    }
    return std::exchange(held_, std::nullopt);
}

} // namespace pegvm
