#include "tools/cli/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace pegvm::cli {
namespace {

bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR)
            return false;
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
    return true;
}

} // namespace

void write_atomically(const std::filesystem::path& path, std::string_view bytes) {
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    // A device or a pipe must be written to, not replaced, and a link must stay a link.
    const bool replaces = !exists || S_ISREG(old.st_mode);
    const std::string target = exists && replaces ? std::filesystem::canonical(path) : path;
    const std::string written = replaces ? target + "." + std::to_string(getpid()) + ".tmp" : target;
    const int descriptor =
        open(written.c_str(), O_WRONLY | O_CLOEXEC | (replaces ? O_CREAT | O_EXCL : 0), 0666);
    bool succeeded = descriptor >= 0 && write_all(descriptor, bytes);
    if (succeeded && replaces)
        succeeded = (!exists || fchmod(descriptor, old.st_mode & 0777) == 0) && fsync(descriptor) == 0 &&
                    rename(written.c_str(), target.c_str()) == 0;
    const int cause = errno;
    if (descriptor >= 0)
        close(descriptor);
    if (succeeded)
        return;
    if (descriptor >= 0 && replaces)
        unlink(written.c_str());
    throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

} // namespace pegvm::cli
