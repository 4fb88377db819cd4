#include "tests/support/random_variants.hpp"

#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "vm/program/image.hpp"

#include <random>

namespace pegvm::test {
namespace {

using compiler::Passes;

constexpr bool Passes::*each_pass[] = {
    &Passes::prediction,           &Passes::dispatch, &Passes::tries,    &Passes::inlining,
    &Passes::tail_calls,           &Passes::spans,    &Passes::peephole, &Passes::memoization,
    &Passes::left_recursion_loops, &Passes::gaps,     &Passes::peeling,  &Passes::mark_fusion,
    &Passes::shared_starts};

// Turns the forms of JSON Grammar into the others that notations have: stacks that outlive their rules.
compiler::ir::Expr with_stacks(const compiler::ir::Expr& expr, std::mt19937& random) {
    using enum vm::Access::Action;
    compiler::ir::ExprNode copy = *expr;
    for (compiler::ir::Expr& part : copy.parts)
        part = with_stacks(part, random);
    const auto index = [&] {
        return vm::Access::Index{static_cast<std::uint32_t>(random() % 3), random() % 2 == 0};
    };
    if (copy.access && copy.access->action == bind && random() % 4 > 0)
        copy.access->action = push;
    else if (copy.access && copy.access->action == bound)
        copy.access->action = std::array{bound, pop, pop, clear}[random() % 4];
    else if (copy.access && copy.access->action == same)
        copy.access = {
            std::array{same, same_all, slice}[random() % 3], copy.access->variable, {}, index(), index()};
    return compiler::ir::make(std::move(copy));
}

// The code that a parser only turns to on inputs far longer than these.
Program always_thorough(const Program& program) {
    return Program(std::make_shared<const vm::Images>([program](vm::Variant variant) {
        if (variant.loops() == vm::Loops::plain)
            variant.mode = vm::Mode::thorough;
        return program.images().get(variant).image;
    }));
}

} // namespace

std::vector<Passes> pass_sets(std::uint32_t number) {
    Passes none, mixed;
    for (std::size_t i = 0; i < std::size(each_pass); ++i) {
        none.*each_pass[i] = false;
        mixed.*each_pass[i] = (number * 0x9E3779B1 >> (30 - 2 * i) & 3) != 0;
    }
    return {Passes(), none, mixed};
}

std::vector<Program> programs_for(const compiler::ir::Grammar& grammar, std::uint32_t number) {
    std::vector<Program> programs;
    for (const Passes& passes : pass_sets(number))
        programs.push_back(compiler::make_program(grammar, passes));
    programs.push_back(always_thorough(programs[0]));
    return programs;
}

std::vector<Parser> parsers_for(const std::vector<Program>& programs, bool prefix) {
    std::vector<Parser> parsers;
    for (const Program& program : programs)
        for (const Engine engine : {Engine::interpreter, Engine::native})
            parsers.emplace_back(program, ParseOptions{.prefix = prefix, .engine = engine});
    return parsers;
}

std::optional<compiler::ir::Grammar> load_with_state(const std::string& text, std::uint32_t number,
                                                     bool has_stacks) {
    compiler::LoadedGrammar loaded = compiler::try_load("", text, {});
    if (!loaded.problems.errors.empty()) {
        REQUIRE_THAT(loaded.problems.errors[0].message, Catch::Contains("must end with a token"));
        return std::nullopt;
    }
    std::mt19937 changes(number);
    for (compiler::ir::Rule& rule : loaded.grammar.rules) {
        if (has_stacks && !loaded.grammar.has_token_trivia()) {
            rule.body = with_stacks(rule.body, changes);
            rule.is_scope = changes() % 4 == 0;
        }
    }
    return std::move(loaded.grammar);
}

} // namespace pegvm::test
