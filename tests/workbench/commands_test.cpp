#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/random_grammar.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm::test;

namespace {

struct Example {
    // A JSON Grammar's rules, of which S is the start; or an Ohm grammar called G; or a parsuna grammar.
    std::string grammar;
    // `$g` is the grammar's file.
    std::string script;
    // Both streams. Without a final line end, it need only be a part of them.
    std::string output;
    int status = 0;
};

void check_all(const std::vector<Example>& examples) {
    const Shell shell;
    for (const Example& example : examples) {
        const bool is_json = example.grammar.starts_with('"');
        const std::string name = is_json                            ? "g.json"
                                 : example.grammar.starts_with('G') ? "g.ohm"
                                                                    : "g.parsuna";
        shell.write(name,
                    is_json ? "{\"start\": \"S\", \"cst\": {\n" + example.grammar + "\n}}" : example.grammar);
        const Shell::Outcome outcome =
            shell.run("exec 2>&1; set -o pipefail; g=" + name + "\n" + example.script);
        CAPTURE(example.grammar, example.script, outcome.out);
        CHECK(outcome.status == example.status);
        if (example.output.ends_with('\n'))
            CHECK(outcome.out == example.output);
        else
            CHECK(outcome.out.find(example.output) != std::string::npos);
    }
}

Example warns(std::string grammar, std::string warning) {
    return {std::move(grammar), "pegvm check --strict $g", std::move(warning), 2};
}

Example clean(std::string grammar) {
    return {std::move(grammar), "pegvm check --strict $g", ": 0 errors, 0 warnings"};
}

} // namespace

