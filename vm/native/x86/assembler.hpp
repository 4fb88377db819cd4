// All that differs between the versions of AsmJit: 1.17 merged the types of registers, and 1.18 renamed the
// API to snake_case.
#pragma once

#include <asmjit/x86.h>

#include <cstdint>
#include <span>
#include <type_traits>

#if ASMJIT_LIBRARY_VERSION >= 0x011200
#define PEGVM_ASMJIT_NAME(before, after) after
#else
#define PEGVM_ASMJIT_NAME(before, after) before
#endif

namespace pegvm::vm::native {

namespace x86 = asmjit::x86;

using Gpq = std::remove_const_t<decltype(x86::rax)>;
using Gpd = std::remove_const_t<decltype(x86::eax)>;
using Ymm = std::remove_const_t<decltype(x86::ymm0)>;

inline bool is_valid(const asmjit::Label& label) {
    return label.PEGVM_ASMJIT_NAME(isValid, is_valid)();
}

inline std::span<const std::uint8_t> code_of(const asmjit::CodeHolder& holder) {
    const asmjit::CodeBuffer& buffer = holder.PEGVM_ASMJIT_NAME(textSection, text_section)()->buffer();
    return {buffer.data(), buffer.size()};
}

// Sets `failed` on any error.
class Assembler final : public x86::Assembler, private asmjit::ErrorHandler {
public:
    Assembler(asmjit::CodeHolder& holder, bool& failed) : x86::Assembler(&holder), failed_(failed) {
        PEGVM_ASMJIT_NAME(setErrorHandler, set_error_handler)(this);
    }

    asmjit::Label make_label() { return PEGVM_ASMJIT_NAME(newLabel, new_label)(); }
    std::size_t offset_of(const asmjit::Label& label) const {
        return code()->PEGVM_ASMJIT_NAME(labelOffset, label_offset)(label);
    }

private:
    void PEGVM_ASMJIT_NAME(handleError, handle_error)(asmjit::Error, const char*,
                                                      asmjit::BaseEmitter*) override {
        failed_ = true;
    }

    bool& failed_;
};

} // namespace pegvm::vm::native

#undef PEGVM_ASMJIT_NAME
