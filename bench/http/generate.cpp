#include "bench/http/http.hpp"

#include <fmt/format.h>

namespace pegvm::bench {

std::string random_word(Random& random, std::size_t least, std::size_t most) {
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz0123456789";
    std::string word(least + random() % (most - least + 1), ' ');
    for (char& letter : word)
        letter = letters[random() % letters.size()];
    return word;
}

std::string random_path(Random& random) {
    std::string path;
    for (std::size_t parts = 1 + random() % 4; parts > 0; --parts)
        path += "/" + random_word(random, 2, 12);
    return random() % 3 == 0 ? path + "?q=" + random_word(random, 3, 30) : path;
}

namespace {

std::string browser_request(Random& random) {
    const char* const agents[] = {
        "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
        "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0"};
    const char* const types[] = {"text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
                                 "image/avif,image/webp,*/*", "*/*"};
    std::string text = "GET " + random_path(random) + " HTTP/1.1\r\nHost: www.example.org\r\n";
    text += fmt::format("User-Agent: {}\r\n", agents[random() % std::size(agents)]);
    text += fmt::format("Accept: {}\r\n", types[random() % std::size(types)]);
    text += "Accept-Language: en-GB,en;q=0.5\r\nAccept-Encoding: gzip, deflate, br\r\n";
    if (random() % 2 == 0)
        text += "Referer: https://www.example.org" + random_path(random) + "\r\n";
    if (random() % 4 != 0)
        text += "Cookie: theme=dark; session=" + random_word(random, 24, 64) + "\r\n";
    return text + "Connection: keep-alive\r\n\r\n";
}

std::string api_request(Random& random) {
    std::string text = "POST /v1" + random_path(random) + " HTTP/1.1\r\nHost: api.example.org\r\n";
    text += "Authorization: Bearer " + random_word(random, 32, 48) + "\r\nContent-Type: application/json\r\n";
    if (random() % 4 != 0) {
        const std::string body = R"({"note":")" + random_word(random, 10, 400) + "\"}";
        return text + fmt::format("Content-Length: {}\r\n\r\n{}", body.size(), body);
    }
    text += "Transfer-Encoding: chunked\r\n\r\n";
    for (std::size_t chunks = 1 + random() % 4; chunks > 0; --chunks) {
        const std::string chunk = random_word(random, 10, 200);
        text += fmt::format("{:x}\r\n{}\r\n", chunk.size(), chunk);
    }
    return text + "0\r\n\r\n";
}

std::string bare_request(Random& random) {
    return "GET " + random_path(random) + " HTTP/1.1\r\nHost: localhost:8080\r\nAccept: */*\r\n\r\n";
}

std::string pipelined(std::string (*request)(Random&)) {
    Random random(1);
    std::string text;
    while (text.size() < 2'000'000)
        text += request(random);
    return text;
}

} // namespace

std::vector<Input> generate_http() {
    return {{"browser", pipelined(browser_request)},
            {"api", pipelined(api_request)},
            {"bare", pipelined(bare_request)}};
}

} // namespace pegvm::bench
