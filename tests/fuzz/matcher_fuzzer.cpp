// A case is a grammar in any notation, and an input. Trees, values and errors must be the same with the
// passes on and off, and a stream must give the same in pieces as it does whole.

#include "compiler/load.hpp"
#include "tests/fuzz/fuzz.hpp"

#include <array>
#include <bit>
#include <random>

using namespace pegvm;

namespace {

// Every member of Passes is a switch, so this also covers those that are added later.
compiler::Passes passes_from(std::size_t bits) {
    std::array<bool, sizeof(compiler::Passes)> switches{};
    for (std::size_t i = 0; i < switches.size(); ++i)
        switches[i] = (bits >> i & 1) != 0;
    return std::bit_cast<compiler::Passes>(switches);
}

// Reads the text in the first notation that takes it.
std::optional<compiler::LoadedGrammar> load_in_any_notation(std::string_view text) {
    for (const compiler::Notation& notation : compiler::notations()) {
        try {
            if (notation.read != nullptr)
                return compiler::load("", text, {.syntax = compiler::syntax_of(notation)});
        } catch (const GrammarError&) {
            continue;
        }
    }
    return std::nullopt;
}

Program selecting(std::string_view text, Syntax syntax, const std::string& rule) {
    try {
        return compile(text, {.syntax = syntax, .select = rule});
    } catch (const GrammarError&) {
        // Some rules cannot be selected. Without a selection the stream is still checked.
        return compile(text, {.syntax = syntax});
    }
}

// Gives each result of a stream that is fed in pieces of that size to `take`.
template <class Outcome>
void push(PushParser parser, Outcome (PushParser::*parse)(), std::string_view input, std::size_t piece,
          const auto& take) {
    for (Outcome result; (result = (parser.*parse)()).status != Status::ended;) {
        if (result.status != Status::needs_more) {
            take(result);
        } else if (input.empty()) {
            parser.finish();
        } else {
            parser.feed(input.substr(0, piece));
            input.remove_prefix(std::min(piece, input.size()));
        }
    }
}

void compare_pieces(const Program& program, Split split, std::string_view input, std::size_t piece,
                    const ParseOptions& options) {
    const auto observe = [&](std::size_t size) {
        fuzz::Transcript seen;
        push(PushParser(program, split, options), &PushParser::parse_value, input, size,
             [&](const ValueResult& result) { seen.add(result); });
        return seen.text();
    };
    if (const auto whole = observe(input.size()), cut = whole ? observe(piece) : std::nullopt; cut)
        fuzz::require_same("a stream fed whole and in pieces", *whole, *cut);
}

void compare_with_document(const Program& program, std::string_view input, std::size_t piece,
                           const ParseOptions& options) {
    const Result document = Parser(program, options).recognize(input);
    // A document has its encoding checked first, and a stream reports whichever fault comes first.
    if (!document && document.errors.at(0).kind != Error::Kind::syntax)
        return;
    fuzz::Transcript expected, found;
    if (!document)
        expected.add(document);
    push(PushParser(program, Split::select, options), &PushParser::recognize, input, piece,
         [&](const Result& result) {
             if (!result)
                 found.add(result);
         });
    if (expected.text() && found.text())
        fuzz::require_same("the errors of a document and of its stream", *expected.text(), *found.text());
}

// The choices for a case follow from its bytes, in the same way with every standard library.
std::minstd_rand choices_for(const std::uint8_t* data, std::size_t size) {
    std::seed_seq seed(data, data + size);
    return std::minstd_rand(seed);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::string_view input = fuzz::as_text(data, size);
    const std::string_view text = fuzz::take_part(input);
    const std::optional<compiler::LoadedGrammar> loaded = load_in_any_notation(text);
    if (!loaded)
        return 0;
    const compiler::ir::Grammar& grammar = loaded->grammar;
    std::minstd_rand choose = choices_for(data, size);

    const bool prefix = choose() % 2 == 0;
    const Program program = compiler::make_program(grammar);
    const std::optional<std::string> optimised = fuzz::observe(program, input, prefix);
    if (!optimised)
        return 0;
    // Half of the cases have every pass off, and the others some of them.
    const compiler::Passes fewer = passes_from(choose() % 2 == 0 ? 0 : choose());
    if (const auto plain = fuzz::observe(compiler::make_program(grammar, fewer), input, prefix))
        fuzz::require_same("results with all passes and with fewer", *optimised, *plain);

    const std::size_t piece = 1 + choose() % 3;
    const ParseOptions options{.limits = fuzz::limits,
                               .engine = choose() % 2 == 0 ? Engine::native : Engine::interpreter};
    compare_pieces(program, choose() % 2 == 0 ? Split::lines : Split::each, input, piece, options);
    const Program selection =
        selecting(text, *loaded->options.syntax, grammar.rules[choose() % grammar.rules.size()].name);
    compare_pieces(selection, Split::select, input, piece, options);
    compare_with_document(selection, input, piece, options);
    return 0;
}
