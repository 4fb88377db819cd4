#include "tools/cli/output.hpp"

#include "tools/cli/descriptor.hpp"

#include <unistd.h>

#include <cerrno>
#include <string>
#include <utility>

namespace pegvm::cli {
namespace {

// Stdio would lose what it holds when a non-blocking pipe is full.
struct OutputBuffer {
    // What was printed before an error still comes out.
    ~OutputBuffer() { write_all(STDOUT_FILENO, held); }

    const std::size_t size = isatty(STDOUT_FILENO) != 0 ? 0 : 4096;
    std::string held;
} output_buffer;

void write_output(std::string_view text) {
    if (!write_all(STDOUT_FILENO, text))
        throw OutputError{{errno, std::generic_category()}};
}

} // namespace

void print(std::string_view text) {
    if (output_buffer.held.size() + text.size() > output_buffer.size)
        flush_output();
    if (text.size() > output_buffer.size)
        write_output(text);
    else
        output_buffer.held += text;
}

void flush_output() {
    write_output(std::exchange(output_buffer.held, {}));
}

} // namespace pegvm::cli
