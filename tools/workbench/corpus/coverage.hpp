#pragma once

#include "tools/workbench/observe/observer.hpp"

#include <map>
#include <tuple>

namespace pegvm::workbench {

// Which rules and alternatives have matched. They are known by their places, so that runs with other start
// rules add up, and so do the applications of a rule that has parameters.
class Coverage {
public:
    // Takes in what the grammar has.
    void add(const LoadedGrammar& loaded, const ProbedCode& code);
    // Notes what matches on the text.
    void observe(const LoadedGrammar& loaded, Observer& observer, std::string_view text);

    // A line for each that has not matched, in source order, and then the totals.
    std::string report() const;

private:
    // A file and an offset. For an alternative, the size of its choice and its index plus one.
    using Key = std::tuple<std::string, std::uint32_t, std::size_t, std::size_t>;

    struct Item {
        Error place;
        std::string name;
        // For an alternative.
        std::optional<Key> rule;
        bool exercised = false;
    };

    static Key key_of(const LoadedGrammar& loaded, const Subject& rule);
    static Key key_of(const LoadedGrammar& loaded, const Branch& branch);

    std::map<Key, Item> items_;
};

} // namespace pegvm::workbench
