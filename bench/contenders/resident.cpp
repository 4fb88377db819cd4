#include "bench/contenders/resident.hpp"

#include "bench/harness/files.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <memory>
#include <stdexcept>
#include <utility>

namespace pegvm::bench {
namespace {

class ResidentProcess {
public:
    ResidentProcess(std::vector<std::string> command, const std::string& text) : input_(text) {
        int requests[2], answers[2];
        if (pipe2(requests, O_CLOEXEC) != 0 || pipe2(answers, O_CLOEXEC) != 0)
            throw std::runtime_error("cannot make a pipe");
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, requests[0], STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, answers[1], STDOUT_FILENO);
        command.push_back(input_.path());
        std::vector<char*> arguments(command.size() + 1, nullptr);
        for (std::size_t index = 0; index < command.size(); ++index)
            arguments[index] = command[index].data();
        const int error = posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        close(requests[0]);
        close(answers[1]);
        requests_ = requests[1];
        answers_ = answers[0];
        if (error != 0)
            throw std::runtime_error("cannot start " + command[0]);
    }
    ResidentProcess(const ResidentProcess&) = delete;
    ResidentProcess& operator=(const ResidentProcess&) = delete;
    ~ResidentProcess() {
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

Contender resident_contender(std::string name, const std::string& program, const std::string& script,
                             const std::vector<std::string>& arguments) {
    std::vector<std::string> command{program, script};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const auto prepare = [command](const std::string& text) {
        return Job{.parse = [process = std::make_shared<ResidentProcess>(command, text)] {
            return process->parse();
        }};
    };
    return {std::move(name), prepare};
}

} // namespace pegvm::bench
