#include "vm/recovery/recovery.hpp"

#include "vm/recovery/patch_search.hpp"

namespace pegvm::vm {

void Recovery::find_mismatches(const Images& images, std::string_view input, std::vector<Mismatch>& errors) {
    // A snapshot is stale if the match before it had looked ahead as far as a later patch. That is rare, so
    // it is checked only at the end, and then the search is repeated without snapshots.
    if (Trials trials(text_, images, driver_, true); patch_all(trials, input, errors))
        return;
    std::vector<Mismatch> afresh;
    Trials trials(text_, images, driver_, false);
    const bool matches = patch_all(trials, input, afresh);
    errors = std::move(afresh);
    if (matches)
        return;
    text_.try_patch({0, 0, static_cast<std::uint32_t>(input.size()), closing_site});
    text_.keep();
    text_.complete();
}

// Tells whether the patched text matches.
bool Recovery::patch_all(Trials& trials, std::string_view input, std::vector<Mismatch>& errors) {
    text_.reset(input);
    for (Trials::Outcome outcome = trials.run_on(); !outcome.matched; outcome = trials.run_on()) {
        if (!errors.empty() && !outcome.passed_patch)
            break;
        Mismatch& error = errors.emplace_back(driver_.matcher, outcome.ended);
        error.position = outcome.reach;
        if (error.open)
            error.open->position =
                text_.offset_of(text_.place_of(static_cast<std::uint32_t>(error.open->position)));
        const std::uint32_t place = text_.extend(outcome.reach);
        const std::optional<Patch> patch =
            find_patch(input, outcome.reach, place, driver_.matcher.code(), text_, trials);
        if (!patch)
            break;
        trials.keep(*patch);
        if (patch->site == closing_site)
            break;
    }
    text_.complete();
    return trials.matches_afresh();
}

std::optional<std::size_t> Recovery::match(const Images& images, Purpose purpose, ReaderSource& readers) {
    readers_ = &readers;
    PatchMatcher hook(text_);
    if (!driver_.run({.images = &images,
                      .variant = {purpose, Mode::repairing},
                      .text = text_.text(),
                      .hook = &hook,
                      .readers = this,
                      .engine = Engine::interpreter}))
        return std::nullopt;
    driver_.matcher.tape.finish();
    return text_.offset_of(driver_.matcher.offset());
}

} // namespace pegvm::vm
