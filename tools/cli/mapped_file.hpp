#pragma once

#include <sys/stat.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

namespace pegvm::cli {

// A file in memory, where another process can still change it. What is cut off reads as zeros. A thread has
// one at a time, and no other thread may read it.
class MappedFile {
public:
    // Null unless the descriptor is at the start of a file worth mapping. It must outlive the result, and is
    // left at the file's end, as if it had been read.
    static std::unique_ptr<MappedFile> map(int descriptor);
    // The same for one pass, after which `forget` frees the pages.  It takes no checksum, so a file that
    // grows is not intact.
    static std::unique_ptr<MappedFile> map_for_one_pass(int descriptor);
    MappedFile(const MappedFile&) = delete;
    MappedFile& operator=(const MappedFile&) = delete;
    ~MappedFile();

    std::string_view bytes() const { return {data_, static_cast<std::size_t>(status_.st_size)}; }
    // Whether the bytes have stayed as they were. Text that was appended is no part of them.
    bool is_intact() const;
    // Frees the pages of these bytes, which are read again if they are needed.
    void forget(std::size_t from, std::size_t to) const;

private:
    MappedFile(int descriptor, const struct stat& status, char* data);
    static void on_bus_error(int number, siginfo_t* fault, void*);

    int descriptor_;
    struct stat status_;
    char* data_;
    bool was_just_written_;
    std::atomic<bool> was_cut_ = false;
    // None for a file that is too long to be worth reading through.
    std::optional<std::uint64_t> checksum_;
};

} // namespace pegvm::cli
