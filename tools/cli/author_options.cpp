#include "tools/cli/author_options.hpp"

#include "tools/cli/input.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/reporter.hpp"
#include "vm/text/alphabet.hpp"

#include <pegvm/encoding.hpp>

namespace pegvm::cli {

void WatchOptions::declare(Parameters& parameters) {
    grammar.declare(parameters);
    parameters.text("INPUT", "FILE", path, "The file to parse; none, or -, is standard input");
    parameters.flag("--prefix", parse.prefix, "Accept a match that ends before the input does");
    declare_limits(parameters, parse.limits);
}

Exit WatchOptions::run(Reporter& reporter, const Program& program,
                       const std::function<Result(std::string_view)>& watch) const {
    const std::string encoding = grammar.input_encoding(program);
    const Input input(path);
    std::string storage;
    const Decoded decoded = decode(input.bytes(), encoding, storage);
    const std::vector<Error> errors =
        decoded.error
            ? std::vector{*decoded.error}
            : watch(vm::Alphabet{program.input_is_bytes()}.without_byte_order_mark(decoded.text)).errors;
    flush_output();
    if (!input.is_intact())
        input.throw_changed();
    return errors.empty() ? Exit::success : reporter.report(errors[0], display_name(path));
}

} // namespace pegvm::cli
