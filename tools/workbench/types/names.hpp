#pragma once

#include <map>
#include <string>
#include <string_view>

// C++ names for what a grammar calls things.
namespace pegvm::workbench {

// The text as lower-case words joined by "_", with punctuation spelt out: "<=" gives less_equal.
std::string words_of_text(std::string_view text);
// The same for a name, in which punctuation only parts words: "ElseIf" and "else-if" give else_if.
std::string words_of_name(std::string_view name);
std::string plural(const std::string& words);

// These give names that are no keyword, no usual macro and no member of every view.
std::string type_name(const std::string& words);
std::string member_name(const std::string& words);

bool is_namespace(std::string_view name);

std::string string_literal(std::string_view text);

// The names in use in one scope.
class Scope {
public:
    bool has(const std::string& name) const { return uses_.contains(name); }
    // The name itself, or with a number if it is taken.
    std::string claim(const std::string& name);

private:
    std::map<std::string, int> uses_;
};

} // namespace pegvm::workbench
