// A case is a list of changes to a precompiled grammar, and an input. The checksum is made to fit, so the
// loader and the verifier are all that stand between the changes and the engines.
//
// The first byte chooses the original. The second has the number of changes in its low three bits, and the
// options above those. A change is three bytes of offset and the new byte. The rest is added to the
// original's sample.

#include "tests/fuzz/fuzz.hpp"
#include "tests/fuzz/loader_originals.hpp"
#include "vm/precompiled/container.hpp"
#include "vm/stream/selector.hpp"

using namespace pegvm;

namespace {

constexpr std::size_t case_header_size = 2, change_size = 4;

struct Precompiled {
    std::string bytes;
    // The grammar's source lies before this offset.
    std::size_t images_start = 0;
};

const Precompiled& precompiled(std::size_t index) {
    static Precompiled files[std::size(fuzz::originals)];
    Precompiled& file = files[index];
    if (file.bytes.empty()) {
        file.bytes = fuzz::originals[index].precompiled();
        file.images_start = vm::Container::unpack(file.bytes).images.data() - file.bytes.data();
    }
    return file;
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

void run_every_way(const Program& program, std::string_view text, const ParseOptions& options) {
    Parser parser(program, options);
    parser.recognize(text);
    to_json(parser.parse_value(text).value);
    if (const Node root = parser.parse_tree(text).root)
        write_json(root, [](std::string_view) {});
    stream(program, text, {.trivia = options.trivia, .limits = options.limits, .engine = options.engine});
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size < case_header_size)
        return 0;
    const std::size_t index = data[0] % std::size(fuzz::originals);
    const ParseOptions options{.prefix = (data[1] & 0x08) != 0,
                               .trivia = (data[1] & 0x10) != 0,
                               .recover = (data[1] & 0x20) != 0,
                               .limits = {.max_steps = 20'000, .max_memory = 1 << 24},
                               .engine = (data[1] & 0x40) != 0 ? Engine::native : Engine::interpreter};
    const std::size_t changes =
        std::min<std::size_t>(data[1] & 0x07, (size - case_header_size) / change_size);

    std::string file = precompiled(index).bytes;
    bool has_changed_source = false;
    for (std::size_t count = 0; count < changes; ++count) {
        const std::uint8_t* const change = data + case_header_size + count * change_size;
        const std::size_t offset = (change[0] << 16 | change[1] << 8 | change[2]) % file.size();
        file[offset] = static_cast<char>(change[3]);
        has_changed_source = has_changed_source || offset < precompiled(index).images_start;
    }
    vm::Container::mend_checksum(file);

    const std::string_view sample = fuzz::originals[index].sample;
    const std::string input = std::string(sample).append(
        fuzz::as_text(data, size).substr(case_header_size + changes * change_size));
    try {
        // Compiling is slow, so the source is read only if it has changed. An option makes `compile` read it.
        if (has_changed_source)
            Parser(compile(file, {.syntax = Syntax::pegc, .collapse = true}), options).recognize(input);
        const Program program = load_program(std::move(file));
        run_every_way(program, input, options);
        // A text that breaks off runs the code that explains errors.
        run_every_way(program, sample.substr(0, sample.size() / 3), options);
    } catch (const GrammarError&) {
        return 0;
    } catch (const ProgramError&) {
        return 0;
    }
    return 0;
}
