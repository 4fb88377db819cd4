#pragma once

#include "tools/cli/input.hpp"
#include "tools/cli/jobs.hpp"

#include <pegvm/encoding.hpp>

#include <system_error>

namespace pegvm::cli {

// The files of a command, which its workers take in turn.
struct FileQueue {
    std::vector<std::string> paths;
    std::size_t taken = 0;

    void declare(Parameters& parameters, std::string help) {
        parameters.texts("INPUT", "FILE", paths, std::move(help) + "; none, or -, is standard input");
    }
    const std::vector<std::string>& all() {
        if (paths.empty())
            paths.emplace_back("-");
        return paths;
    }
};

// A worker whose tasks are whole files. One that cannot be read is reported, and the others go on.
class FileWorker : public Jobs::Worker {
public:
    FileWorker(FileQueue& files, Progress& progress, std::string encoding)
        : progress_(progress), encoding_(std::move(encoding)), files_(files) {}

    bool take() final {
        path_ = files_.taken < files_.paths.size() ? &files_.paths[files_.taken++] : nullptr;
        return path_ != nullptr;
    }

    void work(Jobs::Turn& turn) final {
        try {
            work_on_file(*path_, turn);
        } catch (const std::system_error& error) {
            turn.report_trouble(error.what(), display_name(*path_));
        } catch (const InputChanged& error) {
            turn.report_trouble(error.what(), display_name(*path_));
        }
    }

protected:
    virtual void work_on_file(const std::string& path, Jobs::Turn& turn) = 0;

    // Calls `use` on all of the file's text, and reports the errors that it returns.
    void with_text(const std::string& path, Jobs::Turn& turn,
                   const std::function<std::vector<Error>(std::string_view)>& use) {
        const Input input(path);
        std::string storage;
        const Decoded decoded = decode(input.bytes(), encoding_, storage);
        turn.print_only_if([&input] { return input.is_intact(); });
        const std::vector<Error> errors = decoded.error ? std::vector{*decoded.error} : use(decoded.text);
        const bool was_silenced = turn.print_freely();
        if (was_silenced || !input.is_intact())
            input.throw_changed();
        for (const Error& error : errors)
            turn.report(error, display_name(path));
        progress_.add(input.bytes().size());
    }

    Progress& progress_;
    std::string encoding_;

private:
    FileQueue& files_;
    const std::string* path_ = nullptr;
};

} // namespace pegvm::cli
