#pragma once

namespace pegvm::vm {

#if defined(__x86_64__)
inline bool cpu_has_ssse3() {
    return __builtin_cpu_supports("ssse3") != 0;
}
inline bool cpu_has_avx2() {
    return __builtin_cpu_supports("avx2") != 0;
}
inline bool cpu_has_bmi() {
    return __builtin_cpu_supports("bmi") != 0;
}
#else
inline bool cpu_has_ssse3() {
    return false;
}
#endif

} // namespace pegvm::vm
