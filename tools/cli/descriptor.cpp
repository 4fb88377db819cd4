#include "tools/cli/descriptor.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>

namespace pegvm::cli {
namespace {

// After a failed call, waits until another is worth making, or tells that none is. Clearing O_NONBLOCK
// instead would clear it for the other process too.
bool wait_to_retry(int descriptor, short readiness) {
    if (errno != EAGAIN)
        return errno == EINTR;
    pollfd awaited{descriptor, readiness, 0};
    return poll(&awaited, 1, -1) >= 0 || errno == EINTR;
}

} // namespace

ssize_t read_some(int descriptor, std::span<char> buffer) {
    for (;;) {
        const ssize_t count = read(descriptor, buffer.data(), buffer.size());
        if (count >= 0 || !wait_to_retry(descriptor, POLLIN))
            return count;
    }
}

bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        if (count >= 0)
            bytes.remove_prefix(static_cast<std::size_t>(count));
        else if (!wait_to_retry(descriptor, POLLOUT))
            return false;
    }
    return true;
}

} // namespace pegvm::cli
