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

// All that a user can see of some results, as text.
class Transcript {
public:
    void add(const Result& result) {
        is_complete_ = is_complete_ && result.status != Status::limit_reached;
        text_ += result ? "\nmatched " + std::to_string(result.length) + " " : "\n";
        for (const Error& error : result.errors) {
            text_ += to_string(error);
            for (const Error::Note& note : error.notes)
                text_ += "; " + std::to_string(note.offset) + ": " + note.message;
        }
    }
    void add(const TreeResult& result) { add_with_json(result, result.root); }
    void add(const ValueResult& result) { add_with_json(result, result.value); }

    // Nothing if a limit was reached.
    std::optional<std::string> text() const { return is_complete_ ? std::optional(text_) : std::nullopt; }

private:
    void add_with_json(const Result& result, const auto& content) {
        add(result);
        // Shared parts can make the text of a small value exponentially long.
        struct TooLong {};
        try {
            if (result)
                write_json(content, [&](std::string_view piece) {
                    if (text_.append(piece).size() > limits.max_memory)
                        throw TooLong();
                });
        } catch (const TooLong&) {
            is_complete_ = false;
        }
    }

    std::string text_;
    bool is_complete_ = true;
};

// The transcript of each kind of parse.
inline std::optional<std::string> observe(Parser parser, std::string_view input) {
    Transcript seen;
    seen.add(parser.recognize(input));
    seen.add(parser.parse_tree(input));
    seen.add(parser.parse_value(input));
    return seen.text();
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
