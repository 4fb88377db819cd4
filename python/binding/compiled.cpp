#include "python/binding/compiled.hpp"

#include <pegvm/encoding.hpp>

namespace pegvm::python {
namespace {

// As for `Engine::automatic`, which counts only what one parser has read. A grammar has many parsers.
constexpr std::size_t bytes_that_repay_native_code = 128 << 10;
// A parser holds on to its memory, which is several times its longest input.
constexpr std::size_t longest_input_of_idle_parser = 8 << 20;
constexpr std::size_t most_idle_parsers = 4;

} // namespace

Compiled::Compiled(std::string_view grammar, const CompileOptions& options)
    : program_(compile(grammar, options)), encoding_(program_.input_is_bytes() ? "bytes" : options.encoding) {
    if (!options.encoding.empty() && options.encoding != encoding_)
        throw py::value_error("the grammar reads bytes, so its input cannot be decoded from " +
                              options.encoding);
    // A misspelt encoding is refused before any input is read.
    std::string unused;
    decode("", encoding_, unused);
    idle_.reserve(most_idle_parsers);
}

Settings Compiled::settings_for(const Input& input, Settings settings) {
    bytes_seen_ += input.text().size();
    settings.engine = bytes_seen_ >= bytes_that_repay_native_code ? Engine::native : Engine::automatic;
    if (settings.positions != Positions::none && input.counts_code_points())
        settings.positions = Positions::code_points;
    return settings;
}

Lease::Lease(Compiled& compiled, const Input& input, const Settings& settings)
    : compiled_(compiled), text_(input.text()) {
    const Settings wanted = compiled.settings_for(input, settings);
    auto& idle = compiled.idle_;
    for (auto each = idle.begin(); each != idle.end(); ++each) {
        if ((*each)->settings == wanted) {
            worker_ = std::move(*each);
            idle.erase(each);
            return;
        }
    }
    worker_ = std::make_unique<Compiled::Worker>(compiled.program(), wanted);
}

Lease::~Lease() {
    if (text_.size() > longest_input_of_idle_parser)
        return;
    auto& idle = compiled_.idle_;
    if (idle.size() == most_idle_parsers)
        idle.erase(idle.begin());
    idle.push_back(std::move(worker_));
}

} // namespace pegvm::python
