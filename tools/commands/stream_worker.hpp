#pragma once

#include "tools/cli/file_worker.hpp"
#include "tools/cli/stream.hpp"
#include "tools/commands/printer.hpp"

namespace pegvm::cli {

// Prints a file's records or selected matches as they arrive. With neither, it only checks the file.
class StreamWorker final : public FileWorker {
public:
    StreamWorker(FileQueue& files, Progress& progress, std::string encoding, const Program& program,
                 const OutputOptions& options, Split split);

private:
    void work_on_file(const std::string& path, Jobs::Turn& turn) override;
    bool check_if_short(Stream& stream, const std::string& path, Jobs::Turn& turn);
    bool passes_when_mapped(const std::string& path);
    bool is_worth_checking_whole(const std::string& path, const Error& error) const;

    Program program_;
    ParseOptions options_;
    bool only_checks_;
    // Below this, an input is checked as a whole.
    std::size_t least_streamed_;
    Printer printer_;
    RecordParser records_;
};

} // namespace pegvm::cli
