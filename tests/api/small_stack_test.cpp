#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"
#include "vm/program/image.hpp"

#include <pthread.h>

using namespace pegvm;
using namespace pegvm::test;

namespace {

// Under a sanitizer the compiler stays on its caller's stack, and its frames are larger.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr bool is_sanitized = true;
#elif defined(__has_feature)
constexpr bool is_sanitized = __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
constexpr bool is_sanitized = false;
#endif
constexpr std::size_t small_stack = is_sanitized ? 64 << 20 : 128 << 10;

// Gives the task's result, or the message of what it threw.
std::string on_small_stack(const std::function<std::string()>& task) {
    struct Call {
        const std::function<std::string()>& task;
        std::string result;
    } call{task, ""};
    const auto run = [](void* argument) -> void* {
        Call& own = *static_cast<Call*>(argument);
        try {
            own.result = own.task();
        } catch (const std::exception& error) {
            own.result = error.what();
        }
        return nullptr;
    };
    pthread_attr_t attributes;
    pthread_t thread;
    REQUIRE(pthread_attr_init(&attributes) == 0);
    REQUIRE(pthread_attr_setstacksize(&attributes, small_stack) == 0);
    REQUIRE(pthread_create(&thread, &attributes, run, &call) == 0);
    pthread_join(thread, nullptr);
    pthread_attr_destroy(&attributes);
    return call.result;
}

std::string within(std::size_t depth, const std::string& opening, const std::string& core,
                   const std::string& closing) {
    return repeated(opening, depth) + core + repeated(closing, depth);
}

std::string with_start(const std::string& node) {
    return R"({"start": "S", "cst": {"S": )" + node + "}}";
}

void make_all_code(const Program& program) {
    for (std::size_t purpose = 0; purpose < vm::purposes.size(); ++purpose)
        for (std::size_t mode = 0; mode < vm::mode_count; ++mode)
            if (const vm::Variant variant{static_cast<vm::Purpose>(purpose), static_cast<vm::Mode>(mode)};
                variant.exists())
                program.images().get(variant).native();
}

} // namespace

TEST_CASE("the deepest grammars load, compile and are freed on a stack of 128 KiB") {
    const std::vector<SourceFile> grammars{
        {"nodes.json", with_start(within(250, "[", R"("a")", "]"))},
        {"options.json", with_start(within(250, R"({"opt": )", R"("a")", "}"))},
        {"regex.json", with_start(within(250, "[", "\"/" + within(199, "(?:b", "c", ")?") + "a/\"", "]"))},
        {"expression.json", with_start(R"({"t": "a", "ast": )" +
                                       within(250, R"(["+", 1, )", R"(["len", ["$", "/raw"]])", "]") + "}")},
        {"constant.json", with_start(R"({"t": "a", "ast": )" + within(250, R"({"k": )", "1", "}") + "}")},
        {"g.ohm", "G { S = " + within(95, R"(("b" )", R"("c")", ")?") + R"( "a" })"},
        {"g.pest", "s = { " + within(95, R"(("b" ~ )", R"("c")", ")?") + R"( ~ "a" } WHITESPACE = _{ " " })"},
        {"g.peg", "S <- " + within(95, "('b' ", "'c'", ")?") + " 'a'\n%word <- " +
                      within(95, "('x' ", "'y'", " / 'z')")},
        {"macros.peg", "S <- " + within(95, "M(", "'c'", ")") + " 'a'\nM(x) <- ('b' ('b' x)?)?"},
        {"g.parsuna", "A = \"a\"; B = \"b\"; s = " + within(95, "(B ", "B", ")?") + " A;"},
    };
    for (const SourceFile& grammar : grammars) {
        CAPTURE(grammar.name);
        const Shell shell;
        shell.write(grammar.name, grammar.bytes);
        CHECK(on_small_stack([&] {
                  std::string verdicts;
                  for (const Program& program :
                       {compile_file(shell.folder() / grammar.name), load_program(precompile(grammar))}) {
                      make_all_code(program);
                      Parser parser(program);
                      verdicts += parser.parse_value("a") && !parser.parse_tree("?") ? "+" : "-";
                  }
                  return verdicts;
              }) == "++");
    }
}

TEST_CASE("a grammar that is too deep is refused on a stack of 128 KiB") {
    for (const auto& [syntax, text] : {std::pair{Syntax::json, repeated("[", 1000)},
                                       {Syntax::ohm, "G { S = " + repeated("(", 1000)},
                                       {Syntax::pest, "s = { " + repeated("(", 1000)},
                                       {Syntax::parsuna, "s = " + repeated("(", 1000)},
                                       {Syntax::peg, "S <- " + repeated("(", 1000)}})
        CHECK_THAT(on_small_stack(
                       [&grammar = text, chosen = syntax] { return errors_of(grammar, {.syntax = chosen}); }),
                   Catch::Contains("nested more than"));
}
