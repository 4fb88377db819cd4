#include "python/binding/documents.hpp"

#include "python/binding/errors.hpp"
#include "python/binding/folds.hpp"
#include "python/binding/node.hpp"
#include "python/binding/utf8.hpp"
#include "python/binding/values.hpp"

#include <pegvm/scan.hpp>

namespace pegvm::python {
namespace {

[[noreturn]] void raise_error(const Error& error, Input& input) {
    raise_exception(py::object(exceptions_for({&error, 1}, input)[0]));
}

void require_decoded(Input& input) {
    if (input.error())
        raise_error(*input.error(), input);
}

// Reports the errors if recovery has got past them, and otherwise raises the first.
void settle(const Result& result, bool is_recovered, Input& input, py::handle on_error) {
    if (result)
        return;
    if (!is_recovered)
        raise_error(result.errors.at(0), input);
    if (!on_error.is_none())
        report(exceptions_for(result.errors, input), on_error);
}

Node settled_root(Lease& lease, Input& input, const Settings& settings, py::handle on_error) {
    const TreeResult result =
        lease.run([](Parser& parser, std::string_view text) { return parser.parse_tree(text); });
    settle(result, settings.recover && result.root, input, on_error);
    return result.root;
}

} // namespace

py::object parse_document(Compiled& compiled, Input& input, const Settings& settings, py::handle actions,
                          py::handle on_error) {
    require_decoded(input);
    Lease lease(compiled, input, settings);
    if (!actions.is_none())
        return apply_actions(settled_root(lease, input, settings, on_error), input.is_over_bytes(),
                             actions.cast<py::tuple>());
    const ValueResult result =
        lease.run([](Parser& parser, std::string_view text) { return parser.parse_value(text); });
    if (settings.recover && lacks_value_after_syntax_error(result))
        return canonical_nodes(settled_root(lease, input, settings, on_error), input,
                               settings.positions != Positions::none);
    settle(result, settings.recover && !result.value.is_null(), input, on_error);
    return to_python(result.value);
}

py::object tree_of_document(Compiled& compiled, Input& input, const Settings& settings, py::handle on_error) {
    require_decoded(input);
    Lease lease(compiled, input, settings);
    const auto tree = std::make_shared<FlatTree>();
    const TreeResult result = lease.run([&](Parser& parser, std::string_view text) {
        TreeResult parsed = parser.parse_tree(text);
        if (parsed.root)
            tree->copy_nodes(parsed.root, input);
        return parsed;
    });
    settle(result, settings.recover && result.root, input, on_error);
    tree->keep_alive(input);
    return root_of(tree);
}

py::object matches_document(Compiled& compiled, Input& input, const Settings& settings) {
    if (input.error())
        return py::bool_(false);
    Settings silent = settings;
    silent.explain = false;
    const Result result = Lease(compiled, input, silent).run([](Parser& parser, std::string_view text) {
        return parser.recognize(text);
    });
    // What errors are left, those of limits and of a damaged program, say nothing about the input.
    if (!result.errors.empty())
        raise_error(result.errors.at(0), input);
    return py::bool_(static_cast<bool>(result));
}

py::object scan_document(Compiled& compiled, Input& input, const Settings& settings) {
    require_decoded(input);
    Watch watch;
    Searcher searcher(compiled.program(), compiled.settings_for(input, settings).options(watch));
    py::list matches = new_list();
    const auto add = [&](const ScanMatch& match) {
        const std::size_t pos = input.offset(match.pos), end = input.offset(match.end);
        watch.hold_gil();
        matches.append(new_tuple(py::int_(pos), py::int_(end), py::int_(match.line), py::int_(match.column),
                                 to_python(match.value)));
        return true;
    };
    Result result = watch.run(input.text().size(), [&] { return searcher.search(input.text(), add); });
    // A lone surrogate is three bad bytes to the engine, and one error to the user.
    std::erase_if(result.errors, [&](const Error& error) {
        return input.is_str() && error.kind == Error::Kind::encoding &&
               count_code_points(input.text_after_mark().substr(error.offset, 1)) == 0;
    });
    return new_tuple(matches, exceptions_for(result.errors, input));
}

} // namespace pegvm::python
