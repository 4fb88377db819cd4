// A program of its own, because it asks the allocator how much is in use.
#include <pegvm/pegvm.h>
#include <pegvm/pegvm.hpp>

#include <malloc.h>

#include <cstdio>

namespace {

// What one segment of TCP usually carries.
constexpr std::size_t piece_size = 1460;

struct Case {
    const char* name;
    const char* grammar;
    const char* select;
    pegvm::Split split;
    std::string input;
    std::size_t results;
};

std::string path_of(const Case& tried) {
    return std::string(PEGVM_SOURCE_DIR "/grammars/") + tried.grammar;
}

std::string repeated(std::string_view text, int count) {
    std::string all;
    while (count-- > 0)
        all += text;
    return all;
}

std::size_t bytes_in_use() {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

// `take` feeds a piece, and counts the matches before the parser needs more.
void push(const Case& tried, const auto& take) {
    std::size_t results = 0;
    for (std::size_t start = 0; start < tried.input.size(); start += piece_size)
        results += take(std::string_view(tried.input).substr(start, piece_size));
    if (results != tried.results)
        throw std::runtime_error(std::string(tried.name) + ": " + std::to_string(results) + " results");
}

// The first stream is not counted, since it makes the code that all share.
std::size_t bytes_for_each(const auto& open_stream) {
    constexpr std::size_t count = 100;
    std::vector<decltype(open_stream())> streams;
    streams.reserve(count + 1);
    streams.push_back(open_stream());
    const std::size_t before = bytes_in_use();
    while (streams.size() <= count)
        streams.push_back(open_stream());
    return (bytes_in_use() - before) / count;
}

std::size_t bytes_in_cpp(const Case& tried) {
    const pegvm::Program program = pegvm::compile_file(path_of(tried), {.select = tried.select});
    return bytes_for_each([&] {
        pegvm::PushParser parser(program, tried.split);
        push(tried, [&](std::string_view piece) {
            parser.feed(piece);
            std::size_t count = 0;
            while (parser.parse_value())
                ++count;
            return count;
        });
        return parser;
    });
}

std::size_t bytes_in_c(const Case& tried) {
    const pegvm_compile_option option{"select", tried.select};
    const std::shared_ptr<pegvm_program> program(
        pegvm_compile_file_with(path_of(tried).c_str(), &option, 1, nullptr), pegvm_program_free);
    return bytes_for_each([&] {
        std::shared_ptr<pegvm_parser> parser(pegvm_parser_new(program.get()), pegvm_parser_free);
        pegvm_stream_begin(parser.get(), static_cast<int>(tried.split));
        push(tried, [&](std::string_view piece) {
            pegvm_stream_feed(parser.get(), piece.data(), piece.size());
            std::size_t count = 0;
            while (pegvm_stream_next(parser.get(), PEGVM_OUTPUT_AST) == PEGVM_MATCHED)
                ++count;
            return count;
        });
        return parser;
    });
}

} // namespace

int main() try {
    using pegvm::Split;
    const std::string head = "POST /a HTTP/1.1\r\nHost: shop.example\r\nContent-Length: ";
    const std::string small = head + "2\r\n\r\nhi", large = head + "200000\r\n\r\n" + repeated("x", 200'000);
    const std::string item = R"({"id": 1, "tags": ["a", "b"]})";
    const Case cases[] = {
        {"between requests", "http.json", "", Split::each, small + small, 2},
        {"after a large request", "http.json", "", Split::each, large, 1},
        {"in a request's headers", "http.json", "", Split::each, small + head, 1},
        {"in a body, after a large request", "http.json", "", Split::each, large + head + "9\r\n\r\nhi", 1},
        {"in a line", "json.json", "", Split::lines, repeated(item + "\n", 1000) + "[1,", 1000},
        {"in a short array", "json.json", "Items/Value", Split::select, "[" + item + ", [1,", 1},
        {"in a long array", "json.json", "Items/Value", Split::select,
         "[" + repeated(item + ",", 1000) + "[1,", 1000}};
    bool are_small = true;
    for (const Case& tried : cases) {
        const std::size_t in_cpp = bytes_in_cpp(tried), in_c = bytes_in_c(tried);
        std::printf("%s: %zu bytes in C++, %zu in C\n", tried.name, in_cpp, in_c);
        // A document keeps a suspended match, and some text for the line that an error shows.
        const std::size_t most_bytes = tried.split == Split::select ? 12 << 10 : 4 << 10;
        are_small = are_small && in_cpp > 0 && std::max(in_cpp, in_c) <= most_bytes;
    }
    return are_small ? 0 : 1;
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
