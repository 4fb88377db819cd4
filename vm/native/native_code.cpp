#include "vm/native/native_code.hpp"

#ifdef PEGVM_HAS_ASMJIT

#include "vm/native/x86/helpers.hpp"
#include "vm/native/x86/translator.hpp"

#include <sys/mman.h>

namespace pegvm::vm {
namespace {

class MappedCode final : public NativeCode {
public:
    explicit MappedCode(const MatchCode& code) : tables_(code) {
        asmjit::CodeHolder holder;
        holder.init(asmjit::Environment::host());
        native::Translator translator(code, tables_, holder);
        if (!translator.translate())
            return;
        // The memory is writable while it is filled, and executable after, but never both.
        const std::span bytes = native::code_of(holder);
        void* memory =
            mmap(nullptr, bytes.size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (memory == MAP_FAILED)
            return;
        memory_ = {static_cast<std::uint8_t*>(memory), bytes.size()};
        std::memcpy(memory, bytes.data(), bytes.size());
        tables_.link([&](std::uint32_t address) { return memory_.data() + translator.offset_of(address); });
        for (std::uint32_t address = 0; code.is_locating && address < code.instructions.size(); ++address)
            offsets_.push_back(translator.offset_of(address));
        is_ready_ = mprotect(memory, bytes.size(), PROT_READ | PROT_EXEC) == 0;
    }
    MappedCode(const MappedCode&) = delete;
    MappedCode& operator=(const MappedCode&) = delete;
    ~MappedCode() override {
        if (!memory_.empty())
            munmap(memory_.data(), memory_.size());
    }

    bool is_ready() const { return is_ready_; }

    // The sanitizer would look for its own signature in front of the code.
#ifdef __clang__
    [[clang::no_sanitize("function")]]
#endif
    bool
    run(Matcher& matcher) const override {
        const auto ending = reinterpret_cast<native::Ending (*)(MachineState*)>(memory_.data())(&matcher);
        if (ending == native::Ending::thrown)
            native::rethrow();
        return ending == native::Ending::accepted;
    }

    // Unreachable instructions take no room, so several may share an offset. The last of those is the real
    // one.
    std::uint32_t instruction_at(const void* address) const override {
        const auto offset =
            static_cast<std::size_t>(static_cast<const std::uint8_t*>(address) - memory_.data());
        return static_cast<std::uint32_t>(std::ranges::upper_bound(offsets_, offset) - offsets_.begin() - 1);
    }

private:
    native::Tables tables_;
    std::vector<std::size_t> offsets_;
    std::span<std::uint8_t> memory_;
    bool is_ready_ = false;
};

} // namespace

std::unique_ptr<const NativeCode> NativeCode::translate(const MatchCode& code) {
    if (!native::Tables::fit(code))
        return nullptr;
    auto mapped = std::make_unique<const MappedCode>(code);
    return mapped->is_ready() ? std::move(mapped) : nullptr;
}

} // namespace pegvm::vm

#else

std::unique_ptr<const pegvm::vm::NativeCode> pegvm::vm::NativeCode::translate(const MatchCode&) {
    return nullptr;
}

#endif
