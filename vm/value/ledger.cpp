#include "vm/value/ledger.hpp"

#include <bit>

namespace pegvm::vm::ledger {
namespace {

// Edits are numbered from 1, so that 0 stands for none.
struct Edit {
    Member member;
    // The previous edit with the same key.
    std::uint32_t earlier;
    // The edit that added the key, which decides the member's place in the object.
    std::uint32_t origin;
};

// The edits that the versions of an object share. A book never grows. When it is full, the latest version
// starts a new book.
struct Book {
    std::span<Edit> edits;
    // An open hash table of each key's latest edit.
    std::span<std::uint32_t> latest;
    std::uint32_t used;
    // The positions that a node hides.
    std::span<const Member> hidden;
};

struct Version : Draft {
    Book* book;
    std::uint32_t edit_count;
};

std::uint32_t& latest_edit(StepBudget& steps, const Book& book, std::string_view key) {
    for (std::size_t place = std::hash<std::string_view>()(key);; ++place) {
        steps.spend(1 + static_cast<std::int64_t>(key.size() / 16));
        std::uint32_t& number = book.latest[place & (book.latest.size() - 1)];
        if (number == 0 || book.edits[number - 1].member.key == key)
            return number;
    }
}

// Tells whether the key was there before.
bool record(StepBudget& steps, Book& book, const Member& member) {
    std::uint32_t& latest = latest_edit(steps, book, member.key);
    const bool was_there = latest != 0 && !is_absent(book.edits[latest - 1].member.value);
    book.edits[book.used] = {member, latest, was_there ? book.edits[latest - 1].origin : book.used + 1};
    latest = ++book.used;
    return was_there;
}

Book& open_book(Arena& arena, StepBudget& steps, Value flat) {
    const std::span<const Member> members = flat.members();
    const std::size_t capacity = 2 * members.size() + 16;
    Book& book = arena.allocate<Book>(1)[0];
    book = {arena.allocate<Edit>(capacity),
            arena.allocate<std::uint32_t>(std::bit_ceil(capacity + capacity / 4)),
            0,
            {members.data() + members.size(), has_flag(flat, Flag::hides_positions) ? 2U : 0U}};
    std::ranges::fill(book.latest, 0);
    for (const Member& member : members)
        record(steps, book, member);
    return book;
}

bool can_go_on(Value object) {
    if (!is_draft(object))
        return false;
    const Version& version = draft_of<Version>(object);
    const Book& book = *version.book;
    // Flattening reads every edit, so the edits must not far outnumber the members.
    return version.edit_count == book.used &&
           book.used < std::min(book.edits.size(), 4 * std::size_t{version.size} + 16);
}

} // namespace

Value edit(Arena& arena, StepBudget& steps, Value object, const Member& member) {
    Book& book = can_go_on(object)
                     ? *draft_of<Version>(object).book
                     : open_book(arena, steps, is_draft(object) ? flatten(arena, object) : object);
    const std::size_t others = size_of(object) - (record(steps, book, member) ? 1 : 0);
    Version& version = arena.allocate<Version>(1)[0];
    version = {
        {static_cast<std::uint32_t>(others + (is_absent(member.value) ? 0 : 1)), {}}, &book, book.used};
    return make_draft(Kind::object, version);
}

Value find(StepBudget& steps, Value object, std::string_view key) {
    const Version& version = draft_of<Version>(object);
    const Book& book = *version.book;
    std::uint32_t number = latest_edit(steps, book, key);
    for (; number > version.edit_count; number = book.edits[number - 1].earlier)
        steps.spend(1);
    if (number != 0 && !is_absent(book.edits[number - 1].member.value))
        return book.edits[number - 1].member.value;
    const auto hidden = std::ranges::find(book.hidden, key, &Member::key);
    return hidden != book.hidden.end() ? hidden->value : make_absent();
}

Value flatten(Arena& arena, Value object) {
    const Version& version = draft_of<Version>(object);
    const Book& book = *version.book;
    const std::span<Member> members = arena.allocate<Member>(version.edit_count + book.hidden.size());
    for (std::uint32_t index = 0; index < version.edit_count; ++index) {
        members[index] = {{}, make_absent()};
        members[book.edits[index].origin - 1] = book.edits[index].member;
    }
    const auto end = std::remove_if(members.begin(), members.begin() + version.edit_count,
                                    [](const Member& member) { return is_absent(member.value); });
    std::ranges::copy(book.hidden, end);
    return make_object({members.begin(), end},
                       Flag::joined | (book.hidden.empty() ? Flag::none : Flag::hides_positions));
}

} // namespace pegvm::vm::ledger
