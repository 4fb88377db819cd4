#include "tools/cli/mapped_file.hpp"

#include <pegvm/parser.hpp>

#include <sys/mman.h>
#include <unistd.h>

#include <bit>
#include <chrono>
#include <cstring>

namespace pegvm::cli {
namespace {

// Below this, reading is faster than mapping.
constexpr off_t smallest_mapped = 1 << 16;
// File times advance in steps of up to half of this, so a second write within it may leave them as they are.
constexpr std::chrono::milliseconds file_time_blur(20);

thread_local MappedFile* mapped_by_thread = nullptr;

std::chrono::nanoseconds since_epoch(const timespec& time) {
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

// It has lanes so as to keep up with memory, which std::hash does not.
std::uint64_t checksum_of(std::string_view bytes) {
    constexpr std::uint64_t odd = 0x9E37'79B9'7F4A'7C15;
    const auto mix = [](std::uint64_t sum, std::uint64_t word) { return std::rotl((sum ^ word) * odd, 29); };
    std::uint64_t lanes[4] = {};
    for (std::uint64_t words[4]; bytes.size() >= sizeof words; bytes.remove_prefix(sizeof words)) {
        std::memcpy(words, bytes.data(), sizeof words);
#pragma GCC unroll 4
        for (std::size_t lane = 0; lane < std::size(lanes); ++lane)
            lanes[lane] = mix(lanes[lane], words[lane]);
    }
    std::uint64_t sum = std::hash<std::string_view>()(bytes);
    for (const std::uint64_t lane : lanes)
        sum = mix(sum, lane);
    return sum;
}

} // namespace

std::unique_ptr<MappedFile> MappedFile::map(int descriptor) {
    std::unique_ptr<MappedFile> file = map_for_one_pass(descriptor);
    if (file && file->bytes().size() <= max_input_size)
        file->checksum_ = checksum_of(file->bytes());
    return file;
}

std::unique_ptr<MappedFile> MappedFile::map_for_one_pass(int descriptor) {
    struct stat status {};
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size < smallest_mapped ||
        lseek(descriptor, 0, SEEK_CUR) != 0)
        return nullptr;
    void* data =
        mmap(nullptr, static_cast<std::size_t>(status.st_size), PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (data == MAP_FAILED)
        return nullptr;
    lseek(descriptor, status.st_size, SEEK_SET);
    return std::unique_ptr<MappedFile>(new MappedFile(descriptor, status, static_cast<char*>(data)));
}

MappedFile::MappedFile(int descriptor, const struct stat& status, char* data)
    : descriptor_(descriptor), status_(status), data_(data),
      was_just_written_(std::chrono::system_clock::now().time_since_epoch() - since_epoch(status.st_ctim) <
                        file_time_blur) {
    mapped_by_thread = this;
    struct sigaction action {};
    action.sa_sigaction = on_bus_error;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGBUS, &action, nullptr);
}

MappedFile::~MappedFile() {
    mapped_by_thread = nullptr;
    munmap(data_, bytes().size());
}

// A read raises this where the file has shrunk, or its disk has failed. It is made again on return.
void MappedFile::on_bus_error(int number, siginfo_t* fault, void*) {
    MappedFile* file = mapped_by_thread;
    const char* address = static_cast<char*>(fault->si_addr);
    if (file != nullptr && address >= file->data_ && address < file->data_ + file->bytes().size() &&
        mmap(file->data_, file->bytes().size(), PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) !=
            MAP_FAILED) {
        file->was_cut_ = true;
        return;
    }
    std::signal(number, SIG_DFL);
    std::raise(number);
}

void MappedFile::forget(std::size_t from, std::size_t to) const {
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    madvise(data_ + from / page * page, (to / page - from / page) * page, MADV_DONTNEED);
}

bool MappedFile::is_intact() const {
    struct stat now {};
    if (was_cut_ || fstat(descriptor_, &now) != 0 || now.st_size < status_.st_size)
        return false;
    const bool has_grown = now.st_size > status_.st_size;
    // The checksum would miss a write that has been undone since.
    if (!has_grown && since_epoch(now.st_mtim) != since_epoch(status_.st_mtim))
        return false;
    if (!has_grown && since_epoch(now.st_ctim) == since_epoch(status_.st_ctim) && !was_just_written_)
        return true;
    // A log that grows, or a file that is renamed, still has the bytes that were mapped.
    return checksum_ ? *checksum_ == checksum_of(bytes()) : !has_grown;
}

} // namespace pegvm::cli
