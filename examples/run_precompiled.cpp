// Prints the value of standard input under a precompiled grammar. It links pegvm::vm and nothing else.
#include <pegvm/json.hpp>
#include <pegvm/parser.hpp>

#include <fstream>
#include <iostream>
#include <sstream>

namespace {

std::string read_all(std::istream& stream) {
    std::ostringstream text;
    text << stream.rdbuf();
    return text.str();
}

} // namespace

int main(int count, char** arguments) try {
    std::ifstream file(count == 2 ? arguments[1] : "", std::ios::binary);
    if (!file)
        throw std::invalid_argument("usage: run_precompiled GRAMMAR.pegc <INPUT");
    pegvm::Parser parser(pegvm::load_program(read_all(file)));
    const std::string input = read_all(std::cin);
    const pegvm::ValueResult result = parser.parse_value(input);
    if (!result) {
        std::cerr << to_string(result.errors.front()) << '\n';
        return 1;
    }
    std::cout << to_json(result.value) << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
