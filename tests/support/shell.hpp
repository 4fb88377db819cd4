#pragma once

#include <filesystem>
#include <string>

namespace pegvm::test {

// A temporary folder in which shell commands run, with the built `pegvm` on the path and a link to
// `grammars`.
class Shell {
public:
    struct Outcome {
        int status;
        std::string out;
        std::string err;
    };

    Shell();
    Shell(const Shell&) = delete;
    Shell& operator=(const Shell&) = delete;
    ~Shell();

    const std::filesystem::path& folder() const { return folder_; }
    void write(const std::string& name, std::string_view bytes) const;
    std::string read(const std::string& name) const;
    Outcome run(const std::string& script) const;

private:
    std::filesystem::path folder_;
};

} // namespace pegvm::test
