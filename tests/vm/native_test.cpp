#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "vm/program/image.hpp"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <random>

namespace pegvm::test {
namespace {

const std::string nesting = R"json("S": {"u": [{"p": ["(", {"r": "S"}, ")"]}, "x"]})json";

bool has_native_code(const Program& program) {
    return program.images().get({vm::Purpose::recognize, vm::Mode::whole}).native() != nullptr;
}

// From now on, this process cannot make memory executable.
bool deny_executable_memory() {
    sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const sock_fprog program{std::size(filter), filter};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

} // namespace

TEST_CASE("native code is made where the build has it, and is never writable") {
    const Program program = compile_rules(nesting);
    CHECK(has_native_code(program) == PEGVM_EXPECTS_NATIVE_CODE);
    std::ifstream maps("/proc/self/maps");
    for (std::string line; std::getline(maps, line);)
        REQUIRE(line.find(" rwx") == std::string::npos);
}

TEST_CASE("the interpreter runs where executable memory is denied") {
    constexpr int cannot_deny = 77;
    const pid_t child = fork();
    if (child == 0) {
        if (!deny_executable_memory())
            _exit(cannot_deny);
        const Program program = compile_rules(nesting);
        _exit(Parser(program, {.engine = Engine::native}).recognize("((x))") && !has_native_code(program)
                  ? 0
                  : 1);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child);
    if (WIFEXITED(status) && WEXITSTATUS(status) == cannot_deny)
        WARN("skipped: this system has no seccomp");
    else
        CHECK(status == 0);
}

TEST_CASE("both engines keep to the limits, and off the native stack") {
    const Engine engine = each_engine();
    const Program program = compile_rules(nesting);
    const std::string input = repeated("(", 3'000'000) + "x" + repeated(")", 3'000'000);
    const auto stopped_by = [&](const Limits& limits) {
        return Parser(program, {.limits = limits, .engine = engine}).recognize(input).errors.at(0).kind;
    };
    CHECK(Parser(program, {.engine = engine}).recognize(input));
    CHECK(stopped_by({.max_depth = 1000}) == Error::Kind::depth_limit);
    CHECK(stopped_by({.max_steps = 1000}) == Error::Kind::step_limit);
    CHECK(stopped_by({.max_memory = 100'000}) == Error::Kind::memory_limit);
}

TEST_CASE("both engines reach the step limit at the same place") {
    const Program program =
        compile_rules(R"("S": {"l": {"u": [["[", {"r": "S"}, "]"], ["[", {"r": "S"}, "}"], "/a{2,70}/"]}})");
    // `parse` compares the engines.
    for (std::uint64_t steps = 1; steps < 150; ++steps)
        CHECK_FALSE(parse(program, "[aaa[[aa}]aa}[]", {.limits = {.max_steps = steps}}).empty());
}

TEST_CASE("spans of every kind of set stop where a plain loop does") {
    const Engine engine = each_engine();
    std::mt19937 random(seed());
    for (int round = 0; round < 200; ++round) {
        // A few ASCII characters, perhaps with all the controls, perhaps negated.
        const bool negated = round % 2 == 0;
        std::array<bool, 128> listed{};
        std::fill_n(listed.begin(), round % 3 == 0 ? 32 : 0, true);
        for (int count = 0; count <= round % 7; ++count)
            listed[random() % 128] = true;
        std::string regex = negated ? "/[^" : "/[", members, others;
        for (int byte = 0; byte < 128; ++byte) {
            if (listed[byte])
                regex += std::string(R"(\\x)") + "01234567"[byte / 16] + "0123456789abcdef"[byte % 16];
            (listed[byte] != negated ? members : others) += static_cast<char>(byte);
        }
        Parser parser(compile_rules(R"("S": ")" + regex + "]*/\""), {.prefix = true, .engine = engine});
        // Lengths come again, as native code guesses that they will.
        for (const std::size_t length : {0, 1, 2, 3, 9, 9, 33, 34, 34, 35, 9, 73, 41}) {
            std::string text;
            while (text.size() < length)
                text += negated && length - text.size() > 1 && random() % 8 == 0
                            ? "é"
                            : members.substr(random() % members.size(), 1);
            text += !negated && random() % 4 == 0 ? "é" : others.substr(random() % others.size(), 1);
            CAPTURE(regex, text);
            REQUIRE(parser.recognize(text + std::string(random() % 70, members[0])).length == length);
        }
    }
}

} // namespace pegvm::test
