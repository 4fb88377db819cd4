#include "tools/cli/atomic_file.hpp"

#include "tools/cli/descriptor.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <optional>
#include <system_error>

namespace pegvm::cli {
namespace {

namespace fs = std::filesystem;

// The descriptor that a path such as /dev/fd/1 stands for.
std::optional<int> descriptor_named(const fs::path& path) {
    const std::string name = path.filename();
    int descriptor = 0;
    std::error_code absent;
    if (name.empty() ||
        std::from_chars(name.data(), name.data() + name.size(), descriptor).ptr !=
            name.data() + name.size() ||
        !fs::equivalent(path.parent_path(), "/dev/fd", absent))
        return std::nullopt;
    return descriptor;
}

// Where links lead, whether or not anything is there yet. They must not go round in a circle.
fs::path behind_links(fs::path path) {
    for (std::error_code absent; !descriptor_named(path) && fs::is_symlink(path, absent);)
        path = path.parent_path() / fs::read_symlink(path);
    return path;
}

// The rest set errno if they fail.

bool close_after(int descriptor, bool succeeded) {
    const int cause = errno;
    const bool closed = close(descriptor) == 0;
    if (!succeeded)
        errno = cause;
    return succeeded && closed;
}

bool write_in_place(const fs::path& path, std::string_view bytes) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC);
    return descriptor >= 0 && close_after(descriptor, write_all(descriptor, bytes));
}

// `old` is null for a new file.
bool replace_file(const fs::path& path, const struct stat* old, std::string_view bytes) {
    fs::path draft;
    int descriptor = -1;
    for (int attempt = 0; descriptor < 0; ++attempt) {
        // The file's own name may be as long as a name can be.
        draft = path.parent_path() /
                (".pegvm-" + std::to_string(getpid()) + "-" + std::to_string(attempt) + ".tmp");
        descriptor =
            open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old != nullptr ? 0600 : 0666);
        if (descriptor < 0 && errno != EEXIST)
            return old != nullptr && errno == EACCES && write_in_place(path, bytes);
    }
    // Only root may give a file away, so others keep its owner by writing into it.
    if (old != nullptr && fchown(descriptor, old->st_uid, old->st_gid) != 0 &&
        access(path.c_str(), W_OK) == 0) {
        close(descriptor);
        unlink(draft.c_str());
        return write_in_place(path, bytes);
    }
    const bool written = write_all(descriptor, bytes) &&
                         (old == nullptr || fchmod(descriptor, old->st_mode & 0777) == 0) &&
                         fsync(descriptor) == 0;
    if (close_after(descriptor, written) && rename(draft.c_str(), path.c_str()) == 0)
        return true;
    const int cause = errno;
    unlink(draft.c_str());
    errno = cause;
    return false;
}

bool write_file(const fs::path& path, std::string_view bytes) {
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (!exists && errno != ENOENT)
        return false;
    const fs::path target = behind_links(path);
    // Opening /dev/stdout anew would lose the place at which the shell has it.
    if (const std::optional<int> descriptor = descriptor_named(target))
        return write_all(*descriptor, bytes);
    if (exists && !S_ISREG(old.st_mode))
        return write_in_place(path, bytes);
    return replace_file(target, exists ? &old : nullptr, bytes);
}

} // namespace

void write_atomically(const std::filesystem::path& path, std::string_view bytes) {
    if (write_file(path, bytes))
        return;
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

} // namespace pegvm::cli
