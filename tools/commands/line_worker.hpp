#pragma once

#include "tools/cli/file_worker.hpp"
#include "tools/cli/stream.hpp"
#include "tools/commands/printer.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm::cli {

// The files of a command, cut into pieces of whole lines.
class LineQueue {
public:
    struct Piece {
        const std::string* path = nullptr;
        bool starts_file = false;
        std::string text;
        vm::Alphabet alphabet;
        // As the Stream gives it.
        std::string converted_from;
        // Why the file could not be read on.
        std::string trouble;
    };

    // A line that is longer than `longest_line` is cut to just over that.
    LineQueue(FileQueue& files, std::string encoding, std::size_t longest_line)
        : files_(files), encoding_(std::move(encoding)), longest_line_(longest_line) {}

    bool take(Piece& piece);

    struct Extent {
        std::size_t lines = 0;
        std::size_t bytes = 0;
    };
    // How much of its file the pieces that have ended make up.
    Extent done;

private:
    void fill(Piece& piece);

    FileQueue& files_;
    std::string encoding_;
    std::size_t longest_line_;
    std::optional<Stream> stream_;
    std::string partial_line_;
};

class LineWorker final : public Jobs::Worker {
public:
    LineWorker(LineQueue& queue, Progress& progress, const Program& program, const OutputOptions& options)
        : queue_(queue), progress_(progress), printer_(program, options),
          records_(program, Split::lines, {}, options.parse) {}

    bool take() override { return queue_.take(piece_); }
    void work(Jobs::Turn& turn) override;

private:
    void report(std::vector<Error>& errors, Jobs::Turn& turn);

    LineQueue& queue_;
    Progress& progress_;
    Printer printer_;
    RecordParser records_;
    LineQueue::Piece piece_;
};

} // namespace pegvm::cli
