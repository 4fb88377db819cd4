#include "tests/support/shell.hpp"

#include <pegvm/compile.hpp>

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>

namespace pegvm::test {

Shell::Shell() {
    std::string name = std::filesystem::temp_directory_path() / "pegvm-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        throw std::runtime_error("cannot make a temporary folder");
    folder_ = name;
    std::filesystem::create_directory_symlink(PEGVM_SOURCE_DIR "/grammars", folder_ / "grammars");
}

Shell::~Shell() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

void Shell::write(const std::string& name, std::string_view bytes) const {
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
}

std::string Shell::read(const std::string& name) const {
    return pegvm::read_source(folder_ / name).bytes;
}

Shell::Outcome Shell::run(const std::string& script) const {
    write(".script", script);
    const std::string command = "cd '" + folder_.string() +
                                "' && PATH='" PEGVM_BINARY_DIR
                                "':\"$PATH\" bash .script </dev/null >.out 2>.err";
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

} // namespace pegvm::test
