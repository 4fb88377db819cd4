#pragma once

#include <pegvm/program.hpp>

#include "vm/program/image.hpp"

namespace pegvm::vm {

// The parts of a .pegc file; docs/embedding/precompiled.md gives the layout. Each is a view of the file's
// bytes.
struct Container {
    // Version 2 added the tree's shape to the options in `source`, and version 3 the selection.
    static constexpr std::uint32_t latest_format_version = 3;

    static bool has_signature(std::string_view bytes);
    // Throws ProgramError unless the bytes are a whole, undamaged file of a known format.
    static Container unpack(std::string_view bytes);
    std::string pack() const;
    // Makes the checksum of a packed file fit the bytes after it.
    static void mend_checksum(std::string& file);

    std::uint32_t bytecode_version = 0;
    // The grammar and its options, which only the compiler reads.
    std::string_view source;
    std::string_view images;
    std::uint64_t format_version = latest_format_version;
};

// The `images` of a container: every variant that a parser may ask for.
std::string encode_images(const Images& images);

// Compiles a precompiled file from the grammar inside it. The compiler defines this, and where that is not
// linked in, its address is null. The fixed name lets the build ask the linker for it.
[[gnu::weak, gnu::visibility("hidden")]] Program recompile(std::string file) asm("pegvm_recompile");

} // namespace pegvm::vm
