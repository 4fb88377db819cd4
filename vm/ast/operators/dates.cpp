#include "vm/ast/operators/formats.hpp"
#include "vm/text/utf8.hpp"
#include "vm/value/number_text.hpp"

#include <chrono>

// The operators that recognise dates, times and durations.
namespace pegvm::vm {
namespace {

using Text = std::string_view;

bool take_digits(Text& text) {
    const auto count = std::ranges::find_if_not(text, is_digit) - text.begin();
    text.remove_prefix(count);
    return count != 0;
}

bool take_number(Text& text, std::size_t digits, int& number) {
    if (text.size() < digits || !is_digits(text.substr(0, digits)))
        return false;
    number = static_cast<int>(read_number(text.substr(0, digits)).as_int64());
    text.remove_prefix(digits);
    return true;
}

// Takes an amount of each unit that is there, in order, and says whether there was any.
bool take_amounts(Text& text, Text units) {
    const std::size_t size = text.size();
    for (const char& unit : units)
        if (Text rest = text; take_digits(rest) && take(rest, {&unit, 1}))
            text = rest;
    return text.size() != size;
}

bool take_date(Text& text) {
    int year = 0;
    int month = 0;
    int day = 0;
    return take_number(text, 4, year) && take(text, "-") && take_number(text, 2, month) && take(text, "-") &&
           take_number(text, 2, day) && (std::chrono::year(year) / month / day).ok();
}

// The minutes by which the zone is ahead of UTC.
std::optional<int> read_zone(Text text) {
    if (text == "z" || text == "Z")
        return 0;
    const int sign = text.starts_with('-') ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if (!take(text, "+-") || !take_number(text, 2, hours))
        return std::nullopt;
    if ((take(text, ":") || !text.empty()) && !take_number(text, 2, minutes))
        return std::nullopt;
    if (!text.empty() || hours > 23 || minutes > 59)
        return std::nullopt;
    return sign * (hours * 60 + minutes);
}

bool spells_time(Text text) {
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!take_number(text, 2, hour) || !take(text, ":") || !take_number(text, 2, minute) ||
        !take(text, ":") || !take_number(text, 2, second) || (take(text, ".") && !take_digits(text)))
        return false;
    const std::optional<int> zone = read_zone(text);
    if (!zone || second > 60)
        return false;
    if (hour < 24 && minute < 60 && second < 60)
        return true;
    // A leap second falls in the last minute of a day in UTC.
    const int utc_minute = minute - *zone % 60;
    const int utc = (hour - *zone / 60) * 60 + utc_minute;
    return utc_minute < 60 && (utc == -1 || utc == 24 * 60 - 1);
}

} // namespace

Value operators::is_duration(Workspace& workspace, Operands operands) {
    Text text = checked_text(workspace, operands);
    if (!take(text, "P") || text.empty())
        return make_bool(false);
    if (take_amounts(text, "W"))
        return make_bool(text.empty());
    take_amounts(text, "YMD");
    return make_bool((!take(text, "T") || take_amounts(text, "HMS")) && text.empty());
}

Value operators::is_date(Workspace& workspace, Operands operands) {
    Text text = checked_text(workspace, operands);
    return make_bool(take_date(text) && text.empty());
}

Value operators::is_time(Workspace& workspace, Operands operands) {
    return make_bool(spells_time(checked_text(workspace, operands)));
}

Value operators::is_date_time(Workspace& workspace, Operands operands) {
    Text text = checked_text(workspace, operands);
    if (!take_date(text))
        return make_bool(false);
    const Text separator = first_character(text);
    return make_bool((separator == "T" || separator == "t" || trim_space(separator).empty()) &&
                     spells_time(text.substr(separator.size())));
}

} // namespace pegvm::vm
