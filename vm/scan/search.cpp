#include "vm/scan/search.hpp"
#include "vm/errors/messages.hpp"

#include "vm/errors/locator.hpp"
#include "vm/text/utf8.hpp"

#include <stdexcept>

namespace pegvm {
namespace scan {
namespace {

// A file in another encoding has a bad byte in every few words.
constexpr std::size_t most_bad_bytes_reported = 10;

ParseOptions options_for_search(const ParseOptions& given) {
    if (given.positions == Positions::utf16)
        throw std::invalid_argument("a search counts positions in bytes, not in UTF-16 units");
    return {.prefix = true,
            .positions = given.positions,
            .limits = given.limits,
            .engine = given.engine,
            .should_cancel = given.should_cancel};
}

vm::ByteSet bytes_that_begin_none(const std::vector<Opening>& openings) {
    vm::ByteSet first;
    for (const Opening& opening : openings)
        first |= opening.front().bytes;
    // All or none of the bytes above ASCII are skipped, which keeps the span vectorised.
    constexpr vm::ByteSet above_ascii = vm::ByteSet::range(0x80, 0xFF);
    return vm::ByteSet::all_bytes() - (first.intersects(above_ascii) ? first | above_ascii : first);
}

vm::ByteSet bytes_that_come_second(const std::vector<Opening>& openings) {
    vm::ByteSet second;
    for (const Opening& opening : openings) {
        if (opening.size() == 1)
            return vm::ByteSet::all_bytes();
        std::size_t index = 1;
        do
            second |= opening[index].bytes;
        while (opening[index++].repeated);
    }
    return second;
}

} // namespace

Search::Search(const Program& program, const ParseOptions& options, std::size_t narrows_from)
    : session_(program, options_for_search(options)), first_token_(program, options),
      openings_(find_openings(program.images().get({vm::Purpose::recognize, vm::Mode::prefix}).image.match)),
      passed_over_(bytes_that_begin_none(openings_)), second_bytes_(bytes_that_come_second(openings_)),
      narrows_from_(narrows_from) {}

std::vector<Stretch> Search::find_candidates(std::string_view text) {
    std::optional<std::vector<Stretch>> narrowed;
    if (text.size() >= narrows_from_ && !text.empty()) {
        if (!finder_)
            finder_ = CandidateFinder::make(openings_);
        if (*finder_)
            narrowed = (*finder_)->find(text);
    }
    return narrowed ? std::move(*narrowed) : std::vector<Stretch>{{0, text.size()}};
}

Result Search::run(std::string_view input, const std::function<bool(const ScanMatch&)>& on_match) {
    const vm::Alphabet alphabet = session_.alphabet();
    const std::string_view text = alphabet.without_byte_order_mark(input);
    Result result{.length = text.size()};
    if (text.size() > max_input_size && vm::Session::refuses(text, alphabet, result))
        return result;
    vm::Locator locator(text, alphabet);
    session_.job.begin(text.size());
    first_token_.begin_search(text.size());
    const std::vector<Stretch> all_candidates = find_candidates(text);
    std::span<const Stretch> candidates = all_candidates;
    vm::Window window{.needs_progress = true,
                      .explains = false,
                      .follows_byte_order_mark = text.size() != input.size(),
                      .text_number = ++searches_,
                      .joins_job = true,
                      .series = searches_};
    // A byte that is not UTF-8 ends the text for the matches before it, and the search goes on after it.
    for (std::size_t bad_bytes = 0;; window.start = window.text.size() + 1) {
        const std::size_t valid = alphabet.find_invalid(text.substr(window.start));
        window.text = text.substr(0, valid == std::string_view::npos ? valid : window.start + valid);
        if (!search_part(window, candidates, locator, on_match, result) || window.text.size() == text.size())
            return result;
        const std::size_t offset = window.text.size();
        if (++bad_bytes > most_bad_bytes_reported)
            continue;
        result.status = Status::rejected;
        result.errors.push_back(
            locator.error(Error::Kind::encoding, offset,
                          vm::encoding_message(text[offset], offset) +
                              (bad_bytes == most_bad_bytes_reported ? "; later ones are not reported" : "")));
    }
}

bool Search::search_part(vm::Window window, std::span<const Stretch>& candidates, vm::Locator& locator,
                         const std::function<bool(const ScanMatch&)>& on_match, Result& result) {
    const vm::Alphabet alphabet = session_.alphabet();
    const std::uint8_t* const bytes = vm::bytes_of(window.text);
    for (std::size_t at = window.start; !candidates.empty(); candidates = candidates.subspan(1)) {
        const std::size_t end = std::min(candidates[0].end, window.text.size());
        for (at = std::max(at, candidates[0].begin); at < end;) {
            window.start = static_cast<std::size_t>(vm::span(passed_over_, bytes + at, bytes + end) - bytes);
            at = std::min(window.start + 1, end);
            if (window.start == end || alphabet.continues(bytes[window.start]) ||
                (at < window.text.size() && !second_bytes_.has(bytes[at])))
                continue;
            ValueResult match = session_.parse<ValueResult>(window);
            at = std::max(at, window.start + match.length);
            const std::size_t pos = match ? first_token_.find(window, match) : window.start;
            if (match) {
                const vm::Locator::Place place = locator.locate(pos);
                if (!on_match({pos, at, place.line, place.column, match.value}))
                    return false;
            } else if (!match.errors.empty()) {
                result.status = match.status;
                std::ranges::move(match.errors, std::back_inserter(result.errors));
                if (result.errors.back().kind != Error::Kind::expression)
                    return false;
            }
        }
        if (candidates[0].end > window.text.size())
            break;
    }
    return true;
}

} // namespace scan

class Searcher::State : public scan::Search {
    using Search::Search;
};

Searcher::Searcher(const Program& program, const ParseOptions& options)
    : state_(std::make_unique<State>(program, options)) {}
Searcher::Searcher(Searcher&&) noexcept = default;
Searcher& Searcher::operator=(Searcher&&) noexcept = default;
Searcher::~Searcher() = default;

Result Searcher::search(std::string_view input, const std::function<bool(const ScanMatch&)>& on_match) {
    return state_->run(input, on_match);
}

} // namespace pegvm
