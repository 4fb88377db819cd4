#include "bench/http/http.hpp"
#include "bench/messages/messages.hpp"

#include <fmt/format.h>

namespace pegvm::bench {

std::vector<Input> generate_log_lines() {
    const char* const agents[] = {
        "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
        "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0",
        "curl/8.5.0"};
    Random random(1);
    std::string text;
    for (int line = 0; line < 4000; ++line) {
        for (int part = 0; part < 4; ++part)
            text += fmt::format("{}{}", part > 0 ? "." : "", random() % 256);
        text += " - " + (random() % 8 != 0 ? "-" : random_word(random, 3, 8));
        text += fmt::format(" [12/Oct/2026:13:{:02}:36 +0100] ", random() % 60);
        text += random() % 6 != 0 ? "\"GET " : "\"POST ";
        text += random_path(random) + " HTTP/1.1\" ";
        text += random() % 9 != 0 ? "200 " : "404 ";
        text += std::to_string(random() % 30'000);
        text += random() % 2 == 0 ? " \"-\"" : " \"https://example.org" + random_path(random) + "\"";
        text += fmt::format(" \"{}\"\n", agents[random() % std::size(agents)]);
    }
    return {{"log lines", text}};
}

Lines lines_of(std::string_view text) {
    Lines lines;
    for (; !text.empty(); text.remove_prefix(std::min(text.size(), lines.back().size() + 1)))
        lines.push_back(text.substr(0, text.find('\n')));
    return lines;
}

} // namespace pegvm::bench
