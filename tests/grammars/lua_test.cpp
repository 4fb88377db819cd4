#include "tests/corpus/lua_corpus.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;
using corpus::LuacVerdict;

namespace {

Program lua() {
    return compile_file(source_path("grammars/lua.json"));
}

} // namespace

TEST_CASE("real Lua round-trips, and gets luac's verdict with a token deleted") {
    const std::vector<corpus::LuaFile> files = corpus::lua_files();
    REQUIRE(files.size() > 700);
    Parser parser(lua(), {.trivia = true, .engine = each_engine()});
    std::mt19937 random(seed());
    std::size_t rejected = 0;
    for (const corpus::LuaFile& file : files) {
        CAPTURE(file.path);
        const TreeResult result = parser.parse_tree(file.text);
        REQUIRE(result);
        std::string leaves;
        for (Cursor cursor(result.root); cursor.goto_next();)
            leaves += cursor.node().is_terminal() ? cursor.node().raw() : "";
        REQUIRE((leaves == file.text));
        const std::string damaged = corpus::delete_one_token(file.text, result.root, random);
        if (const LuacVerdict verdict = corpus::luac_verdict(damaged); verdict != LuacVerdict::other_error)
            REQUIRE(static_cast<bool>(parser.recognize(damaged)) == (verdict == LuacVerdict::accepted));
        rejected += parser.recognize(damaged) ? 0 : 1;
    }
    CHECK(rejected > files.size() / 2);
}

TEST_CASE("Lua with a token deleted nearly always gets one error, and always round-trips") {
    const corpus::RecoveryCounts counts = corpus::measure_recovery(lua(), corpus::lua_files(), seed());
    CHECK(counts.round_tripped == counts.rejected);
    CHECK(counts.with_one_error * 10 >= counts.rejected * 9);
}

TEST_CASE("the corners of Lua's syntax get luac's verdict") {
    Parser parser(lua());
    const auto check = [&](const std::string& text) {
        CAPTURE(text);
        const LuacVerdict verdict = corpus::luac_verdict(text);
        REQUIRE(verdict != LuacVerdict::other_error);
        CHECK(static_cast<bool>(parser.recognize(text)) == (verdict == LuacVerdict::accepted));
    };
    // clang-format off
    for (const char* text : {
        "", ";;", "#!lua\nf()", "\xEF\xBB\xBF#!lua\r\nf()", " #!lua\n", "--\rf(", "f()--[==[\n]]]==]g()", "--[[", "--[=x",
        "a", "a.b", "(a)", "(a)()", "(a) = 1", "(a).b = 1", "f() = 1", "f().a, b[1] = 1", "a, f() = 1", "a, b", "a:b",
        "a:b.c()", "a:b = 1", "a:b[1]()", "a:b[[x]]", "a:b{}:c''", "a ::l::", "f() ::l::", "a.b (x) = 1", "a (x), y = 1",
        "a[[=[x]=]] = 1", "a[ [=[x]=] ] = 1", "a == 1", "a = 1 (f)()", "a = 1 'x'", "local a <const>, b <close> = 1",
        "local a <const>= 1", "local function a.b() end", "function a.b:c(d, ...) end", "function a:b.c() end",
        "function f(..., a) end", "function f(a,) end", "return;", "return;;", "return 1 f()", "do return end f()",
        "repeat return until a", "if a then return elseif b then return else return end", "for a = 1 do end",
        "for a = 1, 2, 3, 4 do end", "for a, b = 1, 2 do end", "goto a ::a::", "goto = 1", "ifa = 1", "do endx = 1 end"})
        check(text);
    for (const std::string value : {
        "1.", ".5e-3", "1..2", "1 ..2", "1e", "1x", "0x", "0x.8p+1", "0xA.", "0x1p", "0xep1", "0xe+1", "3 or4", "a...5",
        "a.. ...", "a~=b", "a~ ~b", "a//b", "a///b", "a<<b", "a< <b", "2^-3", "not not a", "nota", "a andb", "- -a",
        "{,}", "{a,}", "{a;b,,}", "{a==b}", "{[1]=2;a=3}", "{[[a]]}", "{[[[a]]]=1}", "f(a,)", "[==[]=]]==]", "[=[]]",
        R"('\255\0\12a')", R"('\256')", R"('\2555')", R"('\xfF')", R"('\xf')", R"('\q')", R"('\u{7FFFFFFF}')",
        R"('\u{80000000}')", R"('\u{000000000041}')", R"('\u{}')", "'\\z \n a'", "'\\\r\n'", "'\\\n\n'", "'\r'"})
        check("x = " + value);
    // clang-format on
}

TEST_CASE("Lua's AST is compact") {
    CHECK(
        parse(lua(), "a, b.c = -2 ^ 3; o:f 'x'") ==
        R"({"type":"Chunk","body":[{"type":"Assignment","targets":[{"type":"Name","raw":"a"},)"
        R"({"type":"Member","object":{"type":"Name","raw":"b"},"name":{"type":"Name","raw":"c"}}],)"
        R"("values":[{"type":"Unary","op":"-","operand":{"type":"Binary","left":{"type":"Number","raw":"2"},)"
        R"("op":"^","right":{"type":"Number","raw":"3"}}}]},{"type":"Call","callee":{"type":"Method",)"
        R"("object":{"type":"Name","raw":"o"},"name":{"type":"Name","raw":"f"}},)"
        R"("arguments":[{"type":"String","raw":"'x'"}]}]})");
}
