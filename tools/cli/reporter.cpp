#include "tools/cli/reporter.hpp"

#include "tools/cli/descriptor.hpp"
#include "vm/errors/explanation.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <fmt/format.h>
#include <unicode/uchar.h>
#include <unistd.h>

#include <cstdlib>

namespace pegvm::cli {
namespace {

constexpr std::string_view bold = "1", red = "1;31", blue = "34";

// By severity.
constexpr std::string_view labels[] = {"error", "warning", "note"};
constexpr std::string_view styles[] = {red, "1;35", "1;36"};

bool wants_colour() {
    const char *refusal = std::getenv("NO_COLOR"), *terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (refusal == nullptr || *refusal == '\0') &&
           (terminal == nullptr || std::string_view(terminal) != "dumb");
}

std::size_t terminal_width(std::string_view text) {
    std::size_t width = 0;
    for (const std::uint8_t *at = vm::bytes_of(text), *end = at + text.size(); at != end;) {
        const auto character = static_cast<UChar32>(vm::decode_utf8(at, end));
        const int kind = u_getIntPropertyValue(character, UCHAR_EAST_ASIAN_WIDTH);
        if ((U_GET_GC_MASK(character) & (U_GC_MN_MASK | U_GC_ME_MASK)) == 0)
            width += kind == U_EA_WIDE || kind == U_EA_FULLWIDTH ? 2 : 1;
    }
    return width;
}

// What to do about a limit. Empty for other errors.
std::string_view advice(Error::Kind kind) {
    switch (kind) {
    case Error::Kind::depth_limit: return "; the limit is set with --max-depth";
    case Error::Kind::step_limit: return "; the limit is set with --max-steps";
    case Error::Kind::memory_limit: return "; the limit is set with --max-memory";
    case Error::Kind::size_limit: return "; parse it as records, with --lines or --each";
    default: return "";
    }
}

void print_message(std::string_view text) {
    write_all(STDERR_FILENO, text);
}

void print_json(const Error& error, std::string_view file, std::string_view message,
                Reporter::Severity severity = Reporter::Severity::error) {
    vm::JsonWriter out(print_message, false);
    out.begin_object();
    out.key("file");
    out.string(file);
    write_place(out, error.offset, error.line, error.column);
    if (severity != Reporter::Severity::error) {
        out.key("severity");
        out.string(labels[static_cast<std::size_t>(severity)]);
    }
    write_explanation(out, message, error.expected);
    write_notes(out, error.notes);
    out.end_object();
    out.end_line();
    out.flush();
}

} // namespace

Reporter::Reporter() : colour_(wants_colour()) {}

void Reporter::declare(Parameters& parameters) {
    parameters.choice<Format>("--errors", format_, {"text", "json"},
                              "How to write errors; json is one object a line (default: text)");
}

std::string Reporter::paint(std::string_view style, std::string_view text) const {
    return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
}

std::string Reporter::at_place(const Error::Note& place, const std::string& file, Severity severity) const {
    const auto index = static_cast<std::size_t>(severity);
    const std::string label = paint(styles[index], std::string(labels[index]) + ":");
    if (place.line == 0)
        return fmt::format("{} {} {}\n", paint(bold, file + ":"), label, place.message);
    const std::string line = std::to_string(place.line);
    return fmt::format("{} {} {}\n{} {}{}\n{} {}{}\n",
                       paint(bold, fmt::format("{}:{}:{}:", file, line, place.column)), label, place.message,
                       paint(blue, " " + line + " |"), place.text_before, place.text_after,
                       paint(blue, std::string(line.size() + 2, ' ') + "|"),
                       std::string(terminal_width(place.text_before), ' '), paint(styles[index], "^"));
}

std::string Reporter::as_text(const Error& error, const std::string& file, const std::string& message,
                              Severity severity) const {
    std::string text =
        at_place({error.offset, error.line, error.column, message, error.text_before, error.text_after}, file,
                 severity);
    for (const Error::Note& note : error.notes)
        text += at_place(note, file, Severity::note);
    return text;
}

Exit Reporter::report(const Error& error, std::string_view file) const {
    const std::string name = vm::printable(error.file.empty() ? file : error.file);
    const std::string message = vm::printable(error.message) + std::string(advice(error.kind));
    if (format_ == Format::json)
        print_json(error, name, message);
    else
        print_message(as_text(error, name, message, Severity::error));
    if (!advice(error.kind).empty())
        return Exit::limit_reached;
    return error.kind == Error::Kind::grammar ? Exit::trouble : Exit::rejected;
}

void Reporter::report(const Error& remark, Severity severity) const {
    const std::string name = vm::printable(remark.file), message = vm::printable(remark.message);
    if (format_ == Format::json)
        print_json(remark, name, message, severity);
    else
        print_message(as_text(remark, name, message, severity));
}

void Reporter::report(std::string_view message, std::string_view file) const {
    if (format_ == Format::json)
        print_json({.line = 0, .column = 0}, vm::printable(file), vm::printable(message));
    else
        print_message(
            fmt::format("{} {} {}\n", paint(bold, "pegvm:"), paint(red, "error:"), vm::printable(message)));
}

} // namespace pegvm::cli
