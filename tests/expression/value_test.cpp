#include "pegvm/boost_json.hpp"
#include "tests/expression/harness.hpp"
#include "tests/support/catch.hpp"
#include "vm/value/number_text.hpp"
#include "vm/value/plain_number.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include <charconv>
#include <cmath>
#include <random>

using namespace pegvm;

TEST_CASE("a value can be read, written and converted") {
    const std::string json = R"({"a":[null,true,-1,18446744073709551615,0.5,"x"],"b":{},"c":[]})";
    test::TapeScript script;
    script.leaf(script.type("T", "[" + json + "]"), 0, 0);
    const Value value = script.evaluate("").value_or(Value());

    CHECK(value.members()[2].key == "c");
    CHECK(value["a"][1].as_bool());
    CHECK(value["a"][2].as_int64() == -1);
    CHECK(value["a"][2].as_uint64() == 0);
    CHECK(value["a"][3].as_uint64() == UINT64_MAX);
    CHECK(value["a"][4].as_double() == 0.5);
    CHECK(value["a"][5].as_string() == "x");
    CHECK(value["a"][6]["z"].is_null());
    CHECK_FALSE(value.find("z"));

    CHECK(to_json(value) == json);
    CHECK(to_json(value, true) ==
          "{\n  \"a\": [\n    null,\n    true,\n    -1,\n    18446744073709551615,\n    0.5,\n"
          "    \"x\"\n  ],\n  \"b\": {},\n  \"c\": []\n}");
    CHECK(to_boost_json(value, {}, 2) == boost::json::parse(json));
    CHECK_THROWS_AS(to_boost_json(value, {}, 1), std::length_error);
}

TEST_CASE("strings are escaped and unescaped at every length and place") {
    test::TapeScript script;
    script.leaf(script.type("T", R"(["unescape", ["substr", ["$", "/raw"], 1, -1]])"), 0, 0);
    for (std::size_t size = 1; size < 600; size += size < 70 ? 1 : 221) {
        for (std::size_t place = 0; place < size; ++place) {
            std::string text(size, 'a');
            text[place] = "\"\\\n\x1F\0 \x7F"[(size + place) % 7];
            const std::string json = to_json(vm::make_string(text));
            REQUIRE(json == boost::json::serialize(boost::json::string(text)));
            script.tape[1].position = static_cast<std::uint32_t>(json.size());
            REQUIRE(script.run(json + std::string(place % 2 * 40, '\\')) == json);
        }
    }
}

