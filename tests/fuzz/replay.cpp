// Stands in for libFuzzer, so that any compiler can repeat cases: TARGET_replay FILE_OR_FOLDER...

#include <pegvm/compile.hpp>

#include <algorithm>
#include <iostream>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

int main(int argc, char** argv) {
    std::vector<std::filesystem::path> cases;
    for (int index = 1; index < argc; ++index) {
        if (std::filesystem::is_directory(argv[index]))
            cases.insert(cases.end(), std::filesystem::directory_iterator(argv[index]), {});
        else
            cases.emplace_back(argv[index]);
    }
    std::ranges::sort(cases);
    for (const std::filesystem::path& path : cases) {
        // A case that fails ends the process, so the last name is that case's.
        std::cerr << path.string() << '\n';
        const std::string text = pegvm::read_source(path).bytes;
        // Unlike a string, this has no byte after its end for a sanitizer to overlook.
        const std::vector<std::uint8_t> bytes(text.begin(), text.end());
        LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    }
    std::cerr << cases.size() << " cases\n";
    return cases.empty() ? 1 : 0;
}
