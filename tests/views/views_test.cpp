#include "tests/support/catch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

#include "bare_views.hpp"
#include "flat_views.hpp"
#include "log_views.hpp"
#include "lua_views.hpp"
#include "shaped_views.hpp"
#include "shapes_views.hpp"
#include "tagged_views.hpp"

using namespace pegvm;
using namespace pegvm::test;

template <>
struct pegvm::views::Builder<shapes::Number> {
    static int build(shapes::Number number) { return std::stoi(std::string(number.text())); }
};

namespace {

static_assert(std::ranges::forward_range<lua::Block>);
static_assert(std::is_same_v<shapes::Eof, shapes::Number>);

std::string show(const views::Span& view) {
    return view ? std::string(view.text()) : view.is_error() ? "error" : "false";
}

template <class View>
std::string show(const std::optional<View>& view) {
    return view ? show(*view) : "_";
}

template <class Range>
std::string show_all(const Range& range) {
    std::string text;
    for (const auto& item : range)
        text += "(" + show(item) + ")";
    return text;
}

std::string show_formula(shapes::Formula formula) {
    using enum shapes::Formula::kind;
    switch (formula.which()) {
    case operand: return std::to_string(formula.operand().build() * 10);
    case postfix: return "(" + show_formula(formula.postfix().operand()) + "!)";
    case prefix: return "(-" + show_formula(formula.prefix().operand()) + ")";
    case infix:
        return "(" + show_formula(formula.infix().left()) + show(formula.infix().op()) +
               show_formula(formula.infix().right()) + ")";
    default: return show(formula);
    }
}

std::string show_links(shapes::Links links) {
    const shapes::Link link = links.link();
    return link ? "(" + show_links(link.links()) + show(link.dot()) + show(link.word()) + ")"
                : show(links.number());
}

std::string show_dashes(const std::optional<shapes::Dashes>& dashes) {
    return dashes && *dashes ? "(" + show_dashes(dashes->dashes()) + show(dashes->minus()) + ")"
                             : show(dashes);
}

std::string show_shape(shapes::Shape shape) {
    if (const shapes::Pair pair = shape.pair())
        return show(pair.first()) + " " + show(pair.second()) + " " + show(pair.semicolon());
    if (const shapes::Row row = shape.row())
        return show_all(row.content()) + " " + show_all(row.content().separators()) + " " + show(row.close());
    if (const shapes::Signs signs = shape.signs()) {
        std::string indexes;
        for (const auto sign : signs.less_equal_or_less_or_tokens())
            indexes += std::to_string(sign.variant().index());
        return indexes + show(signs.question());
    }
    if (const shapes::Class names = shape.class_())
        return show(names.eof()) + show(names.n3_d()) + show(names.text_()) + show(names.u00e9_t_u00e9()) +
               show(names.view());
    return shape.chain()  ? show_links(shape.chain().links())
           : shape.lead() ? show_dashes(shape.lead().dashes())
                          : show_formula(shape.sum().formula());
}

std::string show_shapes(Node root) {
    std::string text;
    for (const shapes::Shape shape : shapes::root(root))
        text += (text.empty() ? "" : " / ") + (shape ? show_shape(shape) : show(shape));
    return text;
}

Parser parser_of(const std::string& grammar, bool trivia) {
    return Parser(compile_file(source_path(grammar)), {.trivia = trivia, .recover = true});
}

} // namespace

TEST_CASE("views find every part of a JSON Grammar's trees") {
    Parser parser = parser_of("tests/views/shapes.json", GENERATE(false, true));
    const std::pair<std::string, std::string> examples[] = {
        {" P a b ; P a; P #x last; P;", "a b ; / a _ ; / _ last ; / _ _ ;"},
        {"[] [a] [ , a ||b , ]", "  ] / (a)  ] / (_)(a)(_)(b)(_) (,)(|)(|)(,) ]"},
        {"C 1 a . b c C2", "(((1_a).b)_c) / 2"},
        {"L L - -", "_ / ((_-)-)"},
        {"= -1! * 2 + 3 = 4", "(((-(10!))*20)+30) / 40"},
        {"S < 7 <= S<?", "231_ / 2?"},
        {"K 1 d t é v", "1dtév"},
        {"P a b P last;", "a b error / _ last ;"},
        {"= 1 + + 2", "((10+error)+20)"},
        {"P; @@ [a", "_ _ ; / error / (a)  error"},
    };
    for (const auto& [input, expected] : examples) {
        CAPTURE(input);
        CHECK(show_shapes(parser.parse_tree(input).root) == expected);
    }
}

