// Logging every failure is slow, since no alternative may be skipped. So the locating code first finds the
// farthest position and the waypoints there, and the diagnosing code runs only those.
#include "vm/errors/diagnosis.hpp"

#include "vm/errors/messages.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// A hook that lets the diagnosing code enter only the chosen sites, each with the same values of the
// variables. The code tries all its sites in rising order.
class ChosenSites final : public Hook {
public:
    ChosenSites(std::span<const std::uint32_t> sites, Bindings& bindings, Stacks::Id state)
        : sites_(sites), bindings_(bindings), state_(state) {}

    Next visit(Machine& machine, std::uint32_t site) override {
        if (site > sites_.back())
            return Next::branch;
        if (!std::ranges::binary_search(sites_, site))
            return Next::fail;
        if (machine.has_state())
            bindings_.adopt(state_);
        return Next::proceed;
    }

private:
    std::span<const std::uint32_t> sites_;
    Bindings& bindings_;
    Stacks::Id state_;
};

bool has_texts(const std::vector<const Expectation*>& expectations, const std::vector<std::string>& texts) {
    return std::ranges::any_of(expectations, [&](const Expectation* each) { return each->texts == texts; });
}

// Finds the word from `from` on, ignoring ASCII case. Returns `from` if the word is not there.
std::size_t find_word(std::string_view text, std::string_view word, std::size_t from) {
    const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter; };
    const std::string_view rest = text.substr(from);
    const char* const found = std::search(rest.data(), rest.data() + rest.size(), word.begin(), word.end(),
                                          [&](char a, char b) { return lower(a) == lower(b); });
    const auto offset = static_cast<std::size_t>(found - rest.data());
    return offset == rest.size() ? from : from + offset;
}

// Many words begin with the same few letters as some token does, as "nightly" and "nan" do.
bool is_chance_start(std::string_view start) {
    constexpr std::size_t most_letters = 3;
    return start.size() <= most_letters && std::ranges::all_of(start, [](char letter) {
               return (letter | 0x20) >= 'a' && (letter | 0x20) <= 'z';
           });
}

} // namespace

std::size_t find_opener(const Enclosure& enclosure, std::string_view text, Alphabet alphabet,
                        std::size_t start) {
    return find_word(text, alphabet.as_input(enclosure.opener).value_or(""), start);
}

Error::Note still_open(const Enclosure& enclosure, const Locator& locator, std::size_t opener) {
    return locator.note(opener, "this " + quote(enclosure.opener) + " is still open");
}

Diagnosis::Diagnosis(Driver& driver, const Run& run, Locator locator)
    : text_(run.text), alphabet_(run.images->alphabet()),
      driver_(driver), run_{run.images, {Purpose::diagnose, Mode::prefix}, run.text, run.start, run.continues,
                            run.history},
      locator_(locator) {}

Mismatch Diagnosis::run_diagnosing(std::size_t start, const std::vector<std::uint32_t>& sites,
                                   PackedState state) {
    ChosenSites hook(sites, driver_.matcher.bindings, state.pack);
    Run run = run_;
    run.start = start;
    run.state = state;
    run.hook = &hook;
    // The diagnosing code runs too briefly to be worth translating to native code.
    if (driver_.job.options.engine == Engine::automatic)
        run.engine = Engine::interpreter;
    const bool has_matched = driver_.run(run);
    return {driver_.matcher, has_matched};
}

Mismatch Diagnosis::find_mismatch() {
    Run run = run_;
    run.variant.purpose = Purpose::locate;
    const bool has_matched = driver_.run(run);
    return find_mismatch(Located(driver_.matcher, has_matched));
}

Mismatch Diagnosis::find_mismatch(const Located& located) {
    Mismatch found = located.mismatch;
    for (auto next = located.waypoints.begin(); next != located.waypoints.end();) {
        const PackedState state{located.stacks, next->state};
        std::vector<std::uint32_t> sites;
        for (; next != located.waypoints.end() && next->state == state.pack; ++next)
            sites.push_back(first_waypoint_site + next->number);
        found.merge(run_diagnosing(located.mismatch.position, sites, state));
    }
    found.open = located.mismatch.open;
    return found;
}

