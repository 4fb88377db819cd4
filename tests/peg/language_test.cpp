#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

const std::string blanks = "\n%whitespace <- ' '*";

std::string nodes_below(Node node) {
    std::string text(node.type());
    if (node.is_terminal())
        return text + "<" + std::string(node.raw()) + ">";
    text += "(";
    for (const Node child : node.children())
        text += nodes_below(child);
    return text + ")";
}

struct PegCase {
    std::string grammar;
    std::string input;
    // The tree, or "no".
    std::string wanted;
};

void check_trees(std::initializer_list<PegCase> cases, bool collapse = false) {
    for (const auto& [grammar, input, wanted] : cases) {
        CAPTURE(grammar, input);
        CompileOptions options{.syntax = Syntax::peg};
        options.collapse = collapse;
        const Program program = compile(grammar, options);
        for (const Engine engine : {Engine::interpreter, Engine::native}) {
            Parser parser(program, {.engine = engine});
            const TreeResult result = parser.parse_tree(input);
            CHECK((result ? nodes_below(result.root) : "no") == wanted);
            CHECK(static_cast<bool>(parser.recognize(input)) == (wanted != "no"));
            CHECK(static_cast<bool>(parser.parse_value(input)) == (wanted != "no"));
        }
    }
}

} // namespace

TEST_CASE("PEG: terminals, whitespace and words") {
    check_trees({
        {R"(S <- '\101\x42\u0043' [^\d] [[:upper:]]{2} 'e'i [f]i)", "ABCxYZEF", "S<ABCxYZEF>"},
        {"S <- [^a]i", "A", "no"},
        {R"(S <- '\400' [\777] '\1010')", "ĀǿA0", "S<ĀǿA0>"},
        {"S <- / 'a' / 'b' ( / 'c' / 'd')", "bd", "S<bd>"},
        {"S <- 'a' | 'abc' | 'ab'", "abc", "S<abc>"},
        {"S <- A B C\nA <- 'a'\nB <- 'b' 'c'\nC <- '(' <[d]> ')'" + blanks, " a b c ( d ) ",
         "S(A<a>B<b c >C<d>)"},
        {"S <- <'a' 'b'>" + blanks, "a b", "no"},
        {"S <- [a] [b]" + blanks, "a b", "no"},
        {"S <- A 'c'\nA <- 'a' B {no_whitespace}\nB <- 'b'" + blanks, "ab c", "S(A(B<b>))"},
        {"S <- 'if' [a-z]\n%word <- [a-z]+", "ifx", "no"},
        {"S <- '+' [a-z]\n%word <- [a-z]+", "+x", "S<+x>"},
    });
}

TEST_CASE("PEG: which nodes there are") {
    check_trees({
        {"S <- ~A &A A B\nA <- 'a'\n~B <- A", "aaa", "S(A<a>)"},
        {"S <- A\nA <- K('a')?\nK(x) <- <x> '!'", "a!", "S(A<a>)"},
        {"S <- L(A)\nL(x) <- x (',' L(x))?\nA <- 'a' {ast_name: Item}", "a,a", "S(Item<a>Item<a>)"},
        {"S <- L(A)\nL(x) <- L(x) x / x\nA <- 'a'", "aa", "S(L(L(A<a>)A<a>))"},
        {"S <- P 'c'\nP <- P A / A {no_whitespace}\nA <- 'a'" + blanks, "aa c", "S(P(P(A<a>)A<a>))"},
        {"S <- <S 'a'> / 'b'" + blanks, "baa", "S<baa>"},
    });
    check_trees({{"S <- A B\nA <- C\nB <- C {no_ast_opt}\nC <- 'c'", "cc", "S(C<c>B(C<c>))"}}, true);
}

TEST_CASE("PEG: precedence goes by the operator's token") {
    const std::string grammar =
        "S <- E [-+]?\nE <- N (O N)* {precedence L + R **}\nN <- [0-9]\nO <- <'**' / [-+*]>";
    check_trees({
        {grammar, "1", "S(N<1>)"},
        {grammar, "1+2+3", "S(E(E(N<1>O<+>N<2>)O<+>N<3>))"},
        {grammar, "1**2**3+4", "S(E(E(N<1>O<**>E(N<2>O<**>N<3>))O<+>N<4>))"},
        {grammar, "1*2", "no"},
        {grammar, "1-", "S(N<1>)"},
        {grammar, "1+", "no"},
        // The operator's rule is an ordered choice like any other, so its longer alternative is never
        // reached.
        {"E <- N (O N)* {precedence L + L ++}\nN <- '+'? [0-9]\nO <- '+' / '++'", "1++2", "E(N<1>O<+>N<+2>)"},
    });
}

TEST_CASE("PEG: cuts and captures") {
    check_trees({
        {"S <- A / 'ac'\nA <- 'a' ↑ 'b'", "ac", "no"},
        {"S <- ('a' ↑ 'b' / 'x') / 'ac'", "ac", "S<ac>"},
        {"S <- ('a' ↑ 'b')* 'x' / 'abc'", "abc", "no"},
        {"S <- 'a' 'b' ↑ 'c' / 'ax'", "ax", "S<ax>"},
        {"S <- $x<.> $($x $x<.> $x) $x", "aabba", "S<aabba>"},
        {"S <- $x<.> $($x $x<.> $x) $x", "aabbb", "no"},
        {"S <- &($x<'a'>) $x 'a'?", "a", "no"},
        {"S <- $( $y<'a'> )", "a", "S<a>"},
        {"S <- $( 'a' )", "b", "no"},
    });
}

