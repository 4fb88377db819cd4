#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace pegvm::cli {

// Ordered so that the worse of two is the larger.
enum class Exit : std::uint8_t { success = 0, rejected = 1, trouble = 2, limit_reached = 3 };

// An option, or an operand if its name has no dashes.
struct Parameter {
    std::string name;
    // Empty for a flag.
    std::string value_name;
    std::string help;
    // Throws std::invalid_argument for a bad value.
    std::function<void(const std::string&)> accept;
    std::vector<std::string> choices;
    bool repeated = false;
    bool required = false;
};

// Declares what a command takes, and where each value goes.
class Parameters {
public:
    void flag(std::string name, bool& target, std::string help);
    void text(std::string name, std::string value_name, std::string& target, std::string help);
    void texts(std::string name, std::string value_name, std::vector<std::string>& target, std::string help);
    void operand(std::string name, std::string& target, std::string help);
    // A whole number from `least` on, with an optional suffix K, M or G for a power of 1024.
    void number(std::string name, std::uint64_t& target, std::uint64_t least, std::string help);

    // The words are in the order of the enumeration's values.
    template <class Enum, class Target>
    void choice(const std::string& name, Target& target, const std::vector<std::string>& words,
                const std::string& help) {
        add_choice(name, words, help, [&target](std::size_t index) { target = static_cast<Enum>(index); });
    }

    // For what depends on several values: `step` runs once all have been accepted.
    void afterwards(std::function<void()> step) { last_steps_.push_back(std::move(step)); }
    void finish() const;

    const std::vector<Parameter>& all() const { return all_; }

private:
    void add_choice(const std::string& name, std::vector<std::string> words, std::string help,
                    std::function<void(std::size_t)> choose);

    std::vector<Parameter> all_;
    std::vector<std::function<void()>> last_steps_;
};

class Reporter;

class Command {
public:
    struct Help {
        std::string name;
        std::string summary;
        std::string example;
    };

    virtual ~Command() = default;
    virtual Help help() const = 0;
    virtual void declare(Parameters& parameters) = 0;
    virtual Exit run(Reporter& reporter) = 0;
};

std::unique_ptr<Command> make_run_command();
std::unique_ptr<Command> make_scan_command();
std::unique_ptr<Command> make_compile_command();
std::unique_ptr<Command> make_types_command();
std::unique_ptr<Command> make_check_command();
std::unique_ptr<Command> make_trace_command();
std::unique_ptr<Command> make_profile_command();
std::unique_ptr<Command> make_dump_command();
std::unique_ptr<Command> make_generate_command();
std::unique_ptr<Command> make_test_command();
// It describes the commands, which must outlive it.
std::unique_ptr<Command> make_manual_command(const std::vector<std::unique_ptr<Command>>& commands);

} // namespace pegvm::cli
