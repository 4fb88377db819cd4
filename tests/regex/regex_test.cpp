#include "compiler/regex/parser.hpp"
#include "tests/regex/engines.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

#include <boost/json/serialize.hpp>
#include <pegvm/pegvm.hpp>

#include <random>
#include <utility>

using namespace pegvm;
using namespace pegvm::compiler;
using test::on_every_engine;
using vm::RegexEngine;

namespace {

constexpr std::int64_t no_match = -1;

std::shared_ptr<const Regex> parsed(const std::string& body, const std::string& flags = "") {
    Problems problems;
    auto regex = parse_regex(body, flags, {}, problems);
    if (regex == nullptr)
        FAIL(problems.errors.at(0).message);
    return regex;
}

std::string repeated(const std::string& piece, std::size_t count) {
    std::string text;
    while (count-- > 0)
        text += piece;
    return text;
}

// Runs automata, and the patterns that regexes compile to, on one text.
struct Subject {
    std::string text;
    vm::StepBudget steps;
    vm::MemoryBudget memory;
    vm::RegexRunner runner{memory, steps};

    std::int64_t match(const vm::Automaton& automaton, std::int64_t at) {
        vm::verify(automaton);
        const std::uint8_t* const begin = vm::bytes_of(text);
        const std::uint8_t* const end = runner.match(automaton, begin, begin + at, begin + text.size());
        return end == nullptr ? no_match : end - begin;
    }

    // A stream trusts any outcome for which the end of the text so far was not looked at.
    bool ends_so_wherever_sure(const vm::Automaton& automaton, std::int64_t at, std::int64_t end) {
        const std::uint8_t* const begin = vm::bytes_of(text);
        for (const std::uint8_t* cut = begin + at; cut < begin + text.size(); ++cut) {
            if (vm::is_continuation(*cut))
                continue;
            runner.saw_end = false;
            const std::uint8_t* const found = runner.match(automaton, begin, begin + at, cut);
            if (!runner.saw_end && (found == nullptr ? no_match : found - begin) != end)
                return false;
        }
        return true;
    }

    std::int64_t match(const Pattern& pattern, std::int64_t at) {
        const std::string_view rest = std::string_view(text).substr(at);
        const std::uint8_t* const next = vm::bytes_of(rest);
        switch (pattern->kind) {
        case PatternKind::sequence:
            for (const Pattern& part : pattern->parts)
                if (at = match(part, at); at == no_match)
                    break;
            return at;
        case PatternKind::choice:
            for (const Pattern& part : pattern->parts)
                if (const std::int64_t end = match(part, at); end != no_match)
                    return end;
            return no_match;
        case PatternKind::repeat:
            for (std::uint32_t count = 0; count < pattern->max; ++count) {
                const std::int64_t end = match(pattern->parts[0], at);
                if (end == no_match)
                    return count < pattern->min ? no_match : at;
                at = end;
            }
            return at;
        case PatternKind::ahead: return match(pattern->parts[0], at) != no_match ? at : no_match;
        case PatternKind::not_ahead: return match(pattern->parts[0], at) == no_match ? at : no_match;
        case PatternKind::byte: return !rest.empty() && pattern->bytes.has(*next) ? at + 1 : no_match;
        case PatternKind::literal:
            return rest.starts_with(pattern->text) ? at + std::ssize(pattern->text) : no_match;
        case PatternKind::code_point: {
            const std::uint8_t* after = next;
            return pattern->code_points->has(vm::read_forward(after, next + rest.size()))
                       ? at + (after - next)
                       : no_match;
        }
        case PatternKind::automaton: {
            const std::int64_t end = match(*pattern->automaton, at);
            if (end != no_match && !(end == at ? pattern->nullable : pattern->bytes.has(*next)))
                FAIL("the pattern's summary rules out this match");
            return end;
        }
        default: throw std::logic_error("a regex has no use for this kind of pattern");
        }
    }
};

std::string form_of(const Regex& regex) {
    const Pattern pattern = compile_regex(regex);
    const char* const engines[] = {"dfa", "pike", "backtracker"};
    return pattern->automaton ? engines[static_cast<int>(pattern->automaton->engine)] : "pattern";
}

} // namespace