std::vector<Error> Diagnosis::find_reports() {
    run_diagnosing(run_.start, {whole_grammar_site});
    const MatchCode& code = driver_.matcher.code();
    std::vector<Error> errors;
    for (std::span<const FailureLog::Report> rest = driver_.matcher.log.reports(); !rest.empty();) {
        const std::uint32_t offset = rest.front().offset;
        std::vector<const Expectation*> expected;
        for (; !rest.empty() && rest.front().offset == offset; rest = rest.subspan(1))
            expected.push_back(&code.expectations[rest.front().expectation]);
        errors.push_back(syntax_error(locator_, text_, alphabet_, offset, expected));
    }
    return errors;
}

// For the unit that has just broken off: the author's message for that place, or else for the whole unit.
std::optional<std::string> Diagnosis::own_message_of_unit(std::size_t start, const Mismatch& inside) const {
    if (std::optional<std::string> inner =
            own_message(inside.expected, text_.substr(inside.position), alphabet_))
        return inner;
    std::vector<const Expectation*> reported;
    for (const FailureLog::Report& report : driver_.matcher.log.reports())
        if (report.offset == start)
            reported.push_back(&driver_.matcher.code().expectations[report.expectation]);
    return own_message(reported, text_.substr(start), alphabet_);
}

std::optional<Diagnosis::BrokenUnit> Diagnosis::find_broken_unit(const Mismatch& mismatch) {
    std::optional<BrokenUnit> farthest;
    const MatchCode& code = run_.images->get(run_.variant).image.match;
    for (std::uint32_t index = 0; index < code.units.size() && mismatch.position < text_.size(); ++index) {
        const Unit& unit = code.units[index];
        if (!unit.expected_as.empty() && !has_texts(mismatch.tried, unit.expected_as))
            continue;
        try {
            const Mismatch inside =
                run_diagnosing(mismatch.position, {first_waypoint_site + code.waypoint_count + index});
            // A unit that matches is not the cause of the error, however far its failed attempts went.
            if (driver_.offset() == mismatch.position &&
                inside.position > (farthest ? farthest->inside : mismatch).position &&
                !is_chance_start(text_.substr(mismatch.position, inside.position - mismatch.position)))
                farthest = {&unit, inside, own_message_of_unit(mismatch.position, inside)};
        } catch (const LimitExceeded& exceeded) {
            // If a limit is reached here, the error is reported without this note.
            if (exceeded.limit == Limit::cancelled)
                throw;
        }
    }
    return farthest;
}

// Most errors lie inside some enclosure, so an enclosure gets a note only if leaving it open may be the
// cause.
void Diagnosis::note_open_enclosure(const Mismatch& mismatch, Error& error) const {
    if (!mismatch.open)
        return;
    const auto& [enclosure, start, note] = *mismatch.open;
    const std::size_t next =
        text_.find_first_not_of(alphabet_.is_bytes ? "" : Alphabet::white_space, mismatch.position);
    if (next != std::string_view::npos && text_.substr(next, 1).find_first_of(")]}") != 0 &&
        !has_texts(mismatch.tried, enclosure->closer))
        return;
    const std::string_view before = text_.substr(0, mismatch.position);
    error.notes.push_back(
        note ? *note : still_open(*enclosure, locator_, find_opener(*enclosure, before, alphabet_, start)));
}

Error Diagnosis::explain(const Mismatch& mismatch, bool with_notes) {
    Error error = syntax_error(locator_, text_, alphabet_, mismatch.position, mismatch.expected);
    if (!with_notes)
        return error;
    if (const std::optional<BrokenUnit> broken = find_broken_unit(mismatch)) {
        const Mismatch& inside = broken->inside;
        if (const std::optional<std::string>& message = broken->message)
            error.message = locator_.error(error.kind, mismatch.position, *message).message;
        error.notes.push_back(locator_.note(
            inside.position, broken->unit->name + " breaks off here: " +
                                 mismatch_message(text_, alphabet_, inside.position, inside.expected)));
        note_open_enclosure(inside, error);
    }
    if (error.notes.size() < 2)
        note_open_enclosure(mismatch, error);
    return error;
}

} // namespace pegvm::vm
