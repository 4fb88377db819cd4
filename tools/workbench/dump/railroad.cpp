// Each part of a diagram is drawn with its track entering at the origin and leaving at (width, 0).
#include "tools/workbench/dump/dump.hpp"
#include "vm/text/utf8.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace pegvm::workbench {
namespace {

using Kind = Piece::Kind;

// In pixels. Curves have the radius 10, which the paths spell out.
constexpr long bend = 20, gap = 10, half_box = 12, widest_row = 900;
constexpr std::size_t longest_label = 70;

constexpr std::string_view style = R"(
:root { color-scheme: light dark; --ink: #222; --paper: #fff; --rule: #dcebfb; --text: #e2f4dc; --pattern: #fbefd2; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #ddd; --paper: #1b1b1b; --rule: #23405e; --text: #2a4a25; --pattern: #54431b; }
}
body { font: 15px sans-serif; margin: 2em; color: var(--ink); background: var(--paper); }
h2 { font: bold 17px monospace; margin: 1.6em 0 .4em; }
section { overflow-x: auto; }
section:target h2 { background: var(--pattern); }
nav, p { line-height: 1.6; margin: .3em 0; }
pre { margin: .3em 0; white-space: pre-wrap; opacity: .75; }
path, rect, circle { fill: none; stroke: var(--ink); stroke-width: 1.5; }
text { font: 13px monospace; fill: var(--ink); text-anchor: middle; white-space: pre; }
text.caption { font: italic 11px sans-serif; text-anchor: start; }
a text { text-decoration: underline; }
.rule { fill: var(--rule); } .text { fill: var(--text); } .pattern { fill: var(--pattern); }
.frame { stroke-width: 1; stroke-dasharray: 4 3; }
)";

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char character : text) {
        switch (character) {
        case '&': safe += "&amp;"; break;
        case '<': safe += "&lt;"; break;
        case '>': safe += "&gt;"; break;
        case '"': safe += "&quot;"; break;
        default: safe += character;
        }
    }
    return safe;
}

struct Drawing {
    long width = 0;
    // Above and below the track.
    long up = 0;
    long down = 0;
    std::string svg;

    void path(const std::string& steps) { svg += "<path d=\"" + steps + "\"/>"; }
    // Puts the part in the middle of a stretch of track.
    void place(const Drawing& part, long x, long y, long stretch) {
        const long lead = (stretch - part.width) / 2;
        if (stretch > part.width)
            path(fmt::format("M{} {}h{}m{} 0H{}", x, y, lead, part.width, x + stretch));
        svg += fmt::format("<g transform=\"translate({} {})\">{}</g>", x + lead, y, part.svg);
        up = std::max(up, part.up - y);
        down = std::max(down, part.down + y);
    }
};

Drawing box(const std::string& label, std::string_view kind) {
    std::string shown;
    long width = 2 * gap;
    const std::uint8_t *at = vm::bytes_of(label), *end = at + label.size();
    for (std::size_t count = 0; at != end && count < longest_label; ++count) {
        const char32_t character = vm::decode_utf8(at, end);
        vm::append_utf8(shown, character);
        // From here on, most scripts are twice as wide.
        width += character < 0x2E80 ? 8 : 16;
    }
    if (at != end) {
        shown += "…";
        width += 8;
    }
    return {width, half_box, half_box,
            fmt::format(
                R"(<rect class="{}" y="-{}" width="{}" height="{}" rx="{}"/><text x="{}" y="4">{}</text>)",
                kind, half_box, width, 2 * half_box, kind == "rule" ? 0 : half_box, width / 2,
                escaped(shown))};
}

Drawing in_turn(const std::vector<Drawing>& parts) {
    Drawing all;
    for (const Drawing& part : parts) {
        const long stretch = part.width + (parts.size() > 1 ? gap : 0);
        all.place(part, all.width, 0, stretch);
        all.width += stretch;
    }
    return all;
}

