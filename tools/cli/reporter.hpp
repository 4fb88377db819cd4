#pragma once

#include "tools/cli/command.hpp"

#include <pegvm/error.hpp>

namespace pegvm::cli {

// Writes messages to standard error, for people or as JSON.
class Reporter {
public:
    enum class Format : std::uint8_t { text, json };

    enum class Severity : std::uint8_t { error, warning, note };

    Reporter();

    void declare(Parameters& parameters);

    // An error at a place in `file`, or in the error's own file if it has one. Gives the status that it calls
    // for.
    Exit report(const Error& error, std::string_view file = {}) const;
    // A remark on a place in the file that it names.
    void report(const Error& remark, Severity severity) const;
    // An error that has no place.
    void report(std::string_view message, std::string_view file = {}) const;

private:
    std::string as_text(const Error& error, const std::string& file, const std::string& message,
                        Severity severity) const;
    std::string at_place(const Error::Note& place, const std::string& file, Severity severity) const;
    std::string paint(std::string_view style, std::string_view text) const;

    Format format_ = Format::text;
    bool colour_;
};

} // namespace pegvm::cli
