#pragma once

#include <pegvm/pegvm.hpp>

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace pegvm::fuzz {

// Low enough that a case which reaches one is still quick.
constexpr Limits limits{.max_depth = 5'000, .max_steps = 100'000, .max_memory = 8'000'000};

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
    return {reinterpret_cast<const char*>(data), size};
}

// The parts of a case are separated by NUL bytes.
inline std::string_view take_part(std::string_view& rest) {
    const std::string_view part = rest.substr(0, rest.find('\0'));
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
    return part;
}

inline void require_same(const char* what, const std::string& one, const std::string& other) {
    if (one == other)
        return;
    std::fprintf(stderr, "%s differ:\n%s\n%s\n", what, one.c_str(), other.c_str());
    std::abort();
}

// Everything that a user can see of each kind of parse, as text. Nothing if a limit was reached.
inline std::optional<std::string> observe(Parser parser, std::string_view input) {
    std::string seen;
    bool complete = true;
    // Shared parts can make the text of a small value exponentially long.
    struct TooLong {};
    const Sink sink = [&](std::string_view piece) {
        if (seen.append(piece).size() > limits.max_memory)
            throw TooLong();
    };
    const auto note = [&](const Result& result) {
        complete = complete && result.status != Status::limit_reached;
        seen += result ? "\nmatched " + std::to_string(result.length) + " " : "\n";
        for (const Error& error : result.errors)
            seen += to_string(error);
        return static_cast<bool>(result);
    };
    try {
        note(parser.recognize(input));
        if (const TreeResult tree = parser.parse_tree(input); note(tree))
            write_json(tree.root, sink);
        if (const ValueResult ast = parser.parse_value(input); note(ast))
            write_json(ast.value, sink);
    } catch (const TooLong&) {
        complete = false;
    }
    return complete ? std::optional(seen) : std::nullopt;
}

// The same, on both engines, which must agree.
inline std::optional<std::string> observe(const Program& program, std::string_view input, bool prefix) {
    const auto on = [&](Engine engine) {
        return observe(Parser(program, {.prefix = prefix, .limits = limits, .engine = engine}), input);
    };
    std::optional<std::string> interpreted = on(Engine::interpreter);
    if (const auto native = on(Engine::native); interpreted && native)
        require_same("the engines", *interpreted, *native);
    return interpreted;
}

} // namespace pegvm::fuzz