TEST_CASE("PEG: nested labels and cuts make a grammar of linear size") {
    const auto [opening, closing] = GENERATE(table<std::string, std::string>({{"(", ")^skip"},
                                                                              {"('a' ", ")^skip"},
                                                                              {"(", " ↑ 'b' / 'c')"},
                                                                              {"(", " 'b' ↑)"},
                                                                              {"(", "^skip 'b')?"}}));
    const auto size_at = [&opening = opening, &closing = closing](std::size_t depth) {
        const std::string text = "S <- Nested / 'd'\nskip <- 'x'\nNested <- " + repeated(opening, depth) +
                                 "'a'" + repeated(closing, depth);
        std::size_t size = 0;
        const compiler::LoadedGrammar loaded = compiler::load("", text, {.syntax = Syntax::peg});
        for (const compiler::ir::Rule& rule : loaded.grammar.rules)
            compiler::ir::walk(rule.body, [&](const compiler::ir::Expr&) { ++size; });
        return size;
    };
    CAPTURE(opening, closing);
    // Twice the depth would give four times the size if it were quadratic.
    CHECK(size_at(96) < 3 * size_at(48));
}

TEST_CASE("PEG: a grammar recovers by itself") {
    const SourceFile file{"g.peg", "S <- (N^name ';'^end)* '.'\nN <- <[a-z]>\nname <- [0-9]\nend <- '' "
                                   "{error_message \"no end before '%c'\"}"};
    const Program program = load_program(precompile(file));
    Parser parser(program, {.engine = each_engine()});
    CHECK(parser.recognize("a;."));
    const TreeResult result = parser.parse_tree("ab;1;.");
    REQUIRE(result.errors.size() == 2);
    CHECK(result.status == Status::rejected);
    CHECK(to_string(result.errors[0]) == "1:2: no end before 'b'");
    CHECK(result.errors[1].offset == 3);
    CHECK(nodes_below(result.root) == "S(N<a>N<b>)");
    CHECK(parser.recognize("ab;1;.").errors.size() == 2);
    CHECK(!parser.parse_value("ab;.").value.is_null());
    CHECK(parser.recognize("ab;?").errors.size() == 2);
    CHECK(parse(compile("S <- 'a' B\nB <- 'b' 'c' {error_message 'bad'}", {.syntax = Syntax::peg}), "abx") ==
          "1: bad");
}

TEST_CASE("PEG: faults in a grammar have a place and a reason") {
    for (const auto& [grammar, wanted] : std::initializer_list<std::pair<std::string, std::string>>{
             {"", "1:1: the file defines no rule"},
             {"S <- Nam\nName <- 'a'", R"(1:6: unknown rule "Nam"; did you mean "Name"?)"},
             {"S <- 'a'\nS <- 'b'", "2:1: rule \"S\" is defined twice"},
             {"S <- 'a' ('b'?)*", "1:10: infinite loop"},
             {"S <- [z-a]", "1:7: this range"},
             {"S <- '\\q'", "1:7: unknown escape"},
             {"S <- $x", "1:6: no capture"},
             {"S <- M\nM(x) <- x", "1:6: macro \"M\" takes 1 argument"},
             {"S <- M('a')\nM(x) <- x M(x x)?", "2:1: the macros in \"M\" expand too far"},
             {"S <- 'a' {precedence L +}", "1:1: precedence needs"},
             {"S <- ~S A / A\nA <- 'a'", "1:1: the left recursion"},
             {"S <- " + repeated("(", 100'000), "nested more than"}}) {
        const std::string errors = errors_of(grammar, {.syntax = Syntax::peg});
        CAPTURE(errors, wanted);
        CHECK(errors.find(wanted) != std::string::npos);
    }
}

TEST_CASE("PEG: the workbench takes every extension") {
    const Shell shell;
    shell.write("g.peg", read_source(source_path("tests/fuzz/seeds/extensions.peg")).bytes);
    shell.write("in", "LET x = 1 + 2 ^ pi; a:a; b.c;");
    const Shell::Outcome outcome = shell.run(R"(set -e
        for form in tree ebnf peg json bytecode railroad; do pegvm dump g.peg --as $form >out; done
        pegvm trace g.peg in >out; pegvm profile g.peg in >out; pegvm types g.peg >out
        pegvm generate g.peg | head -1 | cut -d\" -f2 | sed "s/\\\\[tn]/ /g" | pegvm run g.peg --output none
        pegvm check g.peg 2>&1 | tail -1)");
    CAPTURE(outcome.err);
    CHECK(outcome.status == 0);
    CHECK(outcome.out.find("0 errors, 0 warnings") != std::string::npos);
}

TEST_CASE("a PEG file may be one raw string of C++") {
    check_trees({{"R\"~(\nS <- ('a' / ')\"')\n)~\";\n", "a", "S<a>"}, {"R\"(S <- 'b')\"", "b", "S<b>"}});
    CHECK_THAT(errors_of("R\"(\nS <- T)\"", {.syntax = Syntax::peg}), Catch::StartsWith("2:6: "));
}

TEST_CASE("check takes no PEG option for a written choice") {
    const Shell shell;
    shell.write("g.peg", "S <- ('a'? 'b'?)? 'c'");
    CHECK(shell.run("pegvm check --strict g.peg").status == 0);
}
