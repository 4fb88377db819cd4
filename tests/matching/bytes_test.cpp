// A grammar over bytes must do on them what it does on the UTF-8 of the same characters.
#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/utf8.hpp"

#include <pegvm/scan.hpp>

using namespace pegvm;

namespace {

// The same grammar for both kinds of input. In UTF-16 units the offsets in both are the same.
class Twins {
public:
    Twins(const std::string& grammar, Syntax syntax) {
        const Program text = compile(grammar, {.syntax = syntax}),
                      bytes = compile(grammar, {.syntax = syntax, .encoding = "bytes"});
        for (const Engine engine : {Engine::interpreter, Engine::native})
            of_bytes_.emplace_back(
                bytes, ParseOptions{.trivia = true, .positions = Positions::utf16, .engine = engine});
        of_text_.emplace(text, ParseOptions{.trivia = true, .positions = Positions::utf16});
        recovering_.emplace(bytes, ParseOptions{.trivia = true, .recover = true});
    }

    // Tells whether the input matches.
    bool agree_on(const std::string& bytes) {
        const std::string text = vm::byte_alphabet.as_utf8(bytes);
        CAPTURE(text);
        const std::string expected = all_about(*of_text_, text);
        for (Parser& parser : of_bytes_)
            REQUIRE(all_about(parser, bytes) == expected);
        const Result verdict = of_bytes_[0].recognize(bytes);
        const TreeResult recovered = recovering_->parse_tree(bytes);
        REQUIRE(recovered.status == verdict.status);
        REQUIRE(recovered.root);
        test::check_lossless(recovered.root, bytes);
        if (!verdict)
            REQUIRE(recovered.errors.at(0).offset == verdict.errors.at(0).offset);
        return static_cast<bool>(verdict);
    }

private:
    static std::string all_about(Parser& parser, const std::string& input) {
        std::string all;
        for (const Error& error : parser.recognize(input).errors) {
            // What was found is told in another way.
            const auto cause = [](const std::string& message) {
                return message.substr(0, std::min({message.find(", found "), message.find("unexpected "),
                                                   message.find(" (offset ")}));
            };
            all += cause(to_string(error)) + "\n";
            for (const Error::Note& note : error.notes)
                all += std::to_string(note.column) + cause(note.message) + "\n";
        }
        if (const TreeResult tree = parser.parse_tree(input)) {
            all += test::tree_json(tree.root, Positions::utf16);
            const Sink add = [&](std::string_view piece) { all += piece; };
            write_json(tree.root, add, true, Positions::utf16);
            write_outline(tree.root, add, Positions::utf16);
            write_events(tree, add, Positions::utf16);
        }
        const ValueResult value = parser.parse_value(input);
        return all + (value ? to_json(value.value) : "");
    }

    std::vector<Parser> of_bytes_;
    std::optional<Parser> of_text_;
    std::optional<Parser> recovering_;
};

// The random grammars' two accented letters become a pair that is valid UTF-8, or a patch's value.
std::string with_awkward_letters(std::string text, std::uint32_t number) {
    const std::pair<std::string_view, std::string_view> swaps[] = {{"é", number % 2 == 0 ? "Ã" : "ÿ"},
                                                                   {"è", "©"}};
    for (const auto& [from, to] : swaps)
        for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;)
            text.replace(at, from.size(), to);
    return text;
}

void check_random_bytes(const std::string& grammar, Syntax syntax) {
    CAPTURE(grammar);
    constexpr std::string_view classes = "aa \xA0\xC3\xA9\xC9\xE9\xFF\xB5\x80";
    Twins twins(grammar, syntax);
    std::mt19937 random(test::seed());
    std::size_t matched = 0;
    for (int round = 0; round < 300; ++round) {
        std::string bytes;
        for (std::size_t runs = random() % 5; runs > 0; --runs)
            bytes.append(random() % 8 == 0 ? 40 : 1, classes[random() % classes.size()]);
        matched += twins.agree_on(bytes) ? 1 : 0;
    }
    CHECK(matched > 0);
}

} // namespace

TEST_CASE("bytes: random grammars do on bytes what they do on text") {
    std::size_t matched = 0, above_ascii = 0;
    const std::uint32_t count = test::case_count(150);
    for (std::uint32_t number = 0; number < count; ++number) {
        test::RandomGrammars random(test::seed() * 1'000'000 + number);
        const std::string grammar = with_awkward_letters(random.grammar(), number);
        CAPTURE(number, grammar);
        const compiler::ir::Grammar written = compiler::load("", grammar, {}).grammar;
        Twins twins(grammar, Syntax::json);
        for (int round = 0; round < 12; ++round) {
            const std::string text = with_awkward_letters(random.input(written), number);
            if (const std::optional<std::string> bytes = vm::byte_alphabet.as_input(text)) {
                matched += twins.agree_on(*bytes) ? 1 : 0;
                above_ascii += *bytes != text ? 1 : 0;
            }
        }
    }
    CHECK(matched > count);
    CHECK(above_ascii > count);
}

