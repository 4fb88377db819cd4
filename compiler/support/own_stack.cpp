#include "compiler/support/own_stack.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <exception>
#include <new>

#ifdef __GLIBC__
#include <ucontext.h>
#endif

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define PEGVM_STACK_IS_WATCHED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define PEGVM_STACK_IS_WATCHED
#endif
#endif

namespace pegvm::compiler {

#ifdef PEGVM_STACK_IS_WATCHED

// A sanitizer loses track of a stack that is switched under it.
void run_on_own_stack(const std::function<void()>& task) {
    task();
}

#else

namespace {

// As much as a main thread usually has. Only the pages that are used take memory.
constexpr std::size_t own_stack_size = std::size_t{8} << 20;

// An exception cannot unwind from one stack to another, so it is carried over.
struct Errand {
    const std::function<void()>& task;
    std::exception_ptr thrown;

    void run() noexcept {
        try {
            task();
        } catch (...) {
            thrown = std::current_exception();
        }
    }
};

#ifdef __GLIBC__

// A context's function takes no pointer.
thread_local Errand* starting_errand = nullptr;

// Staying on the thread costs a few system calls. A second thread would also make every allocation and every
// shared pointer of the process slower from then on.
bool try_on_new_stack(Errand& errand) {
    constexpr std::size_t guard_size = std::size_t{64} << 10, size = guard_size + own_stack_size;
    void* const memory = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return false;
    // Clearing a huge page would take longer than compiling a small grammar.
    madvise(memory, size, MADV_NOHUGEPAGE);
    ucontext_t caller, callee;
    bool has_run = false;
    if (mprotect(memory, guard_size, PROT_NONE) == 0 && getcontext(&callee) == 0) {
        callee.uc_stack = {.ss_sp = memory, .ss_flags = 0, .ss_size = size};
        callee.uc_link = &caller;
        makecontext(
            &callee, [] { starting_errand->run(); }, 0);
        starting_errand = &errand;
        has_run = swapcontext(&caller, &callee) == 0;
        starting_errand = nullptr;
    }
    munmap(memory, size);
    return has_run;
}

#else

// Other C libraries, such as musl, cannot switch stacks.
bool try_on_new_stack(Errand& errand) {
    const auto run = [](void* argument) -> void* {
        static_cast<Errand*>(argument)->run();
        return nullptr;
    };
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_t thread;
    const bool has_started = pthread_attr_setstacksize(&attributes, own_stack_size) == 0 &&
                             pthread_create(&thread, &attributes, run, &errand) == 0;
    pthread_attr_destroy(&attributes);
    if (has_started)
        pthread_join(thread, nullptr);
    return has_started;
}

#endif

} // namespace

void run_on_own_stack(const std::function<void()>& task) {
    Errand errand{task, nullptr};
    if (!try_on_new_stack(errand))
        throw std::bad_alloc();
    if (errand.thrown)
        std::rethrow_exception(errand.thrown);
}

#endif

} // namespace pegvm::compiler
