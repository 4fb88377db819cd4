// boost_reprint FILE: prints a JSON file again, as a program written on Boost.JSON would.
#include <boost/json.hpp>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <memory>

int main(int count, char** arguments) try {
    if (count != 2)
        return 2;
    const auto size = static_cast<std::streamsize>(std::filesystem::file_size(arguments[1]));
    const auto text = std::make_unique_for_overwrite<char[]>(size);
    std::ifstream(arguments[1], std::ios::binary).read(text.get(), size);

    boost::json::monotonic_resource memory;
    const boost::json::value value =
        boost::json::parse({text.get(), static_cast<std::size_t>(size)}, &memory, {.max_depth = 1024});
    boost::json::serializer writer;
    writer.reset(&value);
    for (char block[1 << 16]; !writer.done();) {
        const std::string_view piece = writer.read(block);
        std::fwrite(piece.data(), 1, piece.size(), stdout);
    }
    return 0;
} catch (const std::exception&) {
    return 1;
}