TEST_CASE("bytes: each regex engine reads a byte as a character") {
    for (const std::string regex :
         {R"(/[^a]+/)", R"(/[ \\xA0]+/)", R"(/Ã©|€/)", R"(/[é-ÿ]{2}/)", R"(/é+/i)", R"(/\\u039c/i)",
          R"(/\\p{Lu}+/u)", R"(/.*©/)", R"(/[^ ]*[^a]a/)", R"(/(?<=©)./)", R"(/(?<!Ã.)[^a]/)", R"(/\\b.\\B/)",
          R"(/(.)\\1/i)", R"(/(.+).*\\1/)", R"(/.(?<=(..))\\1/)", R"(/.*ÿ.{14}/)", R"(/[^]$/)"}) {
        const std::string terminal = R"({"type": "Hit", "t": ")" + regex + R"("})";
        check_random_bytes(R"({"start": "S", "cst": {"S": {"l": {"u": [)" + terminal + R"(, "/[^]/"]}}}})",
                           Syntax::json);
        check_random_bytes(R"({"start": "S", "cst": {"S": {"l": {"match": "/[^]{1,2}/", "except": )" +
                               terminal + "}}}}",
                           Syntax::json);
    }
}

TEST_CASE("bytes: Ohm and parsuna read a byte as a character") {
    for (const std::string rules :
         {R"(s = (~"ÿ" any)*)", R"(s = (letter | "Ã©" | "©")*)", R"(S = ("Ã" | "©" | "é")*)",
          R"(s = (caseInsensitive<"é"> | "\u0080".."\u0200" | "€")*)"})
        check_random_bytes("G { " + rules + " }", Syntax::ohm);
    check_random_bytes(
        R"(WORD = ('a' | 'À'..'ÿ')+; PAIR = "Ã©"; SIGN = '©' | 'µ' | '€'; TEXT = ' ' (!' ')* ' ';
                          s = (WORD | PAIR | SIGN | TEXT)*;)",
        Syntax::parsuna);
}

TEST_CASE("bytes: recovery tells a real 0xFF from a patch") {
    const Program program = test::compile_rules(
        R"("S": {"l": {"r": "Item"}}, "Item": ["<", "/[^<>!]+/", ">"])", R"("input": "bytes")");
    Parser parser(program, {.recover = true});
    const std::string input = "<\xFF\xFF><\xFF!\xFF><a\xFF><><\xFF>";
    const TreeResult result = parser.parse_tree(input);
    REQUIRE(result.errors.size() == 2);
    CHECK(result.errors[0].offset == 6);
    CHECK(result.errors[1].offset == 14);
    CHECK(result.root.children().size() == 5);
    CHECK(result.root.children()[0].children()[1].raw() == "\xFF\xFF");
    test::check_lossless(result.root, input);
}

TEST_CASE("bytes: a recovered value shows the bytes that were passed over") {
    Parser parser(compile_file(test::source_path("grammars/json.json"), {.encoding = "bytes"}),
                  {.recover = true});
    CHECK(to_json(parser.parse_value("[1,\xE9\xFF,2]").value) ==
          R"([1,{"type":"Error","pos":3,"end":5,"raw":"éÿ"},2])");
}

TEST_CASE("bytes: a precompiled grammar keeps its kind of input, and can be given one") {
    const SourceFile grammar{"g.ohm", "G { s = any any }"};
    const std::string of_text = precompile(grammar), of_bytes = precompile(grammar, {.encoding = "bytes"});
    CHECK_FALSE(Parser(load_program(of_text)).recognize("é"));
    CHECK(Parser(load_program(of_bytes)).recognize("é"));
    CHECK(Parser(compile(of_text, {.encoding = "bytes"})).recognize("é"));
    CHECK(compile(of_bytes, {.start = "s"}).input_is_bytes());

    const std::string of_latin1 = precompile({"g.ohm", "G { s = \"\xE9\" }"}, {.encoding = "latin1"});
    CHECK(Parser(compile(of_latin1, {.encoding = "bytes"})).recognize("\xE9"));
}
