#include "bench/es5/es5.hpp"
#include "bench/harness/files.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <memory>
#include <stdexcept>

namespace pegvm::bench {
namespace {

// Node stays up between parses, so that acorn is warm and its rounds are interleaved with the others.
class AcornProcess {
public:
    explicit AcornProcess(const std::string& text) : input_(text) {
        int requests[2], answers[2];
        if (pipe2(requests, O_CLOEXEC) != 0 || pipe2(answers, O_CLOEXEC) != 0)
            throw std::runtime_error("cannot make a pipe");
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, requests[0], STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, answers[1], STDOUT_FILENO);
        std::string words[] = {"node", PEGVM_SOURCE_DIR "/bench/es5/acorn.mjs", input_.path()};
        char* arguments[] = {words[0].data(), words[1].data(), words[2].data(), nullptr};
        const int error = posix_spawnp(&id_, "node", &actions, nullptr, arguments, environ);
        posix_spawn_file_actions_destroy(&actions);
        close(requests[0]);
        close(answers[1]);
        requests_ = requests[1];
        answers_ = answers[0];
        if (error != 0)
            throw std::runtime_error("cannot start node");
    }
    AcornProcess(const AcornProcess&) = delete;
    AcornProcess& operator=(const AcornProcess&) = delete;
    ~AcornProcess() {
        close(requests_);
        close(answers_);
        waitpid(id_, nullptr, 0);
    }

    bool parse() const {
        char answer = 0;
        return write(requests_, "?", 1) == 1 && read(answers_, &answer, 1) == 1 && answer == 'y';
    }

private:
    TemporaryFile input_;
    pid_t id_ = 0;
    int requests_;
    int answers_;
};

} // namespace

Job acorn_parse(const std::string& text) {
    return {.parse = [process = std::make_shared<AcornProcess>(text)] { return process->parse(); }};
}

} // namespace pegvm::bench
