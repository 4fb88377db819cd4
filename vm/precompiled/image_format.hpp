#pragma once

#include "vm/program/image.hpp"

namespace pegvm::vm {

// Raise this with every change to an instruction set, to what an instruction or a tag means, or to what
// image_format.cpp stores. Files of another version are recompiled from the source that they carry.
constexpr std::uint32_t bytecode_version = 7;

std::string encode_image(const Image& image);
// Throws InvalidProgram unless the image is safe to run for the purpose.
Image decode_image(std::string_view bytes, Purpose purpose);

} // namespace pegvm::vm
