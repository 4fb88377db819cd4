#pragma once

// Every 64-bit ARM processor that runs Linux has NEON, so it needs no test at run time. The kernels number
// lanes from the low end of a word.
#if defined(__AARCH64EL__) && defined(__ARM_NEON)
#define PEGVM_NEON
#endif

namespace pegvm::vm {

#if defined(__x86_64__)
inline bool cpu_has_avx2() {
    return __builtin_cpu_supports("avx2") != 0;
}
inline bool cpu_has_bmi() {
    return __builtin_cpu_supports("bmi") != 0;
}
#endif

// Whether one instruction looks sixteen bytes up in a table.
inline bool cpu_has_shuffle() {
#if defined(__x86_64__)
    return __builtin_cpu_supports("ssse3") != 0;
#elif defined(PEGVM_NEON)
    return true;
#else
    return false;
#endif
}

} // namespace pegvm::vm
