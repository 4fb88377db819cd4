#include "bench/json/json.hpp"

#include <fmt/format.h>

#include <random>

namespace pegvm::bench {
namespace {

constexpr std::size_t document_size = 2'000'000;

// Draws numbers one statement at a time, since the order in which arguments are evaluated varies.
class Generator {
public:
    std::string track() {
        std::string points;
        for (auto count = 20 + below(200); count > 0; --count) {
            const double longitude = static_cast<double>(below(360'000'000)) / 999'983 - 180;
            const double latitude = static_cast<double>(below(180'000'000)) / 999'983 - 90;
            points += fmt::format("[{},{}]{}", longitude, latitude, count > 1 ? "," : "");
        }
        return fmt::format(R"({{"kind":"track","points":[{}]}})", points);
    }

    std::string order() {
        std::string lines;
        for (auto count = 1 + below(4); count > 0; --count) {
            const auto article = below(1'000'000'000);
            lines += fmt::format(R"(
            {{
                "article": {},
                "quantity": {},
                "options": []
            }}{})",
                                 article, 1 + article % 12, count > 1 ? "," : "");
        }
        const auto id = below(1'000'000'000);
        return fmt::format(R"(
    {{
        "id": {},
        "paid": {},
        "voucher": null,
        "lines": [{}
        ]
    }})",
                           id, id % 3 != 0, lines);
    }

    std::string message() {
        static constexpr const char* words[] = {
            "the",    "parser",   "reads", "every", "line",          "twice", "größer",
            "привет", "構文解析", "文法",  "🙂",  R"(\"quoted\")", R"(\n)", R"(\u00e9\ud83d\ude00)"};
        std::string text;
        for (auto count = 3 + below(30); count > 0; --count) {
            // The square favours the plain words at the front.
            const auto draw = below(100);
            text.append(words[draw * draw * std::size(words) / 10'000]).append(count > 1 ? " " : ".");
        }
        const std::uint64_t id = 1'000'000'000'000'000'000 + below(1'000'000'000'000'000'000);
        return fmt::format(
            R"({{"id":{},"author":{{"name":"user{}","verified":{}}},"text":"{}","link":"/messages/{}","reply_to":null}})",
            id, id % 9973, id % 7 == 0, text, id);
    }

private:
    std::uint64_t below(std::uint64_t limit) { return random_() % limit; }

    std::mt19937_64 random_{1};
};

std::string array_of(std::string (Generator::*item)(), std::size_t size = document_size) {
    Generator generator;
    std::string text = "[" + (generator.*item)();
    while (text.size() < size)
        text += "," + (generator.*item)();
    return text + "]\n";
}

} // namespace

std::vector<Input> generate_json() {
    return {{"numbers", array_of(&Generator::track)},
            {"records", array_of(&Generator::order)},
            {"text", array_of(&Generator::message)}};
}

std::vector<Input> generate_mixed_json() {
    constexpr std::size_t part = 33'000;
    return {{"mixed", fmt::format("[{},{},{}]", array_of(&Generator::track, part),
                                  array_of(&Generator::order, part), array_of(&Generator::message, part))}};
}

} // namespace pegvm::bench
