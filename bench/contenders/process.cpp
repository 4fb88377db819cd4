#include "bench/contenders/process.hpp"

#include "bench/harness/files.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <memory>
#include <stdexcept>

namespace pegvm::bench {
namespace {

bool succeeds(std::vector<std::string> words, const std::string& path) {
    words.push_back(path);
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t index = 0; index < words.size(); ++index)
        arguments[index] = words[index].data();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    if (error != 0 || waitpid(child, &status, 0) != child)
        throw std::runtime_error("cannot run " + words[0]);
    return status == 0;
}

} // namespace

Contender process_contender(std::string name, std::vector<std::string> words) {
    const auto prepare = [words = std::move(words)](const std::string& text) {
        return Job{.parse = [words, file = std::make_shared<TemporaryFile>(text)] {
            return succeeds(words, file->path());
        }};
    };
    return {std::move(name), prepare};
}

} // namespace pegvm::bench
