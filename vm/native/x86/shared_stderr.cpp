// Debian builds AsmJit for executables only, and its one obstacle to a shared library is a direct reference
// to `stderr`. The shared libraries are linked with --wrap=stderr, which turns that into a reference to this
// copy.

#include <cstdio>

extern std::FILE* real_stderr asm("__real_stderr");
[[gnu::visibility("hidden")]] std::FILE* wrapped_stderr asm("__wrap_stderr") = real_stderr;
