#pragma once

#include <optional>
#include <string_view>

namespace pegvm::vm {

// Text as the C API gives it. The pointer is null only if there is no text, and never for an empty text.
inline const char* give_text(std::optional<std::string_view> text, std::size_t* size) {
    if (size != nullptr)
        *size = text ? text->size() : 0;
    if (!text)
        return nullptr;
    return text->data() != nullptr ? text->data() : "";
}

} // namespace pegvm::vm
