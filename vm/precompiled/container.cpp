#include "vm/precompiled/container.hpp"

#include "vm/precompiled/archive.hpp"
#include "vm/precompiled/image_format.hpp"

#include <pegvm/program.hpp>

#include <algorithm>

namespace pegvm {
namespace vm {
namespace {

// As in PNG, these bytes reveal a file that was damaged by being transferred as text.
constexpr std::string_view signature = "\x89PEGC\r\n\x1A";
constexpr std::size_t checksum_size = 8;

std::uint64_t little_endian(const char* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

// Each step is one-to-one in its word, so no change within one word goes unnoticed. Four lanes keep it as
// fast as memory is.
std::uint64_t checksum(std::string_view bytes) {
    const auto mix = [](std::uint64_t state, std::uint64_t word) {
        return std::rotl((state ^ word) * 0x9E3779B97F4A7C15, 29);
    };
    std::uint64_t a = 0, b = 0, c = 0, d = 0, total = bytes.size();
    for (; bytes.size() >= 32; bytes.remove_prefix(32)) {
        a = mix(a, little_endian(bytes.data()));
        b = mix(b, little_endian(bytes.data() + 8));
        c = mix(c, little_endian(bytes.data() + 16));
        d = mix(d, little_endian(bytes.data() + 24));
    }
    for (const std::uint64_t lane : {a, b, c, d})
        total = mix(total, lane);
    for (const char byte : bytes)
        total = mix(total, static_cast<std::uint8_t>(byte));
    return total;
}

// Each variant is written as its own bytes, or as the number of an earlier variant with the same bytes.
void write_variants(Writer& out, const Images& images, bool (Variant::*is_wanted)() const) {
    std::vector<std::string> earlier;
    for (std::size_t index = 0; index < variant_count; ++index) {
        const Variant variant{static_cast<Purpose>(index / mode_count),
                              static_cast<Mode>(index % mode_count)};
        std::string bytes = (variant.*is_wanted)() ? encode_image(images.get(variant).image) : "";
        if (out.number(static_cast<std::size_t>(std::ranges::find(earlier, bytes) - earlier.begin())) ==
            index)
            out.text(bytes);
        earlier.push_back(std::move(bytes));
    }
}

std::function<Image(Variant)> read_variants(Reader& in, std::shared_ptr<const std::string> file) {
    std::array<std::string_view, variant_count> images;
    for (std::size_t index = 0; index < images.size(); ++index) {
        const std::uint64_t same_as = in.number();
        images[index] = same_as < index ? images[same_as] : in.view();
    }
    return [file = std::move(file), images](Variant variant) {
        return decode_image(images[variant.index()], variant.purpose);
    };
}

} // namespace

bool Container::has_signature(std::string_view bytes) {
    return bytes.starts_with(signature.substr(0, 5));
}

Container Container::unpack(std::string_view bytes) {
    if (!has_signature(bytes))
        throw ProgramError("this is not a precompiled grammar; \"pegvm compile\" makes one");
    const std::size_t header_size = signature.size() + checksum_size;
    if (!bytes.starts_with(signature) || bytes.size() < header_size ||
        little_endian(bytes.data() + signature.size()) != checksum(bytes.substr(header_size)))
        throw ProgramError("the file is damaged or cut short: its checksum does not match");
    try {
        Reader in(bytes.substr(header_size));
        Container container{.format_version = in.number()};
        if (container.format_version == 0 || container.format_version > latest_format_version)
            throw ProgramError("the file has format version " + std::to_string(container.format_version) +
                               ", and this release reads versions up to " +
                               std::to_string(latest_format_version));
        in(container.bytecode_version);
        container.source = in.view();
        container.images = in.view();
        return container;
    } catch (const InvalidProgram& invalid) {
        throw ProgramError(invalid.what());
    }
}

std::string Container::pack() const {
    Writer body;
    body.number(format_version);
    body.number(bytecode_version);
    body.text(source);
    body.text(images);
    std::string file = std::string(signature) + std::string(checksum_size, '\0') + body.bytes;
    mend_checksum(file);
    return file;
}

void Container::mend_checksum(std::string& file) {
    std::uint64_t sum = checksum(std::string_view(file).substr(signature.size() + checksum_size));
    for (std::size_t index = 0; index < checksum_size; ++index, sum >>= 8)
        file[signature.size() + index] = static_cast<char>(sum);
}

std::string encode_images(const Images& images) {
    Writer out;
    out.number(images.alphabet().is_bytes ? 1 : 0);
    write_variants(out, images, &Variant::exists);
    out.count(images.parts().size());
    for (const std::unique_ptr<const Images>& part : images.parts())
        write_variants(out, *part, &Variant::builds_selected);
    return std::move(out.bytes);
}

} // namespace vm

Program load_program(std::string bytes) {
    const auto file = std::make_shared<const std::string>(std::move(bytes));
    const vm::Container container = vm::Container::unpack(*file);
    if (container.bytecode_version != vm::bytecode_version && &vm::recompile != nullptr)
        return vm::recompile(*file);
    if (container.bytecode_version != vm::bytecode_version)
        throw ProgramError("the file has bytecode version " + std::to_string(container.bytecode_version) +
                           ", and this VM runs version " + std::to_string(vm::bytecode_version) +
                           "; \"pegvm compile\" brings it up to date from the grammar inside it");
    try {
        vm::Reader in(container.images);
        const vm::Alphabet alphabet{in.number() != 0};
        auto make = vm::read_variants(in, file);
        vm::Images::Parts parts;
        for (std::size_t count = in.count(); count > 0; --count)
            parts.push_back(std::make_unique<const vm::Images>(vm::read_variants(in, file), alphabet));
        return Program(std::make_shared<const vm::Images>(std::move(make), alphabet, true, std::move(parts)));
    } catch (const vm::InvalidProgram& invalid) {
        throw ProgramError(invalid.what());
    }
}

} // namespace pegvm
