#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

#include <pegvm/records.hpp>

TEST_CASE("http.json gives each message of a pipeline at its last byte") {
    using namespace pegvm;
    const std::pair<std::string, std::vector<std::string>> pipelines[] = {
        {"Request",
         {"GET / HTTP/1.1\r\n\r\n", "PUT / HTTP/1.1\r\nContent-Length: 0\r\n\r\n",
          "\r\nPUT / HTTP/1.1\r\nContent-Length: 3\r\n\r\n\xFF\r\n",
          "PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n",
          "PUT / HTTP/1.1\r\nContent-Length: 20000\r\n\r\n" + std::string(20'000, '\0')}},
        {"Response",
         {"HTTP/1.1 100 Continue\r\n\r\n", "HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na",
          "HTTP/1.1 304 Not Modified\r\nContent-Length: 1\r\n\r\n"}}};
    const Engine engine = test::each_engine();
    for (const auto& [start, messages] : pipelines) {
        // Only the message that is wanted has been sent, and it comes a byte at a time.
        std::string_view sent;
        const auto source = [&](std::span<char> buffer) {
            if (sent.empty())
                FAIL("a byte past the message is asked for");
            sent.remove_prefix(sent.copy(buffer.data(), 1));
            return std::size_t{1};
        };
        RecordParser records(compile_file(test::source_path("grammars/http.json"), {.start = start}),
                             Split::each, source, {.engine = engine});
        for (const std::string& message : messages) {
            CAPTURE(message.substr(0, 80));
            sent = message;
            CHECK(records.recognize().value().length == message.size());
            sent = message;
            CHECK(records.parse_tree().value().length == message.size());
            sent = message;
            CHECK(records.parse_value().value().length == message.size());
        }
    }
}

TEST_CASE("http.json prints a request while its pipe is still open") {
    const pegvm::test::Shell::Outcome outcome = pegvm::test::Shell().run(R"(
        mkfifo requests values
        pegvm run http --each <requests >values &
        exec 3>requests 4<values
        for size in 0 2 100000; do
            printf "PUT /$size HTTP/1.1\r\nContent-Length: $size\r\n\r\n%${size}s" '' >&3
            read -r -t 20 value <&4 && echo "$value" | cut -d, -f2
        done
        exec 3>&-
        wait $!)");
    CHECK(outcome.status == 0);
    CHECK(outcome.out == "\"target\":\"/0\"\n\"target\":\"/2\"\n\"target\":\"/100000\"\n");
}

TEST_CASE("http.json takes nothing after a 101 or a bad message for a message") {
    const pegvm::test::Shell::Outcome outcome = pegvm::test::Shell().run(R"(
        printf 'HTTP/1.1 101\r\n\r\nHTTP/1.1 200\r\n\r\n' |
            pegvm run http --each --start Response | cut -d, -f2,5
        printf '\r\n\r\nGET /a HTTP/1.1\r\n\r\nGET\r\nGET /b HTTP/1.1\r\n\r\n' |
            pegvm run http --each | cut -d, -f2)");
    CHECK(outcome.out == R"("status":101,"body":"HTTP/1.1 200\r\n\r\n"}
"target":"/a"
)");
}
