#include "tests/portable/recording.hpp"

#include <pegvm/records.hpp>
#include <pegvm/tree_output.hpp>

namespace pegvm::test {
namespace {

void write_result(const Result& result, std::string& out) {
    out += "\nstatus " + std::to_string(static_cast<int>(result.status)) + ", length " +
           std::to_string(result.length) + "\n";
    for (const Error& error : result.errors) {
        out += to_string(error) + "\n" + error.text_before + "^" + error.text_after + "\n";
        for (const Error::Note& note : error.notes)
            out += std::to_string(note.offset) + ": " + note.message + "\n";
    }
}

void write_value(const ValueResult& result, std::string& out) {
    write_result(result, out);
    out += to_json(result.value);
}

} // namespace

std::string transcript_of(const Program& program, std::string_view input) {
    std::string out;
    const Sink sink = [&](std::string_view piece) { out += piece; };
    // Where there is no native code, this also shows that asking for it does no harm.
    const ParseOptions plain{.engine = Engine::native};
    for (const ParseOptions& options :
         {plain, {.trivia = true, .recover = true, .positions = Positions::utf16}}) {
        Parser parser(program, options);
        write_result(parser.recognize(input), out);
        write_value(parser.parse_value(input), out);
        const TreeResult tree = parser.parse_tree(input);
        write_result(tree, out);
        if (tree.root)
            write_json(tree.root, sink, false, options.positions);
    }
    RecordParser records(program, Split::each, [&](std::span<char> buffer) {
        const std::size_t size = input.copy(buffer.data(), std::min<std::size_t>(buffer.size(), 50));
        input.remove_prefix(size);
        return size;
    });
    while (const std::optional<ValueResult> record = records.parse_value())
        write_value(*record, out);
    return out;
}

} // namespace pegvm::test