// A long sequence snakes down in rows, and its track comes back up at the end.
Drawing in_rows(const std::vector<Drawing>& parts) {
    std::vector<std::vector<Drawing>> groups(1);
    long used = 0;
    for (const Drawing& part : parts) {
        if (used > 0 && used + part.width > widest_row) {
            groups.emplace_back();
            used = 0;
        }
        groups.back().push_back(part);
        used += part.width + gap;
    }
    if (groups.size() == 1)
        return in_turn(parts);
    std::vector<Drawing> rows(groups.size());
    std::ranges::transform(groups, rows.begin(), in_turn);
    const long inner = std::ranges::max(rows, {}, &Drawing::width).width;
    Drawing all{inner + 3 * bend};
    all.path(fmt::format("M0 0h{}", bend));
    long y = 0;
    for (const Drawing& row : rows) {
        if (&row != rows.data()) {
            const long back = std::max(all.down + gap, y + bend), next = back + std::max(row.up + gap, bend);
            all.path(fmt::format("M{} {}q10 0 10 10V{}q0 10 -10 10H{}q-10 0 -10 10V{}q0 10 10 10",
                                 bend + inner, y, back - 10, bend, next - 10));
            y = next;
        }
        all.place(row, bend, y, inner);
    }
    all.path(fmt::format("M{} {}h20q10 0 10 -10V10q0 -10 10 -10", bend + inner, y));
    return all;
}

Drawing either(const std::vector<Drawing>& parts) {
    if (parts.size() == 1)
        return parts[0];
    long inner = 0, y = 0;
    for (const Drawing& part : parts)
        inner = std::max(inner, part.width);
    Drawing all{inner + 2 * bend};
    for (const Drawing& part : parts) {
        if (&part == parts.data()) {
            all.path(fmt::format("M0 0h{0}m{1} 0h{0}", bend, inner));
        } else {
            y = std::max(all.down + gap + part.up, y + bend);
            all.path(
                fmt::format("M0 0q10 0 10 10V{}q0 10 10 10m{} 0q10 0 10 -10V10q0 -10 10 -10", y - 10, inner));
        }
        all.place(part, bend, y, inner);
    }
    return all;
}

Drawing loop(const Drawing& item, const Drawing& way_back) {
    const long inner = std::max(item.width, way_back.width),
               y = std::max(item.down + gap + way_back.up, bend);
    Drawing all{inner + 2 * bend};
    all.path(fmt::format(
        "M0 0h{0}m{1} 0h{0}m-{0} 0q10 0 10 10V{2}q0 10 -10 10m-{1} 0q-10 0 -10 -10V10q0 -10 10 -10", bend,
        inner, y - 10));
    all.place(item, bend, 0, inner);
    all.place(way_back, bend, y, inner);
    return all;
}

Drawing framed(const Drawing& part, const std::string& caption) {
    Drawing all{std::max(part.width + 2 * gap, 6 * static_cast<long>(caption.size()) + gap), part.up + 22,
                part.down + 6};
    all.svg = fmt::format(R"(<rect class="frame" y="-{}" width="{}" height="{}" rx="4"/>)"
                          R"(<text class="caption" x="2" y="-{}">{}</text>)",
                          part.up + 6, all.width, part.up + part.down + 12, part.up + 10, caption);
    all.place(part, 0, 0, all.width);
    return all;
}

class Page {
public:
    explicit Page(const Outline& outline) : outline_(outline), rules_(outline.all()) {
        for (std::size_t index = 0; index < rules_.size(); ++index) {
            numbers_.try_emplace(rules_[index]->name, index);
            for (const std::string& used : rules_[index]->uses())
                users_[used].push_back(rules_[index]->name);
        }
    }

    std::string html(const std::string& title) {
        std::vector<std::string> names;
        std::string sections;
        for (const Definition* rule : rules_) {
            sections += section(*rule, names.size());
            names.push_back(rule->name);
        }
        return fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
                           "<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n"
                           "<nav>{2}</nav>\n{3}</body>\n</html>\n",
                           escaped(vm::printable(title)), style, links(names), sections);
    }

