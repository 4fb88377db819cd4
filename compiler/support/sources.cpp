#include "compiler/support/sources.hpp"

#include "vm/errors/messages.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/utf8.hpp"

#include <pegvm/compile.hpp>
#include <pegvm/encoding.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <tuple>

namespace pegvm::compiler {
namespace {

// This is far above any real grammar. It keeps offsets in 32 bits, and stops an endless file, named by
// mistake, from being read for ever.
constexpr std::size_t largest_grammar = std::size_t{256} << 20;

} // namespace

std::uint32_t Sources::add(std::string name, std::string_view bytes, std::string_view encoding) {
    // A grammar is usually UTF-8 even when the inputs that the encoding is named for are not.
    const bool looks_like_utf8 =
        vm::find_invalid_utf8(bytes) == std::string_view::npos && bytes.find('\0') == std::string_view::npos;
    std::string storage;
    Decoded decoded =
        decode(bytes, looks_like_utf8 || encoding == vm::bytes_encoding ? "" : encoding, storage);
    decoded.text = vm::without_byte_order_mark(decoded.text);
    if (const std::size_t invalid = vm::find_invalid_utf8(decoded.text);
        !decoded.error && invalid != std::string_view::npos)
        decoded.error = vm::encoding_error(decoded.text, invalid);
    if (bytes.size() > largest_grammar)
        decoded.error = {.kind = Error::Kind::grammar, .message = "the file is too large to be a grammar"};
    if (decoded.error) {
        decoded.error->file = std::move(name);
        throw GrammarError({*decoded.error});
    }
    files_.push_back({std::move(name), std::string(decoded.text)});
    return static_cast<std::uint32_t>(files_.size() - 1);
}

std::uint32_t Sources::add_built_in(std::string_view text) {
    files_.push_back({"(built-in rules)", std::string(text), true});
    return static_cast<std::uint32_t>(files_.size() - 1);
}

std::string Sources::describe(Location location) const {
    const vm::Locator::Place place = vm::Locator(files_[location.file].text).locate(location.offset);
    return std::to_string(place.line) + ":" + std::to_string(place.column);
}

std::vector<Error> Sources::locate(std::vector<Problem> problems) const {
    const auto key = [](const Problem& problem) {
        return std::tie(problem.location.file, problem.location.offset, problem.message);
    };
    std::ranges::sort(problems, {}, key);
    const auto same = [&](const Problem& one, const Problem& other) { return key(one) == key(other); };
    problems.erase(std::unique(problems.begin(), problems.end(), same), problems.end());
    std::vector<vm::Locator> locators;
    for (const File& file : files_)
        locators.emplace_back(file.text);
    std::vector<Error> errors;
    for (Problem& problem : problems) {
        const auto [file, offset] = problem.location;
        errors.push_back(locators[file].error(Error::Kind::grammar, offset, std::move(problem.message)));
        errors.back().file = files_[file].name;
    }
    return errors;
}

} // namespace pegvm::compiler

pegvm::SourceFile pegvm::read_source(const std::filesystem::path& path) {
    std::string bytes;
    // Growing the string piece by piece would take longer than all the rest of loading a precompiled grammar.
    std::error_code has_no_size;
    if (const std::uintmax_t size = std::filesystem::file_size(path, has_no_size); !has_no_size)
        bytes.reserve(std::min<std::uintmax_t>(size, compiler::largest_grammar));
    const auto close = [](std::FILE* open) { std::fclose(open); };
    const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
    char block[16384];
    while (file && !std::feof(file.get()) && !std::ferror(file.get()) &&
           bytes.size() <= compiler::largest_grammar)
        bytes.append(block, std::fread(block, 1, sizeof block, file.get()));
    if (!file || std::ferror(file.get()))
        throw std::system_error(errno, std::generic_category(),
                                "cannot read " + vm::printable(path.string()));
    return {path.string(), std::move(bytes)};
}
