#include "tools/cli/command.hpp"

#include "vm/text/printable.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <stdexcept>

namespace pegvm::cli {

void Parameters::flag(std::string name, bool& target, std::string help) {
    all_.push_back({std::move(name), "", std::move(help), [&target](const std::string&) { target = true; }});
}

void Parameters::text(std::string name, std::string value_name, std::string& target, std::string help) {
    all_.push_back({std::move(name), std::move(value_name), std::move(help),
                    [&target](const std::string& value) { target = value; }});
}

void Parameters::texts(std::string name, std::string value_name, std::vector<std::string>& target,
                       std::string help) {
    all_.push_back({std::move(name), std::move(value_name), std::move(help),
                    [&target](const std::string& value) { target.push_back(value); }});
    all_.back().repeated = true;
}

void Parameters::operand(std::string name, std::string& target, std::string help) {
    text(std::move(name), "FILE", target, std::move(help));
    all_.back().required = true;
}

void Parameters::number(std::string name, std::uint64_t& target, std::uint64_t least, std::string help) {
    const auto accept = [&target, least, name](const std::string& value) {
        const char* end = value.data() + value.size();
        const auto [rest, error] = std::from_chars(value.data(), end, target);
        const std::size_t power =
            end - rest == 1 ? std::string_view("kKmMgG").find(*rest) : std::string_view::npos;
        const std::size_t shift = power == std::string_view::npos ? 0 : (power / 2 + 1) * 10;
        if (error != std::errc() || (rest != end && shift == 0) || target > UINT64_MAX >> shift ||
            target << shift < least)
            throw std::invalid_argument(
                fmt::format("{} takes a whole number from {} on, which may end in K, M or G, not {}", name,
                            least, vm::quote(value)));
        target <<= shift;
    };
    all_.push_back({std::move(name), "N", std::move(help), accept});
}

void Parameters::finish() const {
    for (const std::function<void()>& step : last_steps_)
        step();
}

void Parameters::add_choice(const std::string& name, std::vector<std::string> words, std::string help,
                            std::function<void(std::size_t)> choose) {
    const auto accept = [name, words, choose = std::move(choose)](const std::string& value) {
        const auto found = std::ranges::find(words, value);
        if (found == words.end())
            throw std::invalid_argument(
                fmt::format("{} takes one of {}, not {}", name, fmt::join(words, ", "), vm::quote(value)));
        choose(static_cast<std::size_t>(found - words.begin()));
    };
    std::string value_name = fmt::format("{}", fmt::join(words, "|"));
    all_.push_back({name, std::move(value_name), std::move(help), accept, std::move(words)});
}

} // namespace pegvm::cli
