// Noting every miss is slow, since no alternative may be skipped. So quick code first finds the farthest
// position and the stops there, and the slow code runs only those.
#include "vm/errors/diagnosis.hpp"

#include "vm/errors/messages.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// Opens the holes of some sites, which come in rising order.
class ChosenSites final : public Holes {
public:
    ChosenSites(std::span<const std::uint32_t> sites, PackedState state) : rest_(sites), state_(state) {}

    Next visit(Matcher& matcher, std::uint32_t site) override {
        if (rest_.empty())
            return Next::branch;
        if (site != rest_.front())
            return Next::fail;
        rest_ = rest_.subspan(1);
        matcher.adopt(state_);
        return Next::proceed;
    }

private:
    std::span<const std::uint32_t> rest_;
    PackedState state_;
};

bool has_texts(const std::vector<const Expectation*>& expectations, const std::vector<std::string>& texts) {
    return std::ranges::any_of(expectations, [&](const Expectation* each) { return each->texts == texts; });
}

// In either case, or else `from`.
std::size_t find_word(std::string_view text, std::string_view word, std::size_t from) {
    const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter; };
    const std::string_view rest = text.substr(from);
    const char* const found = std::search(rest.data(), rest.data() + rest.size(), word.begin(), word.end(),
                                          [&](char a, char b) { return lower(a) == lower(b); });
    const auto offset = static_cast<std::size_t>(found - rest.data());
    return offset == rest.size() ? from : from + offset;
}

} // namespace

std::size_t find_opener(const Enclosure& enclosure, std::string_view text, Alphabet alphabet,
                        std::size_t start) {
    return find_word(text, alphabet.as_input(enclosure.opener).value_or(""), start);
}

Error::Note still_open(const Enclosure& enclosure, const Locator& locator, std::size_t opener) {
    return locator.note(opener, "this " + quote(enclosure.opener) + " is still open");
}

Mismatch Diagnosis::run_diagnosing(std::size_t start, const std::vector<std::uint32_t>& sites,
                                   PackedState state) {
    ChosenSites holes(sites, state);
    const bool ended = runner_.run(Purpose::diagnose, start, &holes);
    return {runner_.code(Purpose::diagnose), matcher_,
            ended ? std::optional(matcher_.offset()) : std::nullopt};
}

Mismatch Diagnosis::find_mismatch(std::size_t start) {
    const bool ended = runner_.run(Purpose::locate, start, nullptr);
    return find_mismatch(Located(matcher_, ended), start);
}

Mismatch Diagnosis::find_mismatch(const Located& located, std::optional<std::size_t> start) {
    Mismatch found = located.mismatch;
    for (auto stop = located.stops.begin(); stop != located.stops.end();) {
        const PackedState state{located.stacks, stop->state};
        std::vector<std::uint32_t> sites;
        for (; stop != located.stops.end() && stop->state == state.pack; ++stop)
            sites.push_back(first_stop_site + stop->stop);
        found.merge(run_diagnosing(located.mismatch.position, sites, state));
    }
    found.open = located.mismatch.open;
    // With no miss there, something else gave that text back, such as a lookahead that matched.
    return found.expected.empty() && start ? run_diagnosing(*start, {whole_grammar_site}) : found;
}

std::vector<Error> Diagnosis::find_reports(std::size_t start) {
    run_diagnosing(start, {whole_grammar_site});
    const MatchCode& code = runner_.code(Purpose::diagnose);
    std::vector<Error> errors;
    for (std::span<const Matcher::Report> rest = matcher_.reports(); !rest.empty();) {
        const std::uint32_t offset = rest.front().offset;
        std::vector<const Expectation*> misses;
        for (; !rest.empty() && rest.front().offset == offset; rest = rest.subspan(1))
            misses.push_back(&code.expectations[rest.front().expectation]);
        errors.push_back(syntax_error(locator_, text_, alphabet_, offset, misses));
    }
    return errors;
}

std::optional<Diagnosis::BrokenUnit> Diagnosis::find_broken_unit(const Mismatch& mismatch) {
    std::optional<BrokenUnit> farthest;
    const MatchCode& code = runner_.code(Purpose::diagnose);
    for (std::uint32_t index = 0; index < code.units.size() && mismatch.position < text_.size(); ++index) {
        const Unit& unit = code.units[index];
        if (!unit.expected_as.empty() && !has_texts(mismatch.tried, unit.expected_as))
            continue;
        try {
            Mismatch inside = run_diagnosing(mismatch.position, {first_stop_site + code.stop_count + index});
            // A unit that matches has not broken off, whatever it tried.
            if (matcher_.offset() == mismatch.position &&
                inside.position > (farthest ? farthest->inside : mismatch).position)
                farthest = {&unit, std::move(inside)};
        } catch (const LimitExceeded& exceeded) {
            // The error stands without its note.
            if (exceeded.limit == Limit::cancelled)
                throw;
        }
    }
    return farthest;
}

// Most errors lie in some enclosure, which is worth a note only if it may be the cause.
void Diagnosis::note_open_enclosure(const Mismatch& mismatch, Error& error) const {
    if (!mismatch.open)
        return;
    const auto& [enclosure, start, note] = *mismatch.open;
    const std::size_t next = text_.find_first_not_of(Alphabet::white_space, mismatch.position);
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
