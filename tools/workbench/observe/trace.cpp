#include "tools/workbench/observe/trace.hpp"

#include "vm/errors/locator.hpp"
#include "vm/parser/session.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/utf8.hpp"
#include "vm/value/json_writer.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <span>

namespace pegvm::workbench {
namespace {

using Outcome = Attempt::Outcome;
// A line and a column.
using Place = std::pair<std::size_t, std::size_t>;

constexpr std::string_view outcome_names[] = {"unfinished", "matched", "failed"};
constexpr std::string_view reuse_names[] = {"", "memo", "seed"};

// Both ends are included.
struct Stretch {
    std::size_t first = 0;
    std::size_t last = SIZE_MAX;
};

std::optional<Place> read_place(std::string_view text, std::size_t default_column) {
    Place place{0, default_column};
    const char* const end = text.data() + text.size();
    std::from_chars_result read = std::from_chars(text.data(), end, place.first);
    if (read.ec == std::errc() && read.ptr != end && *read.ptr == ':')
        read = std::from_chars(read.ptr + 1, end, place.second);
    if (read.ec != std::errc() || read.ptr != end || place.first == 0 || place.second == 0)
        return std::nullopt;
    return place;
}

Stretch find_stretch(std::string_view places, std::string_view text, vm::Alphabet alphabet) {
    if (places.empty())
        return {};
    const std::size_t dash = places.find('-');
    const std::optional<Place> first = read_place(places.substr(0, dash), 1),
                               last = read_place(places.substr(dash + 1), SIZE_MAX);
    if (!first || !last || *last < *first)
        throw std::invalid_argument("--at takes a line, a place or a range, such as 3, 3:7 or 3:7-4, not " +
                                    vm::quote(places));
    Stretch stretch{SIZE_MAX, 0};
    vm::Locator locator(text, alphabet);
    for (std::size_t offset = 0;; offset += alphabet.first(text.substr(offset)).size()) {
        const vm::Locator::Place found = locator.locate(offset);
        const Place here{found.line, found.column};
        if (here > *last)
            break;
        if (here >= *first)
            stretch = {std::min(stretch.first, offset), offset};
        if (offset == text.size())
            break;
    }
    if (stretch.first == SIZE_MAX)
        throw std::invalid_argument("the input has no place " + vm::quote(places));
    return stretch;
}

// A rule is also known without its arguments.
std::vector<bool> find_rules(const std::vector<Subject>& subjects, const std::vector<std::string>& names) {
    std::vector<bool> chosen(subjects.size(), names.empty());
    for (const std::string& name : names) {
        std::vector<std::string_view> others;
        bool found = false;
        for (std::size_t index = 0; index < subjects.size(); ++index) {
            const Subject& subject = subjects[index];
            if (subject.kind != Subject::Kind::rule)
                continue;
            others.push_back(subject.name);
            if (subject.name == name || subject.name.starts_with(name + "<"))
                found = chosen[index] = true;
        }
        if (!found)
            throw std::invalid_argument("unknown rule " + vm::quote(name) +
                                        compiler::suggestion(name, others));
    }
    return chosen;
}

struct Entry {
    Attempt attempt;
    std::size_t depth;
};

// Keeps the attempts that pass the filters, each before those in it.
class Recorder final : public Listener {
public:
    Recorder(Observer& observer, std::string_view text, const TraceOptions& options)
        : entries(observer.memory()), subjects_(observer.code().subjects), options_(options),
          chosen_(find_rules(subjects_, options.rules)),
          stretch_(find_stretch(options.places, text, observer.program().images().alphabet())),
          open_(observer.memory()) {}

    void opened(const Attempt& attempt) override {
        const std::size_t level = ++level_;
        // A rule that is asked for by name is shown even if it is trivia.
        const bool named = chosen_[attempt.subject] && !options_.rules.empty();
        const bool inside = open_.size() > 0;
        const bool shows_trivia =
            options_.trivia || named || (inside && entries[open_.back().entry].attempt.in_trivia);
        if (subjects_[attempt.subject].name.empty() || attempt.in_guard ||
            (attempt.in_trivia && !shows_trivia) || (!inside && !chosen_[attempt.subject]) ||
            open_.size() >= options_.depth || attempt.start > stretch_.last)
            return;
        entries.push_back({attempt, open_.size()});
        open_.push_back({level, entries.size() - 1});
    }

    void closed(const Attempt& attempt) override {
        const std::size_t level = level_--;
        if (open_.size() == 0 || open_.back().level != level)
            return;
        const std::size_t entry = open_.back().entry;
        open_.pop_back();
        entries[entry].attempt = attempt;
        // A match that ends just before the stretch matters only if something in it went on.
        const bool touches = attempt.reach > stretch_.first || attempt.start >= stretch_.first ||
                             (attempt.reach == stretch_.first && attempt.outcome != Outcome::matched);
        if (!touches && entries.size() == entry + 1)
            entries.pop_back();
    }

    vm::Buffer<Entry> entries;

private:
    struct Open {
        std::size_t level;
        std::size_t entry;
    };

