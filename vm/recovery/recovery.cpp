#include "vm/recovery/recovery.hpp"

#include "vm/recovery/patch_search.hpp"

namespace pegvm::vm {

std::vector<Mismatch> Recovery::find_mismatches(std::string_view input, const Executable& code,
                                                const MatchLimits& limits) {
    std::vector<Mismatch> errors;
    // A snapshot is stale if something before it had looked ahead as far as a later patch. That is rare
    // enough to check at the end, and then to do without snapshots.
    for (const bool resumes : {true, false}) {
        errors.clear();
        text_.reset(input);
        Trials trials(text_, code, matcher_, steps_, limits);
        trials.resumes = resumes;
        for (Trials::Outcome outcome = trials.run_on(); !outcome.matched; outcome = trials.run_on()) {
            if (!errors.empty() && !outcome.passed_patch)
                break;
            Mismatch& error = errors.emplace_back(
                code.image.match, matcher_, outcome.ended ? std::optional(matcher_.offset()) : std::nullopt);
            error.position = outcome.reach;
            if (error.open)
                error.open->position =
                    text_.offset_of(text_.place_of(static_cast<std::uint32_t>(error.open->position)));
            const std::uint32_t place = text_.extend(outcome.reach);
            const std::optional<Patch> patch =
                find_patch(input, outcome.reach, place, code.image.match, text_, trials);
            if (!patch)
                break;
            trials.keep(*patch);
            if (patch->site == closing_site)
                break;
        }
        text_.complete();
        if (trials.matches_afresh())
            return errors;
    }
    text_.try_patch({0, 0, static_cast<std::uint32_t>(input.size()), closing_site});
    text_.keep();
    text_.complete();
    return errors;
}

std::optional<std::size_t> Recovery::match(const Executable& code, TapeReader& reader,
                                           const MatchLimits& limits) {
    reader_ = &reader;
    PatchMatcher holes(text_, code.image.match);
    steps_.grant(limits.steps);
    matcher_.begin(code.image.match, text_.text(), 0, limits.depth, this, &holes);
    if (!code.threaded.run(matcher_))
        return std::nullopt;
    matcher_.finish();
    return text_.offset_of(static_cast<std::uint32_t>(matcher_.offset()));
}

void Recovery::read(const Mark* marks, const Mark* stored) {
    marks_.clear();
    walker_.walk(marks, stored, [&](Mark mark, const Mark*) {
        marks_.push_back({mark.tag, text_.offset_of(mark.position)});
    });
    marks_.push_back({stop_tag, 0});
    reader_->read(marks_.data(), nullptr);
}

} // namespace pegvm::vm
