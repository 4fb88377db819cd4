#include "vm/program/image.hpp"

#include <pegvm/program.hpp>

namespace pegvm::vm {

void verify(const Image& image) {
    const auto* tree = std::get_if<TreeCode>(&image.reader);
    const auto* ast = std::get_if<AstCode>(&image.reader);
    if (ast != nullptr)
        verify(*ast);
    if (tree != nullptr)
        verify(*tree);
    if (image.match.is_locating && (tree != nullptr || ast != nullptr))
        throw InvalidProgram{"locating code has a reader"};
    verify(image.match, [&](std::uint32_t tag, bool leaf) {
        if (ast != nullptr)
            return leaf ? ast->is_leaf_entry(tag) : ast->is_entry(tag);
        if (tree != nullptr)
            return tree->knows(tag, leaf);
        return image.match.is_locating && !leaf && tag >= selection_end_tag;
    });
}

const NativeCode* Executable::translate() const {
    std::call_once(translated_, [this] { native_ = NativeCode::translate(image.match); });
    ready_.store(native_.get(), std::memory_order_release);
    return native_.get();
}

const Executable& Images::make(const Variant& wanted) const {
    Variant variant = wanted;
    std::atomic<const Executable*>& ready = ready_[variant.index()];
    if (variant.purpose == Purpose::unshaped_tree && !may_be_shaped_)
        variant.purpose = Purpose::tree_with_trivia;
    const std::scoped_lock lock(mutex_);
    std::unique_ptr<const Executable>& made = made_[variant.index()];
    if (!made)
        made = std::make_unique<const Executable>(make_(variant));
    ready.store(made.get(), std::memory_order_release);
    return *made;
}

} // namespace pegvm::vm

bool pegvm::Program::input_is_bytes() const {
    return images_->alphabet().is_bytes;
}

bool pegvm::Program::has_selection() const {
    return !images_->parts().empty();
}
