#include "tests/fuzz/loader_originals.hpp"
#include "tests/support/catch.hpp"
#include "vm/program/image.hpp"

#include <pegvm/parser.hpp>

#include <set>

using namespace pegvm;

namespace {

void strike_off_instructions(const vm::Images& images, std::set<std::string_view>& unused) {
    for (std::size_t index = 0; index < vm::variant_count; ++index) {
        const vm::Variant variant{static_cast<vm::Purpose>(index / vm::mode_count),
                                  static_cast<vm::Mode>(index % vm::mode_count)};
        try {
            for (const vm::Instruction& instruction : images.get(variant).image.match.instructions)
                unused.erase(info(instruction.op).name);
        } catch (const vm::InvalidProgram&) {
            // A file leaves out the images that no parser asks for.
            continue;
        }
    }
    for (const auto& part : images.parts())
        strike_off_instructions(*part, unused);
}

} // namespace

TEST_CASE("the loader fuzzer's originals match their samples, and have every matching instruction") {
    std::set<std::string_view> unused;
    for (const vm::OpInfo& op : vm::op_infos)
        unused.insert(op.name);
    for (const fuzz::Original& original : fuzz::originals) {
        CAPTURE(original.name);
        const Program program = load_program(original.precompiled());
        CHECK(Parser(program).parse_value(original.sample));
        strike_off_instructions(program.images(), unused);
    }
    CAPTURE(unused);
    CHECK(unused.empty());
}
