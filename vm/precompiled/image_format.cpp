#include "vm/precompiled/image_format.hpp"

#include "vm/lexer/lexer.hpp"
#include "vm/precompiled/archive.hpp"
#include "vm/regex/automaton.hpp"

namespace pegvm::vm {
namespace {

// Constants are nested no deeper than a grammar file is.
constexpr int deepest_constant = 512;

void write_constant(Writer& out, Value value) {
    // The skipped marker is not a kind of JSON value, so it gets the number after the last kind.
    out.number(is_absent(value) ? static_cast<unsigned>(Value::Kind::object) + 1
                                : static_cast<unsigned>(value.kind()));
    switch (is_absent(value) ? Value::Kind::null : value.kind()) {
    case Value::Kind::null: break;
    case Value::Kind::boolean: out.number(value.as_bool() ? 1 : 0); break;
    case Value::Kind::int64: out.number(static_cast<std::uint64_t>(value.as_int64())); break;
    case Value::Kind::uint64: out.number(value.as_uint64()); break;
    case Value::Kind::real: out.number(std::bit_cast<std::uint64_t>(value.as_double())); break;
    case Value::Kind::string: out.text(value.as_string()); break;
    case Value::Kind::array:
    case Value::Kind::object:
        out.count(value.size());
        for (const Value item : value.items())
            write_constant(out, item);
        for (const Member& member : value.members()) {
            out.text(member.key);
            write_constant(out, member.value);
        }
    }
}

Value read_text(Reader& in, Constants& constants) {
    const std::string_view text = in.view();
    if (find_invalid_utf8(text) != std::string_view::npos)
        throw InvalidProgram{"a constant is not UTF-8"};
    return constants.keep(text);
}

Value read_constant(Reader& in, Constants& constants, int depth) {
    const std::uint64_t kind = in.number();
    if (kind == static_cast<unsigned>(Value::Kind::object) + 1 && depth == 0)
        return make_absent();
    if (kind > static_cast<unsigned>(Value::Kind::object) || depth > deepest_constant)
        throw InvalidProgram{"a constant is malformed"};
    std::vector<Value> items;
    std::vector<Member> members;
    switch (static_cast<Value::Kind>(kind)) {
    case Value::Kind::null: return {};
    case Value::Kind::boolean: return make_bool(in.number() != 0);
    case Value::Kind::int64: return make_int(static_cast<std::int64_t>(in.number()));
    case Value::Kind::uint64: return make_uint(in.number());
    case Value::Kind::real: return make_real(std::bit_cast<double>(in.number()));
    case Value::Kind::string: return read_text(in, constants);
    case Value::Kind::array:
        for (std::size_t count = in.count(); count > 0; --count)
            items.push_back(read_constant(in, constants, depth + 1));
        return constants.keep(items);
    case Value::Kind::object:
        for (std::size_t count = in.count(); count > 0; --count)
            members.push_back(
                {read_text(in, constants).as_string(), read_constant(in, constants, depth + 1)});
    }
    return constants.keep(members);
}

} // namespace

// These are found by argument-dependent lookup, so they cannot be in the unnamed namespace.
// clang-format off
static void transfer(auto& a, Instruction& x) { a(x.op, x.argument, x.target); }
static void transfer(auto& a, ByteSet& x) { a(x.words()); x &= ByteSet::all(); }
static void transfer(auto& a, CodePointSet::Range& x) { a(x.first, x.last); }
static void transfer(auto& a, Access::Index& x) { a(x.distance, x.from_top); }
static void transfer(auto& a, Access& x) { a(x.action, x.variable, x.format, x.first, x.last, x.text); }
static void transfer(auto& a, Alphabet& x) { a(x.is_bytes); }
static void transfer(auto& a, Label& x) { a(x.address, x.name); }
static void transfer(auto& a, StateUse& x) { a(x.reads, x.writes); }
static void transfer(auto& a, Growth& x) { a(x.rule, x.group, x.records, x.writes); }
static void transfer(auto& a, Expectation& x) { a(x.texts, x.weight, x.access); }
static void transfer(auto& a, Enclosure& x) { a(x.opener, x.closer); }
static void transfer(auto& a, Unit& x) { a(x.name, x.expected_as); }
static void transfer(auto& a, Site& x) { a(x.may_be_missing, x.is_item, x.sync_points); }
static void transfer(auto& a, Delimiters& x) { a(x.open, x.close); }
static void transfer(auto& a, CharacterClasses::Run& x) { a(x.first, x.character_class); }
static void transfer(auto& a, CharacterClasses& x) { a(x.class_count, x.ascii, x.runs); }
static void transfer(auto& a, Dfa::Transition& x) { a(x.target, x.accepts, x.span); }
static void transfer(auto& a, Dfa& x) { a(x.classes, x.starts, x.transitions, x.spans); }
static void transfer(auto& a, NfaState& x) { a(x.op, x.backward, x.negated, x.ignore_case, x.next, x.other, x.operand, x.count); }
static void transfer(auto& a, CaseFold& x) { a(x.from, x.to); }
static void transfer(auto& a, Nfa& x) { a(x.states, x.start, x.sets, x.register_count, x.case_folds); }
static void transfer(auto& a, Automaton& x) { a(x.engine, x.dfa, x.nfa); }
static void transfer(auto& a, Lexer& x) { a(x.classes, x.rows, x.spans); }
static void transfer(auto& a, Name& x) { a(x.text); x.id = name_id(x.text); }
static void transfer(auto& a, NodeKind::Slot& x) { a(x.label, x.is_required); }
static void transfer(auto& a, NodeKind& x) { a(x.type, x.has_raw, x.trivia, x.error, x.level, x.incidental, x.slots); }
static void transfer(auto& a, TreeCode::Label& x) { a(x.kind, x.wraps); }
static void transfer(auto& a, TreeAction& x) { a(x.op, x.opens, x.flags, x.tag, x.outer, x.length); }
static void transfer(auto& a, TreeCode& x) { a(x.kinds, x.labels, x.actions, x.trivia_follows_tokens, x.keeps_trivia, x.role_labels); }
static void transfer(auto& a, AstInstruction& x) { a(x.op, x.a, x.b); }
static void transfer(auto& a, AstOrigin& x) { a(x.address, x.rule); }
static void transfer(auto& a, AstCode& x) {
    a(x.instructions, x.constants, x.regexes, x.origins, x.headroom, x.needs_placing, x.alphabet);
}
// clang-format on

// Labels are only for the disassembler, which works from the source.
static void transfer(auto& archive, MatchCode& code) {
    archive(code.instructions, code.sets, code.literals, code.code_point_sets, code.automata, code.lexer,
            code.memo_groups, code.growths, code.expectations, code.sites, code.delimiters,
            code.waypoint_count, code.enclosures, code.units, code.variables, code.accesses, code.memo_uses,
            code.alphabet, code.has_reports, code.resynchronises, code.is_locating, code.owners);
}

static void transfer(auto& archive, CodePointSet& set) {
    std::vector<CodePointSet::Range> ranges = set.ranges();
    archive(ranges);
    set = CodePointSet(std::move(ranges));
}

// A SpanSet's layout depends on the processor, so only the bytes in the set are stored.
static void transfer(auto& archive, SpanSet& set) {
    ByteSet bytes;
    for (unsigned byte = 0; byte < 256; ++byte)
        if (set.has(static_cast<std::uint8_t>(byte)))
            bytes.add(byte);
    archive(bytes);
    set = SpanSet(bytes);
}

static void transfer(Writer& out, Constants& constants) {
    out.count(constants.values().size());
    for (const Value value : constants.values())
        write_constant(out, value);
}

static void transfer(Reader& in, Constants& constants) {
    for (std::size_t count = in.count(); count > 0; --count)
        constants.add(read_constant(in, constants, 0));
}

std::string encode_image(const Image& image) {
    Image copy = image;
    Writer out;
    out(copy.match);
    out.number(std::holds_alternative<TreeCode>(copy.reader) ? 1 : 0);
    if (auto* tree = std::get_if<TreeCode>(&copy.reader))
        out(*tree);
    if (auto* ast = std::get_if<AstCode>(&copy.reader))
        out(*ast);
    return std::move(out.bytes);
}

Image decode_image(std::string_view bytes, Purpose purpose) {
    Image image;
    Reader in(bytes);
    in(image.match);
    // The AST of a shaped grammar may be made from its tree.
    const bool is_of_tree = in.number() != 0 && purpose == Purpose::value;
    if (info(purpose).records == Records::nodes || is_of_tree)
        in(image.reader.emplace<TreeCode>());
    else if (purpose == Purpose::value)
        in(image.reader.emplace<AstCode>());
    verify(image);
    return image;
}

} // namespace pegvm::vm
