// A case is a list of changes to the images of a precompiled grammar, and an input. The checksum is made to
// fit, so the loader and the verifier are all that stand between the changes and both engines.

#include "tests/fuzz/fuzz.hpp"
#include "vm/precompiled/container.hpp"
#include "vm/stream/selector.hpp"

using namespace pegvm;

namespace {

// Between them they use every instruction of the matcher and most of the AST machine.
const std::vector<std::string>& originals() {
    static const std::vector<std::string> files{
        precompile({"a.json", R"x({"start": "S", "trivia": {"leading": "/ */"}, "cst": {
            "S": {"u": [[{"opt": "?"}, {"r": "S"}, "+", {"r": "T"}], {"r": "T"}], "description": "a sum"},
            "T": {"u": [["(", {"r": "S"}, ")"], {"match": "/\\p{Ll}+/u", "except": {"t": ["if", "in"]}}, "/(\\d)\\1|a*ab/",
                        {"l": {"t": "/[0-9]*5/", "ast": ["num", ["$", "/raw"]]}, "sep": ",", "min": 1, "max": 40,
                         "ast": ["map", ["$", "/children"], "x", {"x": ["?", ["matches", ["$", "x"], "5$"], [[1.5]], null]}]}]}}})x"},
                   {.select = "T"}),
        precompile({"b.parsuna", "A = 'a'+; B = \"ab\"; ?W = ' '; s = (A B B | A A s)* B;"},
                   {.select = "s/s"})};
    return files;
}

// Feeds a byte at a time, and lets go of all that it can.
void stream(const Program& program, std::string_view text, const ParseOptions& options) {
    vm::Selector selector(program, options, {.least_release = 0, .least_step = 0, .growth = 0, .margin = 0});
    for (ValueResult result;;) {
        const vm::Splitter::Step step = selector.next(vm::Slot(result));
        if (step == vm::Splitter::Step::ended)
            return;
        if (step == vm::Splitter::Step::gave)
            continue;
        const std::size_t count = text.copy(selector.buffer.room(1).data(), 1);
        text.remove_prefix(count);
        count > 0 ? selector.buffer.add(count) : selector.buffer.end();
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0)
        return 0;
    vm::Container container = vm::Container::unpack(originals()[data[0] % originals().size()]);
    std::string images(container.images);
    const std::size_t changes = std::min<std::size_t>(data[0] / 16 + 1, (size - 1) / 3);
    for (const std::uint8_t* change = data + 1; change != data + 1 + 3 * changes; change += 3)
        images[static_cast<std::size_t>(change[0] << 8 | change[1]) % images.size()] =
            static_cast<char>(change[2]);
    container.images = images;
    const std::string input =
        "(x + 11, 25) + if aa ab" + std::string(fuzz::as_text(data, size).substr(1 + 3 * changes));
    try {
        const Program program = load_program(container.pack());
        for (const Engine engine : {Engine::interpreter, Engine::native}) {
            for (const std::string_view text : {std::string_view(input), std::string_view(input).substr(0, 8),
                                                std::string_view(input).substr(18)}) {
                Parser parser(program, {.recover = engine == Engine::interpreter && size % 4 == 0,
                                        .limits = {.max_steps = 20'000, .max_memory = 1 << 24},
                                        .engine = engine});
                parser.recognize(text);
                stream(program, text, {.limits = fuzz::limits, .engine = engine});
                to_json(parser.parse_value(text).value);
                if (const Node root = parser.parse_tree(text).root)
                    write_json(root, [](std::string_view) {});
            }
        }
    } catch (const ProgramError&) {
        return 0;
    }
    return 0;
}
