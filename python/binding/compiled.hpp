#pragma once

#include "python/binding/input.hpp"
#include "python/binding/settings.hpp"

#include <pegvm/compile.hpp>
#include <pegvm/parser.hpp>

namespace pegvm::python {

// A grammar's program, and its warm parsers. The GIL guards it.
class Compiled {
public:
    static constexpr const char* capsule_name = "pegvm.Compiled";

    // Throws GrammarError.
    Compiled(std::string_view grammar, const CompileOptions& options);

    const Program& program() const { return program_; }
    // That of buffers and streams.
    const std::string& encoding() const { return encoding_; }
    // Completes the settings for an input that is about to be read.
    Settings settings_for(const Input& input, Settings settings);

private:
    friend class Lease;

    struct Worker {
        Worker(const Program& program, const Settings& chosen)
            : settings(chosen), parser(program, chosen.options(watch)) {}

        Settings settings;
        Watch watch;
        Parser parser;
    };

    Program program_;
    std::string encoding_;
    std::size_t bytes_seen_ = 0;
    std::vector<std::unique_ptr<Worker>> idle_;
};

// The sole use of a parser, so that other threads, actions and signal handlers may parse meanwhile.
class Lease {
public:
    Lease(Compiled& compiled, const Input& input, const Settings& settings);
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease();

    // Gives what `work` makes of the parser and the input's text, perhaps without the GIL.
    template <class Work>
    auto run(const Work& work) {
        return worker_->watch.run(text_.size(), [&] { return work(worker_->parser, text_); });
    }

private:
    Compiled& compiled_;
    std::string_view text_;
    std::unique_ptr<Compiled::Worker> worker_;
};

} // namespace pegvm::python
