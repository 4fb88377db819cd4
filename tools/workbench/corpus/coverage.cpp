#include "tools/workbench/corpus/coverage.hpp"

#include <algorithm>
#include <set>

#include "vm/text/utf8.hpp"

namespace pegvm::workbench {
namespace {

struct Matches final : Listener {
    void closed(const Attempt& attempt) override {
        if (attempt.outcome == Attempt::Outcome::matched && attempt.subject == attempt.rule)
            rules.insert(attempt.subject);
    }
    void took(std::size_t branch) override { branches.insert(branch); }

    std::set<std::size_t> rules;
    std::set<std::size_t> branches;
};

std::string without_arguments(const LoadedGrammar& loaded, const std::string& rule) {
    return vm::printable(loaded.notation->has_parameters ? rule.substr(0, rule.find('<')) : rule);
}

} // namespace

Coverage::Key Coverage::key_of(const LoadedGrammar& loaded, const Subject& rule) {
    return {loaded.sources[rule.location.file].name, rule.location.offset, 0, 0};
}

Coverage::Key Coverage::key_of(const LoadedGrammar& loaded, const Branch& branch) {
    return {loaded.sources[branch.choice.file].name, branch.choice.offset, branch.count, branch.index + 1};
}

void Coverage::add(const LoadedGrammar& loaded, const ProbedCode& code) {
    // All are located in one pass, with their indexes for messages.
    std::vector<compiler::Problem> places;
    std::vector<Item*> added;
    const auto add_item = [&](const Key& key, Location location, const Item& item) {
        if (const auto [entry, is_new] = items_.try_emplace(key, item); is_new) {
            places.push_back({location, std::to_string(added.size())});
            added.push_back(&entry->second);
        }
    };
    for (const Subject& subject : code.subjects)
        if (subject.kind == Subject::Kind::rule && !subject.name.empty() &&
            !is_built_in(loaded, subject.location))
            add_item(key_of(loaded, subject), subject.location,
                     {.name = "the rule " + without_arguments(loaded, subject.name)});
    for (const Branch& branch : code.branches) {
        const Subject& rule = code.subjects[branch.rule];
        // An alternative that is a rule of its own, written in place, is counted as that.
        if (!items_.contains(key_of(loaded, Subject{.location = branch.location})))
            add_item(key_of(loaded, branch), branch.location,
                     {.name = (branch.is_operator ? "an operator in " : "an alternative in ") +
                              without_arguments(loaded, rule.name),
                      .rule = key_of(loaded, rule)});
    }
    for (const Error& place : loaded.sources.locate(std::move(places)))
        added[std::stoul(place.message)]->place = place;
}

void Coverage::observe(const LoadedGrammar& loaded, Observer& observer, std::string_view text) {
    Matches matches;
    observer.run(loaded.grammar.alphabet.without_byte_order_mark(text), matches);
    const auto mark = [&](const Key& key) {
        if (const auto item = items_.find(key); item != items_.end())
            item->second.exercised = true;
    };
    for (const std::size_t rule : matches.rules)
        mark(key_of(loaded, observer.code().subjects[rule]));
    for (const std::size_t branch : matches.branches)
        mark(key_of(loaded, observer.code().branches[branch]));
}

std::string Coverage::report() const {
    std::size_t all[2] = {}, exercised[2] = {};
    std::multimap<std::pair<std::string, std::size_t>, const Item*> missed;
    for (const auto& entry : items_) {
        const Item& item = entry.second;
        const std::optional<Key>& owner = item.rule;
        ++all[owner ? 1 : 0];
        exercised[owner ? 1 : 0] += item.exercised ? 1 : 0;
        // The alternatives of a rule that never matched go without saying.
        const auto rule = owner ? items_.find(*owner) : items_.end();
        if (!item.exercised && (rule == items_.end() || rule->second.exercised))
            missed.emplace(std::pair(item.place.file, item.place.offset), &item);
    }
    std::string text;
    for (const auto& entry : missed) {
        Error line = entry.second->place;
        line.message = entry.second->name + " is never exercised";
        text += vm::printable(to_string(line)) + "\n";
    }
    return text + "Exercised " + std::to_string(exercised[0]) + " of " + counted(all[0], "rule") + " and " +
           std::to_string(exercised[1]) + " of " + counted(all[1], "alternative") + "\n";
}

} // namespace pegvm::workbench