TEST_CASE("Every regex engine agrees with Node's RegExp") {
    for (const boost::json::value& each : test::oracle_cases("regex_cases.mjs", 1500)) {
        const std::string body(each.at("body").as_string());
        const std::string flags(each.at("flags").as_string());
        CAPTURE(body, flags);
        Problems problems;
        const auto regex = parse_regex(body, flags, {}, problems);
        REQUIRE((regex == nullptr) == each.at("inputs").is_null());
        if (regex == nullptr)
            continue;
        const Pattern pattern = compile_regex(*regex);
        const auto search = compile_search(*regex);
        const std::vector<vm::Automaton> automata = on_every_engine(*regex);
        for (const boost::json::value& input : each.at("inputs").as_array()) {
            Subject subject{std::string(input.at("text").as_string())};
            const std::int64_t at = input.at("at").as_int64();
            const std::int64_t end = input.at("end").is_null() ? no_match : input.at("end").as_int64();
            CAPTURE(subject.text, at);
            for (const vm::Automaton& automaton : automata) {
                CAPTURE(automaton.engine);
                REQUIRE(subject.match(automaton, at) == end);
                REQUIRE(subject.ends_so_wherever_sure(automaton, at, end));
            }
            REQUIRE(subject.match(pattern, at) == end);
            REQUIRE((end != at || may_match_empty(*regex)));
            REQUIRE((subject.match(*search, 0) != no_match) == input.at("found").as_bool());
        }
    }
}

TEST_CASE("A regex terminal agrees with Node's RegExp, interpreted and as native code") {
    for (const boost::json::value& each : test::oracle_cases("regex_cases.mjs", 500)) {
        const std::string body(each.at("body").as_string());
        if (body.empty() || each.at("inputs").is_null())
            continue;
        const std::string terminal = "/" + body + "/" + std::string(each.at("flags").as_string());
        CAPTURE(terminal);
        const Program program = compile(R"({"start": "S", "cst": {"S": )" +
                                        boost::json::serialize(boost::json::string_view(terminal)) + "}}");
        for (const Engine engine : {Engine::interpreter, Engine::native}) {
            Parser parser(program, {.prefix = true, .engine = engine});
            for (const boost::json::value& input : each.at("inputs").as_array()) {
                const std::string text(input.at("text").as_string());
                // A parser starts at the start, and would pass over a byte-order mark there.
                if (input.at("at") != 0 || text.starts_with("\uFEFF"))
                    continue;
                const Result result = parser.recognize(text);
                CAPTURE(engine, text);
                REQUIRE(result.status == (input.at("end").is_null() ? Status::rejected : Status::matched));
                if (result)
                    REQUIRE(std::cmp_equal(result.length, input.at("end").as_int64()));
            }
        }
    }
}

