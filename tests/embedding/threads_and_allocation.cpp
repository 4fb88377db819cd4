// A program of its own, because it counts every allocation, and is also built alone under ThreadSanitizer.
#include <pegvm/pegvm.hpp>

#include <atomic>
#include <cstdio>
#include <latch>
#include <thread>

namespace {

thread_local std::size_t allocations = 0;
std::atomic<int> failures = 0;

void check(bool holds, const char* what) {
    if (!holds) {
        std::printf("failed: %s\n", what);
        ++failures;
    }
}

struct Workload {
    pegvm::Program program;
    std::string input;
    std::string value;
};

Workload load(const std::string& grammar, const std::string& sample) {
    const std::string folder = PEGVM_SOURCE_DIR "/grammars/";
    Workload workload{pegvm::compile_file(folder + grammar),
                      pegvm::read_source(folder + "samples/" + sample).bytes};
    // From a program of its own, so that the threads race to make the shared one's images.
    pegvm::Parser parser(pegvm::compile_file(folder + grammar));
    workload.value = to_json(parser.parse_value(workload.input).value);
    return workload;
}

void use(const Workload& workload, pegvm::Engine engine) {
    pegvm::Parser parser(workload.program, {.trivia = true, .engine = engine});
    const auto parse_each_way = [&] {
        return parser.recognize(workload.input) && parser.parse_tree(workload.input) &&
               parser.parse_value(workload.input);
    };
    const std::size_t cold = allocations;
    check(parse_each_way(), "the sample matches");
    const std::string spoilt = workload.input + "\"@";
    check(!parser.recognize(spoilt), "the spoilt sample does not");
    check(to_json(parser.parse_value(workload.input).value) == workload.value,
          "every thread gets the same value");
    const std::size_t warm = allocations;
    check(warm > cold, "allocations are counted");
    for (int round = 0; round < 50; ++round)
        parse_each_way();
    check(parser.matches(spoilt) == pegvm::Status::rejected &&
              parser.matches("\xFF") == pegvm::Status::rejected,
          "wrong input does not match");
    check(allocations == warm, "a warm parser allocates nothing");
}

} // namespace

// The linker's --wrap sends the libraries' calls here.
extern "C" {
void* __real_malloc(std::size_t size);
void* __real_realloc(void* block, std::size_t size);
void* __real__Znwm(std::size_t size);
void* __real__Znam(std::size_t size);

void* __wrap_malloc(std::size_t size) {
    return ++allocations, __real_malloc(size);
}
void* __wrap_realloc(void* block, std::size_t size) {
    return ++allocations, __real_realloc(block, size);
}
void* __wrap__Znwm(std::size_t size) {
    return ++allocations, __real__Znwm(size);
}
void* __wrap__Znam(std::size_t size) {
    return ++allocations, __real__Znam(size);
}
}

int main() {
    constexpr int thread_count = 8;
    const Workload workloads[] = {load("json.json", "json.json"), load("json.parsuna", "json.json"),
                                  load("lua.json", "lua.lua"), load("query.ohm", "query.txt")};
    std::latch start(thread_count);
    std::vector<std::jthread> threads;
    threads.reserve(thread_count);
    for (int number = 0; number < thread_count; ++number)
        threads.emplace_back([&, number] {
            start.arrive_and_wait();
            for (const Workload& workload : workloads)
                use(workload, number % 2 == 0 ? pegvm::Engine::interpreter : pegvm::Engine::native);
        });
    threads.clear();
    return failures == 0 ? 0 : 1;
}
