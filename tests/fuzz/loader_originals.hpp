#pragma once

#include <pegvm/compile.hpp>

namespace pegvm::fuzz {

// A grammar whose precompiled file the loader fuzzer changes.
struct Original {
    const char* name;
    const char* grammar;
    const char* select;
    // It matches, and runs most of the grammar's code.
    const char* sample;

    std::string precompiled() const { return precompile({name, grammar}, {.select = select}); }
};

// Between them they use every matching instruction, and most of the AST machine. Each is small, since a case
// takes time in the size of its file.
inline constexpr Original originals[] = {
    {"sums.json", R"x({"start": "S", "trivia": {"leading": "/ */"}, "cst": {
        "S": {"u": [[{"opt": "?"}, {"r": "S"}, "+", {"r": "T"}], {"r": "T"}], "description": "a sum"},
        "T": {"u": [["(", {"r": "S"}, ")"], {"match": "/[a-zà-ÿ]+/", "except": {"t": ["if", "in"]}}, "/(\\d)\\1|a*ab/",
                    {"l": {"t": "/[0-9]*5/", "ast": ["num", ["$", "/raw"]]}, "sep": ",", "min": 1, "max": 40,
                     "ast": ["map", ["$", "/children"], "x", {"x": ["?", ["matches", ["$", "x"], "5$"], [[1.5]], null]}]}]}}})x",
     "T", "(x + 15, 25) + é + 11"},
    {"lexer.parsuna", R"(A = 'a'+; B = "ab"; ?W = ' '; s = (A B B | A A s)* B;)", "s/s",
     "aa a ab a ab ab ab"},
    {"state.json", R"x({"start": "S", "cst": {
        "S": {"l": {"u": [{"r": "Tag"}, {"r": "List"}, {"match": "/[a-z]+/", "except": "/a*ab|b+c?b/"}]}},
        "Tag": ["<", {"bind": "t", "to": "/[a-z]/"}, {"r": "S"}, ">", {"same": "t"}],
        "List": [{"u": [[{"bind": "n", "to": "/\\d/"}, "*"], ["#", {"bind": "n", "to": "/\\d+/"}]]},
                 {"l": {"take": "n"}, "count": "n", "sep": ","}]}})x",
     "List", "<a2*xy,zw<bcd>b>a#1x"},
    {"spaces.ohm", R"x(G {
        List = Item+
        Item = Atom "=" Item -- set
             | Atom
        Atom = "(" Item ")" -- group
             | "a".."z"
        space += comment
        comment = "/*" (~"*/" any)* "*/" })x",
     "Atom", "a = ( b = c ) /* d */ e"},
    {"reports.peg", R"x(
        List <- (Item ';'^end)+
        Item <- 'let' ↑ Name / Name &'=' . < [0-9]{1,3} > / ('x' 'y'?)+ '!'
        Name <- < [a-z]+ >
        end  <- (!Name .)* { error_message "no end before '%t'" }
        %whitespace <- ' '*)x",
     "Item", "let a; b =12; x y!;"},
    {"bytes.json", R"x({"start": "S", "input": "bytes", "cst": {
        "S": {"l": {"u": [{"r": "Frame"}, {"and": "/[^]/"}]}},
        "Frame": {"p": ["\u00ff", {"bind": "n", "to": "/[^]/"}, {"take": "n", "number": "big-endian", "as": "data"}],
                  "ast": ["int", ["$", "/data/raw"], "little-endian"]}}})x",
     "Frame", "\xFF\x02xy\xFF\x01\x80"},
};

} // namespace pegvm::fuzz