// Node is too slow for this many texts, and a wrong proof of determinism often shows on only a few.
TEST_CASE("A regex compiled to a pattern agrees with the backtracker on every short text") {
    std::vector<std::string> texts = {""};
    for (std::size_t i = 0; texts[i].size() < 4; ++i)
        for (const char letter : {'a', 'b', 'c', 'd'})
            texts.push_back(texts[i] + letter);
    std::mt19937 random(test::number_from_environment("PEGVM_SEED", 1));
    const auto pick = [&](std::initializer_list<const char*> options) {
        return options.begin()[random() % options.size()];
    };
    Subject subject;
    for (auto cases = test::number_from_environment("PEGVM_ORACLE_CASES", 300); cases > 0;) {
        std::string body = pick({"XX", "XXX", "XX|X"});
        for (int round = 0; body.find('X') != std::string::npos; ++round) {
            const std::string quantifier =
                pick({"", "", "*", "*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{2,}"});
            body.replace(body.find('X'), 1,
                         round < 5 && random() % 2 == 0
                             ? pick({"(X|X)", "(XX)", "(XX|X)", "(X|)", "(?=XX)", "(?!X)", "((?!ab)X)",
                                     "(X(?!b))", "(X|$)"}) +
                                   quantifier
                             : pick({"a", "b", "c", "d", "ab", "ab", "[ab]", "[^a]", "[cd]", "."}) +
                                   quantifier);
        }
        const auto regex = parsed(body);
        const Pattern pattern = compile_regex(*regex);
        if (pattern->kind == PatternKind::automaton)
            continue;
        --cases;
        const vm::Automaton reference = on_every_engine(*regex).front();
        const auto differs = std::find_if(texts.begin(), texts.end(), [&](const std::string& text) {
            subject.text = text;
            return subject.match(pattern, 0) != subject.match(reference, 0);
        });
        CAPTURE(body, subject.text);
        REQUIRE(differs == texts.end());
    }
}

TEST_CASE("Regexes match what the oracle cannot check") {
    const std::string long_run(100, 'a');
    const struct {
        std::string body, flags, text;
        std::int64_t at, end;
    } cases[] = {
        {R"([\b]\v)", "", "\b\v", 0, 2},
        {R"([\d-x]+)", "", "1-xa", 0, 3},
        {"^b", "", "ab", 1, 2},
        {"^b", "m", "ab", 1, no_match},
        {"(?<=^a)b", "", "ab", 1, 2},
        {"(?<=^)b", "", "ab", 1, no_match},
        {R"(\-\"\é{x}])", "u", "-\"é{x}]", 0, 8},
        {"a(?i:b(?-i:c))d", "", "aBcd", 0, 4},
        {"a(?i:b(?-i:c))d", "", "aBCd", 0, no_match},
        {R"((?:(?<q>a)|(?<q>b))\k<q>)", "", "bb", 0, 2},
        {R"((?<é>a)\k<\u00e9>)", "", "aa", 0, 2},
        {R"(\p{Script_Extensions=Latin}\p{gc=Nd}\p{Alphabetic}\p{ASCII}\p{Any}\P{Assigned})", "",
         "a1b-c\u0378", 0, 7},
        {"a{3,99999999999999999999}", "", "aaaa", 0, 4},
        {"a{99999999999999999999}", "", "aaaa", 0, no_match},
        {"(?:a|ab){2,1000000000}c", "", "aababc", 0, 6},
        {"(?:(?:a{1,1000}){1,1000}){1,1000}ab", "", "aaab", 0, 4},
        {"(?:a?){1000000000}b", "", "aaab", 0, 4},
        {R"((?:(a)|b?){1000000000}\1c)", "", "abaac", 0, 5},
        {"(?:){4000000000}a", "", "a", 0, 1},
        // These are long enough for a DFA to skip through.
        {"[^b]*é", "", long_run + "é" + long_run + "é" + long_run, 0, 204},
        {R"(\w+\B)", "", long_run + " ", 0, 99},
        {"a*(?:ab)?a*|b", "", long_run + "b", 0, 100},
    };
    for (const auto& [body, flags, text, at, end] : cases) {
        INFO(body);
        const auto regex = parsed(body, flags);
        Subject subject{text};
        CHECK(subject.match(compile_regex(*regex), at) == end);
        for (const vm::Automaton& automaton : on_every_engine(*regex))
            CHECK(subject.match(automaton, at) == end);
    }
}

