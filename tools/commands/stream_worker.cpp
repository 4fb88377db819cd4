#include "tools/commands/stream_worker.hpp"

#include "vm/stream/sliced_check.hpp"

#include <filesystem>
#include <utility>

namespace pegvm::cli {
namespace {

// The code that a stream runs takes longer to compile than a recogniser, which a short input would not repay.
std::size_t least_streamed(const Limits& limits) {
    constexpr std::size_t usual = 1 << 20;
    return limits.max_memory != 0 ? std::min<std::uint64_t>(limits.max_memory, usual) : usual;
}

} // namespace

StreamWorker::StreamWorker(FileQueue& files, Progress& progress, std::string encoding, const Program& program,
                           const OutputOptions& options, Split split)
    : FileWorker(files, progress, std::move(encoding)), program_(program), options_(options.parse),
      only_checks_(split == Split::select && !program.has_selection()),
      least_streamed_(least_streamed(options.parse.limits)), printer_(program, options),
      records_(program, split, {}, options.parse) {}

void StreamWorker::work_on_file(const std::string& path, Jobs::Turn& turn) {
    if (only_checks_ && passes_when_mapped(path))
        return;
    Stream stream(path, encoding_);
    if (only_checks_ && check_if_short(stream, path, turn))
        return;
    records_.restart([&](std::span<char> buffer) {
        // A read may wait for long, so what is ready goes out first.
        printer_.flush();
        turn.flush_if_due();
        const std::size_t count = stream.read(buffer);
        progress_.add(count);
        return count;
    });
    while (std::optional<std::vector<Error>> errors = printer_.print_record(records_, turn)) {
        stream.reword(*errors);
        for (const Error& error : *errors) {
            if (is_worth_checking_whole(path, error))
                return with_text(path, turn,
                                 [&](std::string_view text) { return printer_.print_document(text, turn); });

            printer_.flush();
            turn.report(error, display_name(path));
        }
    }
    printer_.flush();
}

bool StreamWorker::check_if_short(Stream& stream, const std::string& path, Jobs::Turn& turn) {
    const std::optional<std::string_view> bytes = stream.whole_if_below(least_streamed_);
    if (!bytes)
        return false;
    std::string storage;
    const Decoded decoded = decode(*bytes, encoding_, storage);
    for (const Error& error :
         decoded.error ? std::vector{*decoded.error} : printer_.print_document(decoded.text, turn))
        turn.report(error, display_name(path));
    progress_.add(bytes->size());
    return true;
}

// This is the fastest way to pass a large file. One that does not pass is streamed, which says why.
bool StreamWorker::passes_when_mapped(const std::string& path) {
    constexpr std::size_t most_kept = 1 << 20;
    std::error_code unknown;
    if (path == "-" || !(encoding_.empty() || program_.input_is_bytes()) ||
        !std::filesystem::is_regular_file(path, unknown) ||
        std::filesystem::file_size(path, unknown) < std::max(least_streamed_, most_kept))
        return false;
    const int descriptor = open_input(path);
    std::size_t passed = 0, forgotten = 0;
    std::unique_ptr<MappedFile> file = MappedFile::map_for_one_pass(descriptor);
    const auto on_progress = [&](std::size_t offset) {
        progress_.add(offset - std::exchange(passed, offset));
        if (offset - forgotten >= most_kept)
            file->forget(std::exchange(forgotten, offset), offset);
    };
    const bool passes =
        file && vm::passes_in_slices(program_, options_, file->bytes(), on_progress) && file->is_intact();
    file.reset();
    close_input(descriptor);
    if (!passes)
        progress_.take_back(passed);
    return passes;
}

// A recogniser needs less depth than a stream does, and can start again with other code.
bool StreamWorker::is_worth_checking_whole(const std::string& path, const Error& error) const {
    std::error_code unknown;
    return only_checks_ &&
           (error.kind == Error::Kind::depth_limit || error.kind == Error::Kind::step_limit) && path != "-" &&
           std::filesystem::file_size(path, unknown) <= max_input_size;
}

} // namespace pegvm::cli