TEST_CASE("long output comes in bounded pieces") {
    const std::string text(100'000, '\x01');
    std::vector<Value> nest(3000, vm::make_string(text));
    for (std::size_t depth = 0; depth + 1 < nest.size(); ++depth)
        nest[depth] = vm::make_array({&nest[depth + 1], 1});
    std::size_t total = 0;
    std::size_t largest = 0;
    const Sink measure = [&](std::string_view piece) {
        total += piece.size();
        largest = std::max(largest, piece.size());
    };
    write_json(nest[0], measure, true);
    const std::size_t depth = nest.size() - 1;
    CHECK(total == 6 * text.size() + 2 + 4 * depth + 2 * depth * depth);
    CHECK(largest <= 65536);
}

TEST_CASE("reals are laid out as JavaScript does") {
    const std::string text =
        GENERATE("0", "100", "-1.5", "0.000001", "1e-7", "1.5e-10", "5e-324", "9007199254740992",
                 "123456789012345680000", "100000000000000000000", "1e+21", "1.7976931348623157e+308");
    std::array<char, vm::number_text_room> written{};
    char* const end = vm::write_number(vm::make_real(std::strtod(text.c_str(), nullptr)), written.data());
    CHECK(std::string_view(written.data(), end) == text);
}

TEST_CASE("reals are written with the digits that std::to_chars chooses") {
    std::mt19937_64 random(1);
    int differing = 0;
    for (int round = 0; round < 200'000; ++round) {
        // Few bits make ties, and few digits make trailing zeros.
        const auto integer = static_cast<double>(random() >> (11 + random() % 53));
        const int scale = static_cast<int>(random() % 73);
        const double real = round % 2 == 0 ? std::ldexp(integer, -scale) : integer / std::pow(10, scale % 20);
        std::array<char, vm::number_text_room> written{};
        std::array<char, vm::number_text_room> expected{};
        const char* const end = vm::write_number(vm::make_real(real), written.data());
        std::to_chars(expected.data(), &expected.back(), real, std::chars_format::fixed);
        differing += real >= 1e-6 && std::string_view(written.data(), end) != expected.data() ? 1 : 0;
    }
    CHECK(differing == 0);
}

TEST_CASE("decimals are rounded correctly and written back in full") {
    std::mt19937_64 random(1);
    int fast = 0;
    for (int round = 0; round < 200'000; ++round) {
        std::string text = std::to_string(random() >> random() % 64);
        // Halves of large numbers lie exactly between two doubles.
        if (round % 4 == 0)
            text += ".5";
        else
            text.insert(random() % text.size(), round % 4 == 1 ? ".00" : ".");
        const double expected = std::strtod(text.c_str(), nullptr);
        const Value plain = vm::read_plain_number(text);
        fast += vm::is_absent(plain) ? 0 : 1;
        std::array<char, vm::number_text_room> written{};
        *vm::write_number(vm::make_real(expected), written.data()) = '\0';
        if ((!vm::is_absent(plain) && plain.as_double() != expected) ||
            vm::read_number(text).as_double() != expected || std::strtod(written.data(), nullptr) != expected)
            FAIL(text);
    }
    CHECK(fast > 150'000);
}

TEST_CASE("a padded number reads as any other, whatever lies before it") {
    std::mt19937_64 random(2);
    const auto pick = [&](std::string_view bytes) { return bytes[random() % bytes.size()]; };
    const std::string_view odd_bytes = "0.-+e/:\xB0 ";
    int fast = 0;
    for (int round = 0; round < 400'000; ++round) {
        std::string text(1 + random() % 22, '0');
        for (char& byte : text)
            byte = pick(round % 8 < 6 ? "0123456789" : round % 8 == 6 ? "09" : "0");
        if (round % 3 != 0)
            text[random() % text.size()] = round % 3 == 1 ? '.' : pick(odd_bytes);
        if (random() % 8 == 0)
            text[random() % text.size()] = pick(odd_bytes);
        text.insert(0, random() % 2, '-');
        // Of the exact size, so that a sanitiser sees any load outside it.
        std::vector<char> padded(vm::number_padding + text.size(), pick("7.-x"));
        std::ranges::copy(text, padded.begin() + vm::number_padding);
        const Value value = vm::read_padded_number({padded.data() + vm::number_padding, text.size()});
        if (vm::is_absent(value) != vm::is_absent(vm::read_plain_number(text)))
            FAIL(text);
        if (vm::is_absent(value))
            continue;
        ++fast;
        char* end = nullptr;
        if (value.as_double() != std::strtod(text.c_str(), &end) || *end != '\0' ||
            to_json(value) != to_json(vm::read_plain_number(text)) ||
            value.kind() != vm::read_plain_number(text).kind())
            FAIL(text);
    }
    CHECK(fast > 150'000);
}

TEST_CASE("the keys of earlier objects are not taken for repeats") {
    vm::MemoryBudget memory;
    vm::StepBudget steps;
    vm::KeyIndex index(memory, steps);
    for (std::size_t round = 0; round < 1000; ++round) {
        // These differ only in bytes that the short hash does not look at.
        std::vector<Member> members{{"a1-1z", {}}, {"a2-2z", {}}, {"", {}}};
        if (round % 256 == 0)
            members.push_back({"rare", {}});
        const std::size_t distinct = members.size();
        if (round % 7 == 0)
            members.push_back({members[round % 3].key, {}});
        REQUIRE(index.merge_repeats(members).size() == distinct);
    }
}

TEST_CASE("the last of repeated keys wins, in the first one's place") {
    const std::size_t size = GENERATE(2, 40, 5000);
    std::vector<std::string> keys;
    for (std::size_t index = 0; index < size; ++index)
        keys.push_back("key" + std::to_string(index));
    std::vector<Member> members;
    for (std::size_t index = 0; index <= size; ++index)
        members.push_back({keys[index % size], vm::make_uint(index)});
    vm::MemoryBudget memory;
    vm::StepBudget steps{static_cast<std::int64_t>(10 * size)};
    const std::span<Member> merged = vm::KeyIndex(memory, steps).merge_repeats(members);
    CHECK(merged.size() == size);
    CHECK(merged.front().value.as_uint64() == size);
    CHECK(merged.back().key == keys.back());
}