TEST_CASE("A regex takes the fastest form that is safe") {
    const std::pair<const char*, const char*> cases[] = {
        {R"(^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)", "pattern"},
        {R"("(?:[^"\\]|\\.)*")", "pattern"},
        {R"("[^"\\]*(?:\\.[^"\\]*)*")", "pattern"},
        {R"("[^"\\]*(?:\\.|[^"\\]*)*")", "pattern"},
        {R"("(?:[^"\\\x00-\x1f]+|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*")", "pattern"},
        {R"((?:if|in|int);)", "pattern"},
        {R"(/\*[^]*?\*/)", "pattern"},
        {R"(/\*(?:[^*]|\*(?!/))*\*/)", "pattern"},
        {R"((?:\s+|/\*[^]*?\*/|//.*)*)", "pattern"},
        {R"(<!--(?:(?!-->)[^])*-->)", "pattern"},
        {R"((\s|#.*)*)", "pattern"},
        {R"(if\b)", "pattern"},
        {R"([a-z_]\w*\b)", "pattern"},
        {R"((?:if|else)(?!\w))", "pattern"},
        {R"((?!(?:in|int|if)\b)[a-z]+)", "pattern"},
        {R"([^\n]*(?:\r?\n|$))", "dfa"},
        {R"([^\r\n]*(?:\r?\n|$))", "pattern"},
        {R"(0x[\da-f]+|\d+\.\d*|\d+)", "pattern"},
        {R"(\p{L}+\s)", "pattern"},
        {"(a+)+b", "pattern"},
        {"a*ab", "dfa"},
        {R"(\bif\b)", "dfa"},
        {"(?<![a-z])x", "dfa"},
        // As patterns these would be right, but quadratic.
        {"(?:a*b|a)*", "dfa"},
        {"(?:a(?:a*b)?)*", "dfa"},
        {"a*?a*b", "dfa"},
        {"[ab]*a[ab]{20}", "pike"},
        {"(?<=ab)c", "backtracker"},
        {R"((a)\1)", "backtracker"},
        {"(?:a|ab){2,1000000}c", "backtracker"},
    };
    for (const auto& [body, form] : cases) {
        INFO(body);
        const auto regex = parsed(body);
        CHECK(form_of(*regex) == form);
        CHECK(needs_backtracking(*regex) == (form == std::string("backtracker")));
    }
}

TEST_CASE("A bad regex is reported with the part at fault") {
    const struct {
        std::string body, flags, message;
    } cases[] = {
        {"x[z-a]", "i", R"(invalid regex /x[z-a]/i at "z-a": a range is out of order)"},
        {"(?x:a)", "", R"(at "(?x": ECMAScript has no such kind of group)"},
        {"(?<n", "", R"(at "(?<n": a group name is not closed by ">")"},
        {R"(\p{L)", "u", R"(at "\p{": a property is not closed by "}")"},
        {"x[ab", "", R"(at "[ab": a class is not closed)"},
        {"x(ab", "", R"(at "(ab": a group is not closed)"},
        {"a)", "", "at \")\": a bracket closes no group"},
        {"a++", "", R"(at "+": a quantifier has nothing to repeat)"},
        {"a{2,1}", "", R"(at "{2,1}": a count is out of order)"},
        {"a\\", "", "a backslash has nothing to escape"},
        {"(?i)a", "", "at \"(?i)\": ECMAScript has no such kind of group"},
        {R"((a)\2)", "", R"(at "\2": there is no such group)"},
        {R"(\k<b>)", "", R"(at "\k<b>": there is no such group)"},
        {"(?<a>)(?<a>)", "", "a group name is used twice"},
        {"(?<1>)", "", "a group name must be an identifier"},
        {R"(\p{Greek})", "", R"(at "\p{Greek}": a script needs "Script=")"},
        {R"(\p{Nope})", "", "no such Unicode property"},
        {R"(\u{110000})", "", "at most 10FFFF"},
        {"a\xFF", "", R"(at "\xff": a byte is not UTF-8)"},
        {"a", "ii", "a flag is given twice"},
        {"a", "x", "a flag must be one of"},
        {repeated("(", 100'000), "", "groups nest more than 200 deep"},
    };
    for (const auto& [body, flags, message] : cases) {
        Problems problems;
        CHECK(parse_regex(body, flags, {.offset = 7}, problems) == nullptr);
        const Problem& problem = problems.errors.at(0);
        CAPTURE(problem.message, message);
        CHECK(problem.message.find(message) != std::string::npos);
        CHECK(problem.message.size() < 300);
        CHECK(problem.location.offset == 7);
    }
}

TEST_CASE("Large and deeply nested regexes compile") {
    const std::size_t depth = regex::max_group_nesting;
    std::string words = "x";
    for (int i = 0; i < 5000; ++i)
        words += "|w" + std::to_string(i);
    const std::pair<std::string, std::string> cases[] = {
        {repeated("(?:a|b", depth) + repeated(")+", depth), "bbba"},
        {repeated("(?:a?", depth) + repeated(")*", depth) + "ab", "aab"},
        {repeated("(?=a", depth) + repeated(")", depth) + "a+", repeated("a", depth)},
        {repeated("a?", 500) + repeated("a", 500), repeated("a", 500)},
        {repeated("[ab]*?c", 2000), repeated("ac", 2000)},
        {"(?:" + words + ");", "w4999;"},
    };
    for (const auto& [body, text] : cases) {
        INFO(body.substr(0, 40));
        CHECK(Subject{text}.match(compile_regex(*parsed(body)), 0) == std::ssize(text));
    }
}

TEST_CASE("Regex engines keep to their budgets") {
    Subject subject{std::string(20'000, 'a')};
    const auto steps_for = [&](const char* body) {
        subject.steps.left = 5'000'000;
        subject.match(compile_regex(*parsed(body)), 0);
        return 5'000'000 - subject.steps.left;
    };
    CHECK(steps_for("a*a") == 0);
    CHECK(steps_for("(a|aa)*ab") == 20'000);
    CHECK(steps_for("(a|b)*a(a|b){20}c") < 1'000'000);
    CHECK_THROWS_AS(steps_for(R"((a*)*\1b)"), vm::LimitExceeded);
    subject.memory.set_limit(subject.memory.used());
    CHECK_THROWS_AS(steps_for(R"((?:(a)|b|\1c)*)"), vm::LimitExceeded);
}

TEST_CASE("A damaged automaton is refused or runs safely") {
    std::vector<vm::Automaton> originals = on_every_engine(*parsed(R"(\b(?:a*|é)+[^c]*b$)"));
    originals.push_back(on_every_engine(*parsed(R"((?=(a+))(?:\1|é){1,3}(?<!b\1)b)", "i")).front());
    std::mt19937 random(1);
    int refused = 0;
    int ran = 0;
    for (int round = 0; round < 4000; ++round) {
        vm::Automaton automaton = originals[round % originals.size()];
        const auto small = [&](unsigned limit) { return static_cast<std::uint8_t>(random() % limit); };
        if (automaton.engine == RegexEngine::dfa) {
            automaton.dfa.transitions[random() % automaton.dfa.transitions.size()] = {small(99), true,
                                                                                      small(4)};
            automaton.dfa.classes.ascii['a'] = small(9);
        } else {
            automaton.nfa.states[random() % automaton.nfa.states.size()] = {vm::NfaOp{small(17)},
                                                                            small(2) == 0,
                                                                            small(2) == 0,
                                                                            false,
                                                                            small(20),
                                                                            small(20),
                                                                            small(4),
                                                                            small(4)};
        }
        Subject subject{"aaéaab", {.left = 2000}};
        try {
            const std::int64_t end = subject.match(automaton, 0);
            REQUIRE(end <= std::ssize(subject.text));
            ++ran;
        } catch (const vm::InvalidProgram&) {
            ++refused;
        } catch (const vm::LimitExceeded&) {
            ++ran;
        }
    }
    CHECK(refused > 500);
    CHECK(ran > 500);
}
