// Patches are tried in order of how much input they discard: a missing token, one wrong token, a token
// missing a little earlier, then ever longer stretches in place of a token or of an item of an enclosing
// list. The patch that lets the parse go farthest wins, so one that only leads to another error loses to one
// that does not. No patch may extend past the next error that a better patch leads to, since it would hide
// that error.
#include "vm/recovery/patch_search.hpp"

#include "vm/recovery/boundaries.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// The work of all searches in one input is linear in its size. Where errors are so dense that the work
// exceeds the lower rate, the first patch that works is taken. Past the higher rate, one last patch covers
// the rest of the input.
constexpr std::uint64_t base_work = 20'000'000;
constexpr std::uint64_t full_search_work_per_byte = 40;
constexpr std::uint64_t most_work_per_byte = 400;

constexpr int tokens_that_confirm = 3;
constexpr std::size_t earlier_tokens_tried = 24;
constexpr int boundaries_tried_after_success = 12;

class Search {
public:
    Search(std::string_view input, std::uint32_t offset, std::uint32_t place, const MatchCode& code,
           const PatchedText& text, Trials& trials)
        : input_(input), offset_(offset), place_(place), code_(code), text_(text), trials_(trials),
          earliest_insertion_(text.last_patch() != nullptr ? text.last_patch()->place + 1 : 0),
          takes_first_patch_(trials.work > base_work / 2 + full_search_work_per_byte * offset) {}

    std::optional<Patch> run() {
        const Trials::Probe here = trials_.probe(place_);
        for (const std::uint32_t place : here.open_starts)
            if (place < place_)
                starts_.push_back({place, text_.offset_of(place)});
        starts_.insert(starts_.begin(), {place_, offset_, here.sites});
        if (!text_.is_full() && !is_over() && !synchronise()) {
            mend_one_token();
            insert_earlier();
            skip();
        }
        return best_ ? best_ : close();
    }

private:
    // A place where a patch may begin.
    struct Start {
        std::uint32_t place;
        std::uint32_t offset;
        std::optional<std::vector<std::uint32_t>> sites;
    };

    bool is_over() const {
        return best_outcome_.matched || (takes_first_patch_ && best_) || trials_.is_short_of_steps() ||
               trials_.work > base_work + most_work_per_byte * input_.size();
    }

    const std::vector<std::uint32_t>& sites_at(Start& start) {
        if (!start.sites)
            start.sites = trials_.probe(start.place).sites;
        return *start.sites;
    }

    bool is_confirmed(const Patch& patch, const Trials::Outcome& outcome) const {
        const std::uint32_t from = std::max(patch.end, offset_);
        const int needed = is_beside_separator(input_, from) ? 1 : tokens_that_confirm;
        return outcome.reach > from && (outcome.reach == input_.size() ||
                                        count_rough_tokens(input_, from, outcome.reach, needed) >= needed);
    }

    // A patch that ends at one of the author's sync points needs no tokens after it to confirm it, unless a
    // separator must come next.
    bool is_trusted(const Patch& patch, const Trials::Outcome& outcome) const {
        return patch.end < input_.size() &&
               (!code_.sites[patch.site].may_be_missing || outcome.reach > patch.end) &&
               outcome.reach > offset_;
    }

    void consider(const Patch& patch, bool is_named = false) {
        if (is_over())
            return;
        const Trials::Outcome outcome = trials_.try_patch(patch);
        const bool works =
            outcome.passed_patch &&
            (outcome.matched || (is_named && is_trusted(patch, outcome)) || is_confirmed(patch, outcome));
        if (works && (!best_ || outcome.matched || outcome.reach > best_outcome_.reach)) {
            best_ = patch;
            best_outcome_ = outcome;
        }
    }

    void insert(Start& start) {
        for (const std::uint32_t site : sites_at(start))
            if (code_.sites[site].may_be_missing && site != closing_site)
                consider({start.place, start.offset, start.offset, site});
    }

    void replace(Start& start, std::uint32_t end) {
        for (const std::uint32_t site : sites_at(start))
            if ((start.place == place_ || code_.sites[site].is_item) && site != closing_site)
                consider({start.place, start.offset, end, site});
    }

    void mend_one_token() {
        if (offset_ == input_.size())
            return insert(starts_[0]);
        const auto end = static_cast<std::uint32_t>(
            Boundaries(input_, offset_, code_.delimiters, trials_.work).next(offset_));
        // A stray closer is more likely than an empty pair that lacks its opener.
        const auto is_here = [&](const Delimiters& pair) {
            return input_.substr(offset_, end - offset_) == pair.close;
        };
        const bool is_closer = std::ranges::any_of(code_.delimiters, is_here);
        if (is_closer)
            replace(starts_[0], end);
        insert(starts_[0]);
        if (!is_closer && (!best_ || end < best_outcome_.reach))
            replace(starts_[0], end);
    }