TEST_CASE("check warns of each kind of mistake") {
    check_all({
        warns(R"("S": "a", "T": {"r": "T"})",
              R"(g.json:2:11: warning: "T" cannot be reached from the start rule;)"),
        warns(R"("S": {"u": ["<", "<="]})",
              R"(2:18: warning: "<=" can never win, because "<" at 2:13 matches first;)"),
        warns(R"("S": {"t": ["in", "int"]})", R"("int" can never win)"),
        warns(R"("S": {"u": ["/[a-z]+/", ["if", "("]]})", "this alternative can never win, because /[a-z]+/"),
        warns(R"("S": {"u": [{"l": "a"}, "b"]})", "always matches; put that one last"),
        warns(R"("S": {"u": [{"r": "A"}, {"r": "B"}]}, "A": ["(", {"r": "S"}], "B": [{"r": "A"}, "x"])",
              "B can never win"),
        warns(R"("S": {"u": [["/a+b/", "<"], ["/a+b/", "<="]]})", "can never win"),
        warns(R"("S": {"l": {"r": "A"}}, "A": "/a*/")", "2:6: warning: the item of this list can be empty"),
        warns(R"("S": {"p": ["a", "b"], "children": {"2": "c"}})", "child 2 is out of range"),
        warns(R"("S": {"u": ["a", "b"], "ast": ["$", "/children/1/raw"]})",
              "2:37: warning: child 1 is out of range"),
        warns(R"("S": {"t": "a", "ast": ["$", "/children/0"]})", "has no children"),
        warns(R"("S": {"operand": "a", "operators": [{"prefix": "-", "children": {"2": "x"}}]})",
              "from 0 to 1"),
        warns(R"("S": {"t": "/\\d+/", "sample": "1x"})", R"(does not match its sample "1x" (1:2: expected)"),
        warns(R"("S": {"l": "a", "mni": 1})", R"(means nothing here; did you mean "min"?)"),
        warns(R"("S": {"r": "T", "colour": 1})", "1 error, 1 warning"),
        warns(R"("S": [{"t": "a", "as": "x"}, {"opt": [",", {"t": "b", "as": "y"}]}])",
              R"(2:38: warning: the child "y" of this node is not in the AST, since a node that has labels)"),
        warns(R"("S": [{"not": "c"}, {"t": "a", "as": "x"}, {"l": {"u": [{"t": "b", "as": "y"}, "c"]}}])",
              R"(the child "y" of this node is not in the AST)"),
        warns(
            R"("S": {"operand": "a", "operators": [{"postfix": [{"t": "!", "as": "y"}], "children": {"0": "x"}}]})",
            R"(the child "y" of this node is not in the AST)"),
        warns(R"("S": {"token": ["a", {"t": "b", "as": "y"}]})", "since a token is one leaf"),
        warns(R"("S": {"u": ["a", {"t": "b", "as": "y"}], "ast": ["$", "/children/0"]})",
              "this is null for some alternatives"),
        warns(R"("S": [{"r": "T"}, {"same": "x"}], "T": {"bind": "x", "to": "a"})",
              R"(2:19: warning: "x" is never bound here, since its binding ends when "T" returns;)"),
        warns(R"("S": [{"r": "T"}, {"l": "a", "count": "x"}], "T": {"bind": "x", "to": "1"})",
              R"("x" is never bound here)"),
        {R"("S": ["é", "€"])", "pegvm check --encoding bytes $g", R"(2:12: warning: "€" can never match)"},
        warns(R"("S": "/(a+)\\1/")", "needs backtracking"),
        warns(R"(G { S = "a"  f<x> = x })", R"("f" cannot be reached)"),
        warns("G { S = n -- one\n | n \"+\" S -- sum\n n = digit+ }", "S_sum can never win, because S_one"),
        warns(R"(G { S = ident | "if"  ident = letter alnum* })", R"("if" can never win, because ident)"),
        warns("s = A; _t = A; A = 'a';", R"("_t" cannot be reached)"),
        warns(R"(s = A IF; A = 'a'..'z'+; IF = "if";)", "never wins"),
        {R"("S": "a", "T": "b")", "pegvm check $g --errors json",
         R"("line":2,"column":11,"severity":"warning")"},
        {R"("S": {"u": [[{"r": "S"}, "a"], "a"]})", "pegvm check --strict $g",
         "note: left recursion: S -> S"},
        {R"("S": ["<", {"r": "T"}], "T": {"u": [[{"l": "/\\d/"}, "!"], "/[0-9]*;/"]})",
         "pegvm check --strict $g", R"(note: this choice in "T" may go back any distance)"},
        {R"("S": [{"opt": [{"l": "a", "min": 1}, "!"]}, {"l": "/[ab]/"}])", "pegvm check $g",
         R"(note: this choice in "S")"},
        {R"("S": {"u": [["/[a-z]+/", "=", {"l": "a"}], ["/[a-z]+/", ":", {"l": "a"}]]})",
         "echo notes: $(pegvm check $g 2>&1 | grep -c note)", "notes: 0"},
    });
}

TEST_CASE("check is silent on what is right") {
    check_all({
        clean(
            R"("S": {"u": ["<=", "<", "/if\\b/", "iffy", ["/a*/", "c"], "aab", [{"not": "xy"}, "x"], "xy"]})"),
        clean(R"("S": {"match": "/[a-z]+/", "except": {"r": "K"}}, "K": {"t": ["in", "int"]})"),
        clean(R"("S": [{"not": "c"}, {"t": "a", "as": "x"}, {"opt": [{"t": "b", "as": "y"}], "as": "z"}])"),
        clean(R"("S": ["€", {"opt": [{"t": "b", "as": "y"}]}])"),
        clean(R"("S": {"u": ["a", {"t": "b", "as": "y"}], "ast": ["[]", ["$", "/children"], 0]})"),
        clean(R"("S": [{"bind": "x", "to": "a"}, {"r": "T"}], "T": ["b", {"r": "U"}], "U": {"same": "x"})"),
        clean(R"("S": {"l": "/a*/", "sep": ","})"),
        clean(R"("S": {"l": ["/a*/", "/;|$/"]})"),
        clean(R"("S": {"l": "a", "ast": ["$", "/children/7"]})"),
        clean(
            R"("S": {"p": [{"opt": "a"}, {"not": "c"}, "b"], "children": {"2": "b"}, "ast": ["$", "/children/5", 0]})"),
        clean("\"S\": \"a\",\n\"T\": \"b\", // check: ignore\n  // check: ignore\n\"U\": \"c\""),
        clean("G0 { S = \"a\"  t = \"b\" }\nG <: G0 { S += ListOf<\"x\", \",\"> \"y\"* \";\" -- list\n }"),
        clean("s = A | A B; other = B; A = 'a'; B = 'b'; ?SPACE = ' ';"),
    });
}

TEST_CASE("types names an alternative by its label") {
    const std::string rules = R"(, "A": "a", "B": "b", "C": "c")";
    check_all({
        {R"("S": {"u": [{"r": "A"}, {"r": "B", "as": "a"}, {"r": "C", "as": "int"}]})" + rules,
         "pegvm types $g", "enum class kind { none, a_2, a, int_ };"},
        {R"("S": {"u": [{"r": "A", "as": "x"}, {"r": "B", "as": "x"}, {"r": "C", "as": "y"}]})" + rules,
         "pegvm types $g", "enum class kind { none, a, b, y };"},
    });
}

TEST_CASE("trace and profile show the author's rules") {
    const std::string retried =
        R"("S": {"u": [[{"r": "A"}, "x"], [{"r": "A"}, "\n", {"r": "A"}]]}, "A": "/a+/")";
    const std::string doubling =
        R"-("S": {"u": [["(", {"r": "S"}, "a"], ["(", {"r": "S"}, "b"], ["(", {"r": "S"}, "c"], "."]})-";
    check_all({
        {retried, R"(printf 'aa\na' | pegvm trace $g)", R"(S 1:1 matched "aa\na", backtracked 2 bytes
  A 1:1 matched "aa"
  "x" 1:3 failed on "\na"
  A 1:1 matched "aa"
  "\n" 1:3 matched "\n"
  A 2:1 matched "a"
)"},
        {retried, R"(printf 'aa\na' | pegvm trace $g --at 2 --rule A)", "A 2:1 matched \"a\"\n"},
        {retried, "printf aa | pegvm trace $g --depth 1 2>/dev/null",
         "S 1:1 failed after \"aa\", backtracked 4 bytes\n", 1},
        {retried, "printf ax | pegvm trace $g --rule A --output json",
         R"([{"rule":"A","outcome":"matched","pos":0,"end":1,"line":1,"column":1,"backtracked":0,"text":"a","children":[]}])"
         "\n"},
        {retried, "pegvm trace $g --rule a", R"(unknown rule "a"; did you mean "A"?)", 2},
        {retried, "pegvm trace $g --at 1:x", "--at takes a line", 2},
        {retried, R"(printf '\xff' | pegvm trace $g)", "<stdin>:1:1: error", 1},
        {retried, R"(printf 'aa\na' | pegvm profile $g | tr -s ' ' | tail -2)",
         " 73.3% 3 0 0 5 2 0 A\n 26.7% 1 0 0 1 0 2 S\n"},
        {retried, "printf ax | pegvm profile $g", "MB/s to recognise"},
        {doubling, "printf '((.cc' | pegvm trace $g", R"(S 1:2 matched "(.c" (memo))"},
        {doubling, "printf '((((((.cccccc' | pegvm trace $g --max-steps 50", R"(S 1:1 unfinished after)", 3},
        {R"("S": {"u": [["(", {"r": "S"}], ""]})",
         "head -c 200000 /dev/zero | tr '\\0' '(' | pegvm trace $g --at 1:200000 --rule S | tail -1",
         "[200000]"},
        {R"("S": {"u": [[{"r": "S"}, "a"], "b"]})", "printf ba | pegvm trace $g",
         R"(S 1:1 matched "b" (seed))"},
        {R"("S": {"match": "/[a-z]+/", "except": {"r": "K"}}, "K": {"u": ["in", "int"]})",
         "printf int | pegvm trace $g", R"(K 1:1 matched "int")", 1},
        {R"(G { S = "a" letter })", "printf ' a b' | pegvm trace $g",
         "S 1:2 matched \"a b\"\n  \"a\" 1:2 matched \"a\"\n  letter 1:4 matched \"b\"\n"},
        {"s = A | A B; A = 'a'; B = 'b'; ?SPACE = ' ';", "printf 'a b ' | pegvm trace $g",
         "s 1:1 matched \"a b\"\n  A 1:1 matched \"a\"\n  B 1:3 matched \"b\"\n"},
    });
}

TEST_CASE("A trace reaches the verdict of the real parser, and generated inputs match") {
    const Shell shell;
    RandomGrammars grammars(seed());
    std::size_t generated = 0;
    for (std::uint32_t round = 0; round < case_count(40); ++round) {
        const std::string grammar = grammars.grammar();
        shell.write("g.json", grammar);
        const Shell::Outcome outcome = shell.run(R"(
            pegvm check g.json >/dev/null || exit 9
            pegvm generate g.json --output raw >input || exit 8
            pegvm run g.json input >/dev/null && pegvm trace g.json input --depth 1)");
        CAPTURE(grammar, outcome.out, outcome.err);
        if (outcome.status == 8) {
            CHECK(outcome.err.find("cannot generate an input") != std::string::npos);
            continue;
        }
        ++generated;
        CHECK(outcome.status == 0);
        CHECK(outcome.out.find(" matched ") < outcome.out.find('"'));
    }
    CHECK(generated > case_count(40) / 2);
}

TEST_CASE("dump shows each notation as it was written") {
    const std::string pair =
        R"("S": {"p": [{"r": "<b>"}, {"opt": "</svg>&"}], "children": {"0": "key"}}, "<b>": {"l": "a", "sep": ","})";
    check_all({
        {pair, "pegvm dump $g", R"(S (start)
  sequence -> S
    key: <b>
    optional
      "</svg>&"
<b>
  repeat * -> <b>
    "a"
    separator: ","
)"},
        {pair, "pegvm dump $g --as ebnf",
         "/* start: S */\nS ::= <b> \"</svg>&\"?\n<b> ::= (\"a\" (\",\" \"a\")*)?\n"},
        {pair, "pegvm dump $g --as json | tr -d ' \n'",
         R"({"type":"S","terminal":false,"value":"node","fields":[{"name":"key","child":0}],"rules":["S"]})"},
        {pair,
         "pegvm dump $g --as railroad >page; grep -c '<b>' page; grep -c '&lt;/svg&gt;&amp;' page; grep -c "
         "'href=\"#rule-1\"' page",
         "0\n2\n3\n"},
        {pair, "pegvm dump grammars/json.json --as bytecode | grep -c -e '^Value:' -e '^; AST'", "2\n"},
        {"G0 { S = twice<\"a\">*  twice<x> = x ~digit x }\nG <: G0 { S += \"0\"..\"9\" -- digit\n }",
         "pegvm compile $g; pegvm dump g.pegc --as ebnf",
         "/* start: S */\nS ::= S_digit | twice<\"a\">*\nS_digit ::= \"0\"..\"9\"\ntwice<x> ::= x !digit "
         "x\n"},
        {"s = | A | A A; A = _L+; _L = 'a'..'z'; ?B = !'a';", "pegvm dump $g --as ebnf",
         "/* start: s */\ns ::= \"\" | A | A A\nA ::= _L+\n_L ::= [a-z]\nB ::= . - \"a\"\n(trivia) ::= B*\n"},
    });
}

TEST_CASE("generate always ends, with inputs that match") {
    std::string doubling = R"("S": {"r": "R0"}, "R60": "a")";
    for (int rule = 0; rule < 60; ++rule) {
        const std::string next = R"({"r": "R)" + std::to_string(rule + 1) + "\"}";
        doubling.append(", \"R" + std::to_string(rule) + "\": [")
            .append(next)
            .append(",")
            .append(next)
            .append("]");
    }
    check_all({
        {R"("S": ["a", {"r": "S"}])", "pegvm generate $g", "it matches no text", 2},
        {doubling, "pegvm generate $g", "only huge ones", 2},
        {R"("S": ["/a*/", "a"])", "pegvm generate $g", "tries was accepted", 2},
        {R"("S": "a\nb")", "pegvm generate $g --count 2", "\"a\\nb\"\n\"a\\nb\"\n"},
        {R"("S": [{"t": "/\\d+/", "sample": "42"}, "\n"])", "pegvm generate $g --samples --output raw",
         "42\n"},
        {R"("S": [{"and": "secret"}, "/[a-z]{6}/"])", "pegvm generate $g", "\"secret\"\n"},
        {R"("S": "/([a-z]{9})-\\1/")", R"(pegvm generate $g --count 9 | sort -u | grep -cE '"(.{9})-\1"')",
         "9\n"},
        {R"("S": {"u": [[{"r": "S"}, "+", {"r": "S"}, {"r": "S"}], "x"]})",
         "pegvm generate $g --count 20 | wc -l", "20\n"},
        {"s = A A A A A A A A; A = 'a'+; ?GAP = '_';",
         "pegvm generate $g --output raw | pegvm run $g --output none; echo $?", "0\n"},
        {R"("S": "/.{9}/")", "for seed in 1 1 2; do pegvm generate $g --seed $seed; done | uniq | wc -l",
         "2\n"},
    });
}

TEST_CASE("test compares, updates and finds what is not exercised") {
    const std::string text = R"("S": {"t": "/[^!]*/", "ast": ["$", "/raw"]})";
    const std::string choice = R"("S": {"u": ["a", "b", {"r": "T"}]}, "T": {"t": ["c", "d"]})";
    const auto with = [](const std::string& corpus, const std::string& script) {
        return "printf '" + corpus + "' >$g.corpus; " + script;
    };
    check_all({
        {text, with(R"(===\nOne\n===\na\n---\n"b"\n)", "pegvm test $g"),
         "g.json.corpus:2: failed: One\n  - \"b\"\n  + \"a\"\nExercised 1 of 1 rule and 0 of 0 "
         "alternatives\n0 passed, 1 failed\n",
         1},
        {text,
         with(
             R"(// top\n====\nA\n====\n===\r\n---\n\n---\n// before\n1\n// inside\n2\n\n// after\n====\r\nB\r\n====\r\n!\r\n---)",
             "pegvm test $g --update >/dev/null; pegvm test $g | tail -1; cat $g.corpus"),
         "2 passed, 0 failed\n// top\n====\nA\n====\n===\r\n---\n\n---\n// before\n// "
         "inside\n\"===\\r\\n---\\n\"\n\n// after\n"
         "====\r\nB\r\n====\r\n!\r\n---\r\nerror 1:1: expected end of input, found \"!\"\r\n"},
        {choice,
         with(R"(===\nA\n===\na\n---\n{ "type":"S",\n"children": [{"type":"Text", "raw":"a"} ]})",
              "pegvm test $g"),
         "g.json:2:18: an alternative in S is never exercised\ng.json:2:29: an alternative in S is never "
         "exercised\n"
         "g.json:2:37: the rule T is never exercised\nExercised 1 of 2 rules and 1 of 5 alternatives\n1 "
         "passed, 0 failed\n"},
        {choice, with(R"(:output tree\n===\nT\n:start T\n===\nc\n---\nT "c")", "pegvm test $g"), "1 passed"},
        {R"(G { S = "x"* f<"a"> f<"b">  f<y> = y | "c" })",
         with(R"(===\nA\n===\na c\n---)", "pegvm test $g --update"),
         "Exercised 2 of 2 rules and 2 of 2 alternatives"},
        {text, with(R"(===\nA\n===\na\n)", "pegvm test $g"),
         R"(g.json.corpus:2:1: error: this case needs a line of "---")", 2},
        {text, with(R"(:strat S\n)", "pegvm test $g"), "the settings are", 2},
        {text, "pegvm test $g absent", "there is no corpus absent", 2},
    });
}

TEST_CASE("dump shows the labels of a union") {
    const Shell shell;
    shell.write(
        "g.json",
        R"({"start": "S", "cst": {"S": {"u": [{"t": "a", "as": "x"}, "b", {"t": "c", "as": "y"}]}}})");
    CHECK(shell.run("pegvm dump g.json").out ==
          "S (start)\n  choice -> S\n    x: \"a\"\n    \"b\"\n    y: \"c\"\n");
}

TEST_CASE("check does not take a children map for a lost label") {
    const Shell shell;
    shell.write("g.json",
                R"({"start": "S", "cst": {"S": {"token": {"p": ["a", "b"], "children": {"0": "x"}}}}})");
    CHECK(shell.run("pegvm check --strict g.json").status == 0);
}