    const std::vector<Subject>& subjects_;
    const TraceOptions& options_;
    std::vector<bool> chosen_;
    Stretch stretch_;
    vm::Buffer<Open> open_;
    std::size_t level_ = 0;
};

class Writer {
public:
    Writer(const std::vector<Subject>& subjects, std::span<const Entry> entries, std::string_view text,
           vm::Alphabet alphabet)
        : subjects_(subjects), entries_(entries), text_(text), alphabet_(alphabet) {
        for (const Entry& entry : entries)
            places_.try_emplace(entry.attempt.start);
        vm::Locator locator(text, alphabet);
        for (auto& [offset, place] : places_)
            place = locator.locate(offset);
    }

    void write_text(const Sink& sink) const {
        // Deeper attempts show their depth as a number, or the output would be quadratic.
        constexpr std::size_t deepest_indent = 60;
        for (const auto& [attempt, depth] : entries_) {
            const vm::Locator::Place place = places_.at(attempt.start);
            std::string line(2 * std::min(depth, deepest_indent), ' ');
            if (depth > deepest_indent)
                line += "[" + std::to_string(depth) + "] ";
            line += vm::printable(subjects_[attempt.subject].name) + " " + std::to_string(place.line) + ":" +
                    std::to_string(place.column) + " " + outcome_of(attempt);
            if (attempt.backtracked > 0)
                line += ", backtracked " + counted(attempt.backtracked, "byte");
            if (attempt.reuse != Attempt::Reuse::none)
                line += " (" + std::string(reuse_names[static_cast<std::size_t>(attempt.reuse)]) + ")";
            sink(line + "\n");
        }
    }

    void write_json(const Sink& sink) const {
        vm::JsonWriter out(sink, false);
        out.begin_array();
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            begin_attempt(out, entries_[index].attempt);
            const std::size_t next_depth = index + 1 < entries_.size() ? entries_[index + 1].depth : 0;
            for (std::size_t depth = next_depth; depth <= entries_[index].depth; ++depth) {
                out.end_array();
                out.end_object();
            }
        }
        out.end_array();
        out.end_line();
        out.flush();
    }

private:
    // The text that an attempt matched, or got through before it failed.
    std::string_view text_of(const Attempt& attempt) const {
        return text_.substr(attempt.start,
                            (attempt.outcome == Outcome::matched ? attempt.end : attempt.reach) -
                                attempt.start);
    }

    std::string_view head(std::string_view text, std::size_t characters) const {
        std::size_t size = 0;
        for (; characters > 0 && size < text.size(); --characters)
            size += alphabet_.first(text.substr(size)).size();
        return text.substr(0, size);
    }

    std::string excerpt(std::string_view text, std::size_t characters) const {
        const std::string_view shown = head(text, characters);
        return vm::quote(alphabet_.as_utf8(shown)) + (shown.size() < text.size() ? "..." : "");
    }

    std::string outcome_of(const Attempt& attempt) const {
        const std::string word(outcome_names[static_cast<std::size_t>(attempt.outcome)]);
        if (attempt.outcome == Outcome::matched)
            return word + " " + excerpt(text_of(attempt), 40);
        if (attempt.reach > attempt.start)
            return word + " after " + excerpt(text_of(attempt), 40);
        return word + (attempt.start == text_.size() ? " at the end"
                                                     : " on " + excerpt(text_.substr(attempt.start), 10));
    }

    void begin_attempt(vm::JsonWriter& out, const Attempt& attempt) const {
        const Subject& subject = subjects_[attempt.subject];
        const vm::Locator::Place place = places_.at(attempt.start);
        out.begin_object();
        out.key(subject.kind == Subject::Kind::rule ? "rule" : "terminal");
        out.string(subject.name);
        out.key("outcome");
        out.string(outcome_names[static_cast<std::size_t>(attempt.outcome)]);
        const std::pair<std::string_view, std::uint64_t> numbers[] = {
            {"pos", attempt.start},
            {"end", attempt.start + text_of(attempt).size()},
            {"line", place.line},
            {"column", place.column},
            {"backtracked", attempt.backtracked}};
        for (const auto& [key, number] : numbers) {
            out.key(key);
            out.integer(static_cast<std::int64_t>(number));
        }
        out.key("text");
        out.string(alphabet_.as_utf8(head(text_of(attempt), 200)));
        if (attempt.reuse != Attempt::Reuse::none) {
            out.key("reused");
            out.string(reuse_names[static_cast<std::size_t>(attempt.reuse)]);
        }
        out.key("children");
        out.begin_array();
    }

    const std::vector<Subject>& subjects_;
    std::span<const Entry> entries_;
    std::string_view text_;
    vm::Alphabet alphabet_;
    std::map<std::uint32_t, vm::Locator::Place> places_;
};

} // namespace

Result trace(Observer& observer, std::string_view text, const TraceOptions& options, const Sink& sink) {
    const vm::Alphabet alphabet = observer.program().images().alphabet();
    if (Result refusal; vm::Session::refuses(text, alphabet, refusal))
        return refusal;
    Recorder recorder(observer, text, options);
    Result result = observer.run(text, recorder);
    const Writer writer(observer.code().subjects, {recorder.entries.data(), recorder.entries.size()}, text,
                        alphabet);
    if (options.format == TraceOptions::Format::json)
        writer.write_json(sink);
    else
        writer.write_text(sink);
    return result;
}

} // namespace pegvm::workbench
