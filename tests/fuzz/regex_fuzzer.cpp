// A case is a regex's body, its flags and a text. Every engine, and a grammar of that one terminal, must
// agree.

#include "tests/fuzz/fuzz.hpp"
#include "tests/regex/engines.hpp"

#include <boost/json/serialize.hpp>

using namespace pegvm;

namespace {

// The length of the match or "none", or nothing if a limit was reached.
std::optional<std::string> outcome(const vm::Automaton& automaton, std::string_view text) {
    vm::verify(automaton);
    vm::MemoryBudget memory;
    vm::StepBudget steps{.left = fuzz::limits.max_steps};
    const std::uint8_t* const begin = vm::bytes_of(text);
    try {
        const std::uint8_t* const end =
            vm::RegexRunner(memory, steps).match(automaton, begin, begin, begin + text.size());
        return end != nullptr ? std::to_string(end - begin) : "none";
    } catch (const vm::LimitExceeded&) {
        return std::nullopt;
    }
}

std::optional<std::string> outcome_as_terminal(const std::string& terminal, std::string_view text) {
    const Program program = compile(R"({"start": "S", "cst": {"S": )" +
                                    boost::json::serialize(boost::json::string_view(terminal)) + "}}");
    fuzz::observe(program, text, true);
    const Result result = Parser(program, {.prefix = true, .limits = fuzz::limits}).recognize(text);
    if (result.status == Status::limit_reached)
        return std::nullopt;
    return result ? std::to_string(result.length) : "none";
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::string_view text = fuzz::as_text(data, size);
    const std::string body(fuzz::take_part(text));
    const std::string flags(fuzz::take_part(text));
    compiler::Problems problems;
    const auto regex = compiler::parse_regex(body, flags, {}, problems);
    if (regex == nullptr || body.empty() || text.starts_with(vm::utf8_byte_order_mark))
        return 0;
    text = text.substr(0, vm::find_invalid_utf8(text));

    std::optional<std::string> agreed = outcome_as_terminal("/" + body + "/" + flags, text);
    for (const vm::Automaton& automaton : test::on_every_engine(*regex)) {
        if (const std::optional<std::string> found = outcome(automaton, text)) {
            fuzz::require_same("matches", agreed.value_or(*found), *found);
            agreed = found;
        }
    }
    if (outcome(*compiler::compile_search(*regex), text) == "none")
        fuzz::require_same("a failed search and a match", "none", agreed.value_or("none"));
    return 0;
}