    void insert_earlier() {
        std::size_t tried = 0;
        for (const std::uint32_t place : trials_.recent_places()) {
            if (is_over() || takes_first_patch_ || place < earliest_insertion_ ||
                tried == earlier_tokens_tried)
                return;
            if (place >= place_)
                continue;
            // The offset is computed directly, since `text_` still holds the patch that was tried last.
            Start start{place, offset_ - (place_ - place)};
            if (!is_inside_word(input_, start.offset)) {
                insert(start);
                ++tried;
            }
        }
    }

    // Goes through the boundaries of all starts in the order of the input.
    void skip() {
        struct Lane {
            Start* start;
            Boundaries boundaries;
            std::size_t next;
        };
        std::vector<Lane> lanes;
        const auto is_item = [&](std::uint32_t site) { return code_.sites[site].is_item; };
        for (Start& start : starts_) {
            if (is_over() || offset_ == input_.size() || (takes_first_patch_ && lanes.size() == 3))
                break;
            if (start.place != place_ && std::ranges::none_of(sites_at(start), is_item))
                continue;
            lanes.push_back({&start, {input_, start.offset, code_.delimiters, trials_.work}, 0});
            lanes.back().next = lanes.back().boundaries.next(offset_);
        }
        for (int after_success = 0;
             !lanes.empty() && !is_over() && after_success < boundaries_tried_after_success;) {
            Lane& lane = *std::ranges::min_element(lanes, {}, &Lane::next);
            if (best_ && lane.next >= best_outcome_.reach)
                return;
            replace(*lane.start, static_cast<std::uint32_t>(lane.next));
            after_success += best_ ? 1 : 0;
            if (lane.next == input_.size())
                lanes.erase(lanes.begin() + (&lane - lanes.data()));
            else
                lane.next = lane.boundaries.next(lane.next);
        }
    }

    // Skips to a sync point of the innermost list that has any, and tells whether that works.
    bool synchronise() {
        if (std::ranges::all_of(code_.sites, [](const Site& site) { return site.sync_points.empty(); }))
            return false;
        for (Start& start : starts_) {
            for (const std::uint32_t site : sites_at(start)) {
                for (const std::size_t end : sync_ends(start, code_.sites[site]))
                    if (end > start.offset || code_.sites[site].may_be_missing)
                        consider({start.place, start.offset, static_cast<std::uint32_t>(end), site}, true);
                if (best_)
                    return true;
            }
        }
        return false;
    }

    // The ends that a patch may have at the next sync point: before the point, after it, and after the space
    // that follows it. In a separated list the patch may also end before the previous token, which may be the
    // separator.
    std::vector<std::size_t> sync_ends(const Start& start, const Site& site) {
        if (site.sync_points.empty())
            return {};
        Boundaries boundaries(input_, start.offset, code_.delimiters, trials_.work);
        std::size_t at = start.offset == offset_ ? offset_ : boundaries.next(offset_ - 1);
        for (std::size_t last_token = at; at < input_.size(); at = boundaries.next(at)) {
            for (const std::string& point : site.sync_points) {
                const std::size_t end = at + point.size();
                if (!input_.substr(at).starts_with(point) || is_inside_word(input_, end))
                    continue;
                std::vector ends{
                    at, end, std::min(input_.find_first_not_of(Alphabet::white_space, end), input_.size())};
                if (site.may_be_missing && last_token < at)
                    ends.push_back(last_token);
                return ends;
            }
            last_token = Alphabet::white_space.find(input_[at]) == std::string_view::npos ? at : last_token;
        }
        return {};
    }

    std::optional<Patch> close() {
        starts_.push_back({0, 0});
        for (const Start& start : starts_) {
            const Patch patch{start.place, start.offset, static_cast<std::uint32_t>(input_.size()),
                              closing_site};
            if (trials_.try_patch(patch).matched)
                return patch;
        }
        return std::nullopt;
    }

    std::string_view input_;
    std::uint32_t offset_;
    std::uint32_t place_;
    const MatchCode& code_;
    const PatchedText& text_;
    Trials& trials_;
    std::uint32_t earliest_insertion_;
    bool takes_first_patch_;
    // The error's own place, and then those of the constructs around it.
    std::vector<Start> starts_;
    std::optional<Patch> best_;
    Trials::Outcome best_outcome_;
};

} // namespace

std::optional<Patch> find_patch(std::string_view input, std::uint32_t offset, std::uint32_t place,
                                const MatchCode& code, const PatchedText& text, Trials& trials) {
    return Search(input, offset, place, code, text, trials).run();
}

} // namespace pegvm::vm