TEST_CASE("views stay within any tree that recovery makes") {
    Parser parser = parser_of("tests/views/shapes.json", true);
    std::mt19937 random(seed());
    constexpr std::string_view letters = "P;[],|C.L-=!*+S<?Kab12 #@";
    for (std::uint32_t round = 0; round < case_count(300); ++round) {
        std::string input;
        while (random() % 12 != 0)
            input += std::string(1, letters[random() % letters.size()]) + " ";
        CAPTURE(input);
        const TreeResult result = parser.parse_tree(input);
        const std::string shown = show_shapes(result.root);
        if (result)
            REQUIRE((shown.find("error") == std::string::npos && shown.find("false") == std::string::npos));
    }
    CHECK(show_shape(shapes::Shape()) == "false");
}

TEST_CASE("views give trivia, and its structure") {
    Parser parser = parser_of("tests/views/shapes.json", true);
    const shapes::Shapes all = shapes::root(parser.parse_tree("P a#!note ;  P;").root);
    const shapes::Pair pair = (*all.begin()).pair();
    CHECK(pair.p().trivia_before().empty());
    CHECK(pair.semicolon().trivia_after()[0].raw() == "  ");
    CHECK((*++all.begin()).pair().p().trivia_before()[0].raw() == "  ");
    const shapes::Gap gap = shapes::Gap::of(pair.semicolon().trivia_before()[0]);
    CHECK(show_all(gap) == "(#!note)( )");
    CHECK(show((*gap.begin()).note().bang()) + show((*gap.begin()).note().word()) == "!note");
    CHECK(!shapes::Row::of(pair.node()));
}

TEST_CASE("views group the flat children of Ohm's trees") {
    Parser parser = parser_of("tests/views/flat.ohm", GENERATE(false, true));
    const flat::Script script = flat::root(parser.parse_tree(" a = 1, 2 + 3  z = < 4 oFF ").root);
    const auto entries = script.key_equal_values();
    REQUIRE(entries.count() == 2);
    CHECK((*entries.begin()).text() == "a = 1, 2 + 3");
    const flat::ValueSum sum = (*entries.begin()).value().value_sum();
    CHECK(show(sum.value()) + " and " + show(sum.digit()) == "1, 2 and 3");
    CHECK((*++entries.begin()).key().which() == flat::Key::kind::x_to_z);
    CHECK(show(script.less_key_or_less_digit()
                   .value_or(flat::ScriptLessKeyOrLessDigit())
                   .less_digit()
                   .digit()) == "4");
    CHECK(script.mode().which() == flat::Mode::kind::case_insensitive_off);
}

TEST_CASE("views find the repetitions and fragments that parsuna gives no node") {
    Parser parser = parser_of("tests/views/bare.parsuna", GENERATE(false, true));
    const auto show_call = [&](std::string_view input) {
        const bare::Call call = bare::root(parser.parse_tree(input).root);
        std::string text = show_all(call.names()) + show(call.name()) + " ";
        if (const auto arguments = call.arguments()) {
            text += arguments->argument().name_equals_name() ? "named " : "plain ";
            for (const auto next : arguments->comma_arguments())
                text += "(" + show(next.argument()) + ")";
        }
        return text + show(call.close());
    };
    CHECK(show_call("f()") == "f )");
    CHECK(show_call("a b f ( x = y , z, p = q )") == "(a)(b)f named (z)(p = q))");
    CHECK(show_call("f(x, y") == "f plain (y)error");
}

TEST_CASE("views read Lua") {
    Parser parser = parser_of("grammars/lua.json", true);
    const lua::Block body =
        lua::root(parser.parse_tree("local a, b <const> = 1 + 2 * f(x) -- sum").root).body();
    const lua::Local local = (*body.begin()).local();
    CHECK(show_all(local.variables()) == "(a)(b <const>)");
    const lua::Binary sum = (*local.values().value_or(lua::Values()).expressions().begin()).binary();
    CHECK(show(sum.op()) + show(sum.right().binary().right().operand().suffixed().call().callee()) == "+f");
}

