#include "vm/tree/compact_json.hpp"

#include "vm/text/alphabet.hpp"
#include "vm/tree/tree.hpp"
#include "vm/value/digits.hpp"

namespace pegvm::vm {
namespace {

template <std::size_t size>
[[gnu::always_inline]] inline char* paste(const char (&text)[size], char* out) {
    std::memcpy(out, text, size - 1);
    return out + size - 1;
}

// The quoted names of the types that were met lately, padded so that each is copied in one move.
class TypeNames {
public:
    [[gnu::always_inline]] char* write(std::string_view type, JsonWriter& writer, char* out) {
        const std::size_t slot =
            reinterpret_cast<std::uintptr_t>(type.data()) * 0x9E3779B97F4A7C15 >> 56 & (slot_count - 1);
        if (types_[slot] != type.data()) [[unlikely]]
            return write_new(slot, type, writer, out);
        std::memcpy(out, quoted_[slot].data(), longest);
        return out + type.size() + 2;
    }

private:
    static constexpr std::size_t slot_count = 256, longest = 48;

    [[gnu::noinline]] char* write_new(std::size_t slot, std::string_view type, JsonWriter& writer,
                                      char* out) {
        const bool is_plain = std::ranges::none_of(type, [](char byte) {
            return static_cast<unsigned char>(byte) < ' ' || byte == '"' || byte == '\\';
        });
        if (is_plain && type.size() + 2 <= longest) {
            types_[slot] = type.data();
            quoted_[slot].fill('"');
            type.copy(quoted_[slot].data() + 1, type.size());
        }
        return writer.make_room(writer.append_string(type, out));
    }

    std::array<const char*, slot_count> types_{};
    std::array<std::array<char, longest>, slot_count> quoted_;
};

} // namespace

void write_compact(Node root, const Offsets& offsets, JsonWriter& writer) {
    TypeNames names;
    const Alphabet alphabet = alphabet_of(root);
    std::string storage;
    char* out = writer.next();
    for (Cursor cursor(root);;) {
        const Node node = cursor.node();
        out = names.write(node.type(), writer, paste(R"({"type":)", writer.make_room(out)));
        if (offsets.shown()) {
            out = write_unsigned(offsets(node.pos()), paste(R"(,"pos":)", out));
            out = write_unsigned(offsets(node.end()), paste(R"(,"end":)", out));
        }
        if (node.is_trivia())
            out = paste(R"(,"trivia":true)", out);
        if (node.is_terminal()) {
            const std::string_view raw =
                alphabet.is_bytes ? alphabet.as_utf8(node.raw(), storage) : node.raw();
            out = paste("}", writer.make_room(writer.append_string(raw, paste(R"(,"raw":)", out))));
        } else {
            out = paste(R"(,"children":[)", out);
            if (cursor.goto_first_child())
                continue;
            out = paste("]}", out);
        }
        while (!cursor.goto_next_sibling()) {
            if (!cursor.goto_parent())
                return writer.resume(out);
            out = paste("]}", writer.make_room(out));
        }
        *out++ = ',';
    }
}

} // namespace pegvm::vm
