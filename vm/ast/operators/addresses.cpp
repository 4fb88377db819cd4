#include "vm/ast/operators/formats.hpp"

// The operators that recognise addresses and identifiers.
namespace pegvm::vm {
namespace {

using Text = std::string_view;

bool is_letter(char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

bool is_hex(Text text) {
    return !text.empty() && text.find_first_not_of("0123456789abcdefABCDEF") == Text::npos;
}

// Whether the text holds only letters, digits and the other bytes given, and with `escapes` also %XX.
bool consists_of(Text text, Text others, bool escapes = false) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool is_escape =
            escapes && text[at] == '%' && at + 2 < text.size() && is_hex(text.substr(at + 1, 2));
        if (!is_letter(text[at]) && !is_digit(text[at]) && others.find(text[at]) == Text::npos && !is_escape)
            return false;
    }
    return true;
}

// What comes before and after the first separator. Without one, the text and nothing.
std::pair<Text, Text> split(Text text, char separator) {
    const std::size_t at = text.find(separator);
    return {text.substr(0, at), at == Text::npos ? Text() : text.substr(at + 1)};
}

// The number of parts between separators, or 0 if one of them fails the test.
template <class Test>
std::size_t count_parts(Text text, char separator, Test test) {
    for (std::size_t count = 1;; ++count) {
        const auto [part, rest] = split(text, separator);
        if (!test(part))
            return 0;
        if (part.size() == text.size())
            return count;
        text = rest;
    }
}

bool is_domain(Text text) {
    return count_parts(text, '.', [](Text label) {
               return !label.empty() && label.size() <= 63 && label.front() != '-' && label.back() != '-' &&
                      consists_of(label, "-");
           }) != 0;
}

bool spells_ip4(Text text, bool allows_padding) {
    return count_parts(text, '.', [allows_padding](Text part) {
               return is_digits(part) && (part.size() < 3 || (part.size() == 3 && part <= "255")) &&
                      (allows_padding || part.size() == 1 || part[0] != '0');
           }) == 4;
}

bool spells_ip6(Text text, bool allows_padding) {
    constexpr std::size_t too_many = 9;
    const auto count_groups = [allows_padding](Text run, bool is_last) -> std::size_t {
        if (run.empty())
            return 0;
        bool ends_in_ip4 = false;
        const std::size_t count = count_parts(run, ':', [&](Text group) {
            ends_in_ip4 = is_last && group.end() == run.end() && spells_ip4(group, allows_padding);
            return ends_in_ip4 || (group.size() <= 4 && is_hex(group));
        });
        return count == 0 ? too_many : count + (ends_in_ip4 ? 1 : 0);
    };
    const std::size_t gap = text.find("::");
    if (gap == Text::npos)
        return count_groups(text, true) == 8;
    return count_groups(text.substr(0, gap), false) + count_groups(text.substr(gap + 2), true) < 8;
}

// The punctuation that RFC 3986 allows in a query. Prefixes of this string give the punctuation of a URI's
// other parts.
constexpr Text query_bytes = "-._~!$&'()*+,;=:@/?";
constexpr Text path_bytes = query_bytes.substr(0, query_bytes.find('?'));
constexpr Text user_bytes = query_bytes.substr(0, query_bytes.find('@'));

bool is_bracketed_authority(Text authority) {
    const auto [user, from_host] = split(authority, '[');
    const auto [host, port] = split(from_host, ']');
    const auto [version, address] = split(host, '.');
    const bool is_future_ip = !version.empty() && (version[0] | 0x20) == 'v' && is_hex(version.substr(1)) &&
                              !address.empty() && consists_of(address, user_bytes);
    return host.size() != from_host.size() && (is_future_ip || spells_ip6(host, true)) &&
           (user.empty() ||
            (user.back() == '@' && consists_of(user.substr(0, user.size() - 1), user_bytes, true))) &&
           (port.empty() || port == ":" || (port[0] == ':' && is_digits(port.substr(1))));
}

// What lies between the scheme and the query. Any authority but a bracketed one also reads as a path.
bool is_hierarchy(Text text) {
    if (consists_of(text, path_bytes, true))
        return !text.empty();
    if (!take(text, "/"))
        return false;
    take(text, "/");
    const auto [authority, path] = split(text, '/');
    return is_bracketed_authority(authority) && consists_of(path, path_bytes, true);
}

} // namespace

Value operators::is_email(Workspace& workspace, Operands operands) {
    const auto [name, domain] = split(checked_text(workspace, operands), '@');
    return make_bool(!name.empty() && consists_of(name, "!#$%&'*+-./=?^_`{|}~") && is_domain(domain));
}

Value operators::is_hostname(Workspace& workspace, Operands operands) {
    Text text = checked_text(workspace, operands);
    text.remove_suffix(text.ends_with('.') ? 1 : 0);
    return make_bool(text.size() <= 253 && is_domain(text));
}

Value operators::is_ip4(Workspace& workspace, Operands operands) {
    return make_bool(spells_ip4(checked_text(workspace, operands), false));
}

Value operators::is_ip6(Workspace& workspace, Operands operands) {
    return make_bool(spells_ip6(checked_text(workspace, operands), false));
}

Value operators::is_uuid(Workspace& workspace, Operands operands) {
    constexpr Text prefix = "urn:uuid:";
    constexpr std::array<std::size_t, 5> sizes{8, 4, 4, 4, 12};
    Text text = checked_text(workspace, operands);
    if (std::ranges::equal(text.substr(0, prefix.size()), prefix, {},
                           [](char byte) { return is_letter(byte) ? byte | 0x20 : byte; }))
        text.remove_prefix(prefix.size());
    const auto is_next_group = [&sizes, index = std::size_t{0}](Text group) mutable {
        return index < sizes.size() && group.size() == sizes[index++] && is_hex(group);
    };
    return make_bool(count_parts(text, '-', is_next_group) == sizes.size());
}

Value operators::is_uri(Workspace& workspace, Operands operands) {
    const auto [scheme, after_scheme] = split(checked_text(workspace, operands), ':');
    const auto [before_fragment, fragment] = split(after_scheme, '#');
    const auto [hierarchy, query] = split(before_fragment, '?');
    return make_bool(!scheme.empty() && is_letter(scheme[0]) && consists_of(scheme, "+-.") &&
                     is_hierarchy(hierarchy) && consists_of(query, query_bytes, true) &&
                     consists_of(fragment, query_bytes, true));
}

} // namespace pegvm::vm