private:
    // A built-in rule has no diagram to lead to.
    std::string linked(const std::string& rule, const std::string& content) const {
        const auto number = numbers_.find(rule);
        return number == numbers_.end() ? content
                                        : fmt::format("<a href=\"#rule-{}\">{}</a>", number->second, content);
    }

    std::string links(const std::vector<std::string>& names) const {
        std::string text;
        for (const std::string& name : names)
            text += (text.empty() ? "" : ", ") + linked(name, escaped(vm::printable(name)));
        return text;
    }

    // The way back through a loop is read from the right.
    Drawing draw(const Piece& piece, bool backwards) const {
        if (piece.kind == Kind::operators)
            return draw(spelt_out(piece), backwards);
        std::vector<Drawing> parts;
        for (std::size_t index = 0; piece.kind != Kind::reference && index < piece.parts.size(); ++index)
            parts.push_back(
                draw(piece.parts[index], backwards != (piece.kind == Kind::repeat && index == 1)));
        switch (piece.kind) {
        case Kind::literal: return piece.text.empty() ? Drawing() : box(as_ebnf(piece), "text");
        case Kind::pattern: return box(as_ebnf(piece), "pattern");
        case Kind::reference: {
            Drawing drawing = box(as_ebnf(piece), "rule");
            drawing.svg = linked(piece.text, drawing.svg);
            return drawing;
        }
        case Kind::choice: return parts.empty() ? box("nothing", "pattern") : either(parts);
        case Kind::repeat: return draw_repeat(piece, parts);
        case Kind::ahead: return framed(parts[0], "followed by");
        case Kind::not_ahead: return framed(parts[0], "not followed by");
        case Kind::token: return framed(parts[0], "token");
        case Kind::state:
            if (parts.empty())
                return box(as_ebnf(piece), "pattern");
            return framed(piece.access.writes() ? parts[0]
                                                : loop(parts[0], parts.size() > 1 ? parts[1] : Drawing()),
                          vm::printable(piece.text));
        case Kind::except: return in_turn({parts[0], framed(parts[1], "except")});
        default: return backwards ? in_turn({parts.rbegin(), parts.rend()}) : in_rows(parts);
        }
    }

    static Drawing draw_repeat(const Piece& repeat, const std::vector<Drawing>& parts) {
        Drawing some = repeat.max <= 1 ? parts[0] : loop(parts[0], parts.size() > 1 ? parts[1] : Drawing());
        if (const std::string count = count_suffix(repeat.min, repeat.max); count.size() > 1)
            some = framed(some, count + " times");
        return repeat.min == 0 ? either({Drawing(), some}) : some;
    }

    std::string section(const Definition& rule, std::size_t number) {
        const Drawing body = draw(rule.body, false);
        Drawing all{body.width + 2 * bend, gap, gap};
        all.place(body, 0, 0, all.width);
        all.svg += fmt::format(R"(<circle cx="-4" r="4"/><circle cx="{}" r="4"/>)", all.width + 4);
        std::string text = fmt::format(
            "<section id=\"rule-{0}\">\n<h2>{1}{2}</h2>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
            "width=\"{3}\" "
            "height=\"{4}\" viewBox=\"-10 -{5} {3} {4}\">{6}</svg>\n<pre>{7}</pre>\n",
            number, escaped(rule.heading()), rule.name == outline_.start ? " (start)" : "", all.width + 20,
            all.up + all.down + 8, all.up + 4, all.svg, escaped(as_ebnf(rule.body)));
        const std::string uses = links(rule.uses()), users = links(users_[rule.name]);
        if (!uses.empty() || !users.empty())
            text += "<p>" + (uses.empty() ? "" : "Uses " + uses + ". ") +
                    (users.empty() ? "" : "Used by " + users + ".") + "</p>\n";
        return text + "</section>\n";
    }

    const Outline& outline_;
    std::vector<const Definition*> rules_;
    std::map<std::string, std::size_t> numbers_;
    std::map<std::string, std::vector<std::string>> users_;
};

} // namespace

std::string as_railroad(const Outline& outline, const std::string& title) {
    return Page(outline).html(title);
}

} // namespace pegvm::workbench