TEST_CASE("views of a shaped tree find children by type") {
    Parser parser(
        compile_file(source_path("grammars/lua.json"),
                     {.keep = {"Local", "Variable", "Binary", "Name", "Number"}, .collapse = true}));
    const shaped::Root root = shaped::root(parser.parse_tree("local a, b <const> = 1 + c, 2 local d").root);
    CHECK(show_all(root.locals()) == "(local a, b <const> = 1 + c, 2)(local d)");
    const shaped::Local local = *root.locals().begin();
    CHECK(show_all(local.names()) == "(a)");
    CHECK(show_all(local.numbers()) == "(2)");
    CHECK(show_all(local.variables().first().names()) == "(b)(const)");
    CHECK(show_all(local.binaries().first().names()) == "(c)");
    CHECK(!shaped::Name::of(local.node()));
    CHECK(shaped::Local().names().empty());
}

TEST_CASE("labels name the members of views") {
    Parser parser(compile_file(source_path("tests/views/tagged.pest")), {.engine = each_engine()});
    const tagged::Root root = tagged::root(parser.parse_tree("1 + 2 + f(x; y z)").root);
    CHECK(show(root.left()) == "1 + 2");
    CHECK(show(root.left().right()) == "2");
    CHECK(!root.left().left().right());
    const tagged::Call call = tagged::Call::of(root.right().node());
    CHECK(show(call.callee()) == "f");
    CHECK(show_all(call.arguments()) == "(y)(z)");
    CHECK(show_all(call.names()) == "(f)(x)(y)(z)");

    const Shell shell;
    shell.write("g.parsuna", "s = key:A rest:t* B; t = either:(A | C); A = 'a'; B = 'b'; C = 'c';");
    CHECK(shell.run("pegvm types g.parsuna | grep -cE '^inline auto (S::key|S::rest|T::either)[(]'").out ==
          "3\n");
}

TEST_CASE("the root of a pest grammar has its fields, wherever they lie") {
    const Program program = compile_file(source_path("bench/messages/log.pest"));
    const std::string line = R"(h - u [t] "GET /p HTTP/1.1" 200 5 "" "a")";
    Parser parser(program), recovering(program, {.recover = true});
    for (const std::string& broken : {line.substr(0, 20), "h " + line, std::string()}) {
        const log_views::Root root = log_views::root(parser.parse_tree(line).root);
        CHECK(show(root.host()) + show(root.target()) + show(root.referer()) + show(root.agent()) == "h/pa");
        const Node damaged = recovering.parse_tree(broken).root;
        CHECK(log_views::root(damaged).status().node() == (damaged ? damaged.child("status") : Node()));
    }
    CHECK(!log_views::root(Node()).host());
}

TEST_CASE("types says where a name is missing") {
    const Shell shell;
    shell.write("g.json", R"({"start": "S", "cst": {"S": {"u": [["a", "b"],
  ["c", "d"]]}}})");
    shell.write("g.parsuna", "s = _r; _r = A _r?; A = 'a';");
    shell.write("g.ohm", "G { s = \"a\"+ | \"b\"+ }");
    for (const auto& [arguments, message] :
         {std::pair{"g.json", "g.json:2:3: error: this alternative needs a name"},
          {"g.parsuna", "g.parsuna:1:14: error: this contains itself"},
          {"g.ohm", "g.ohm:1:16: error: this alternative needs a name"},
          {"grammars/json.json --namespace a::int", "cannot be the name"}}) {
        const Shell::Outcome outcome = shell.run(std::string("pegvm types ") + arguments);
        CAPTURE(outcome.err);
        CHECK(outcome.status == 2);
        CHECK(outcome.err.find(message) != std::string::npos);
    }
    CHECK(shell.run("pegvm types grammars/json.json | grep -c 'namespace json_syntax'").out == "2\n");
}

TEST_CASE("the shipped grammars of languages and protocols have views") {
    const std::string name = GENERATE("json", "toml", "python", "http");
    CHECK(Shell().run("pegvm types grammars/" + name + ".json").err.empty());
}
