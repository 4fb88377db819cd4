#include "vm/native/x86/helpers.hpp"

#include <exception>
#include <utility>

namespace pegvm::vm::native {
namespace {

thread_local std::exception_ptr thrown;

template <auto Method>
std::uint32_t call(MachineState* state, std::uint32_t argument) noexcept {
    auto& matcher = static_cast<Matcher&>(*state);
    try {
        if constexpr (std::is_invocable_v<decltype(Method), Matcher&>) {
            (matcher.*Method)();
            return static_cast<std::uint32_t>(Next::proceed);
        } else {
            return static_cast<std::uint32_t>((matcher.*Method)(argument));
        }
    } catch (...) {
        thrown = std::current_exception();
        return helper_threw;
    }
}

} // namespace

Helper helper_for(Op op) {
    switch (op) {
#define PEGVM_HELPER(part, name)                                                                             \
    case Op::name: return call<&Matcher::carry_out<Op::name>>;
        PEGVM_MATCHER_INSTRUCTIONS(PEGVM_HELPER)
#undef PEGVM_HELPER
    default: return nullptr;
    }
}

Helper make_room_helper() {
    return call<&Matcher::make_room>;
}

Helper check_steps_helper() {
    return call<&Matcher::check_steps>;
}

void rethrow() {
    std::rethrow_exception(std::exchange(thrown, nullptr));
}

} // namespace pegvm::vm::native
