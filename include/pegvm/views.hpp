#pragma once

#include <pegvm/tree.hpp>

#include <initializer_list>
#include <optional>
#include <tuple>
#include <variant>

/// What the headers that `pegvm types` writes are made of.
namespace pegvm::views {

/// Specialise this for a view, with `static T build(TheView)`, and the view's `build()` gives a `T`.
template <class View>
struct Builder;

/// For generated code only.
namespace detail {

struct Facts {
    static bool is_error(Node node) { return node.label_->error; }
    static bool is_operation(Node node) { return node.label_->is_operation; }
    static std::uint32_t role(Node node) { return node.role(); }
    /// The same, but a label is no role.
    static std::uint32_t place(Node node) {
        const std::uint32_t found = node.role();
        return found >= vm::Role::first_slot && node.label_->tree->roles_are_labels ? vm::Role::plain : found;
    }
    /// How many records before its ancestor's a node's own lies.
    static std::uint32_t distance(Node ancestor, Node node) {
        return static_cast<std::uint32_t>(ancestor.record_ - node.record_);
    }
    /// The reverse. It gives no node before the record of the first child, or for a distance of 0.
    static Node descendant(Node ancestor, std::uint32_t distance) {
        const bool is_inside = distance != 0 && std::int64_t{ancestor.record_->link} + distance <= 0;
        return is_inside ? Node(ancestor.labels(), ancestor.record_ - distance) : Node();
    }
};

inline bool is_error(Node node) {
    return node && Facts::is_error(node);
}

/// Reads a row of siblings. It passes over trivia, and over separators unless they are asked for.
class Reader {
public:
    Reader() = default;
    static Reader from(Node first) {
        Reader reader;
        reader.at_ = first;
        return reader;
    }
    static Reader inside(Node parent) {
        return from(parent ? past_trivia(parent.children()[0], parent.is_trivia()) : Node());
    }
    /// Gives this node and no other, wherever it stands.
    static Reader only(Node node) {
        Reader reader = from(node);
        reader.single_ = true;
        return reader;
    }

    /// What fills a required slot next, or `ahead` slots later.
    Node peek(std::size_t ahead = 0) const {
        if (single_)
            return ahead == 0 ? at_ : Node();
        Node node = at_;
        while (node && (!fills_required_slot(node) || ahead-- > 0))
            node = following(node);
        return node;
    }
    /// Takes that node if it fits or is an error. Otherwise stays, and gives no node.
    Node take(bool (*fits)(Node)) {
        const Node node = peek();
        return node && (is_error(node) || fits(node)) ? take_node(node) : Node();
    }
    /// Takes what fills an optional slot of a sequence, if anything does.
    Node take_slot(std::uint32_t slot) {
        const std::uint32_t wanted = vm::Role::of_slot(slot);
        Node node = at_;
        while (node && Facts::place(node) != vm::Role::plain && Facts::place(node) < wanted)
            node = following(node);
        return node && Facts::place(node) == wanted ? take_node(node) : Node();
    }
    /// Takes the very next node, if it is a separator or if it is not.
    Node take_next(bool separator) {
        return at_ && (Facts::role(at_) == vm::Role::separator) == separator ? take_node(at_) : Node();
    }
    Node last_taken() const { return last_; }
    bool done() const { return !at_; }

    friend bool operator==(const Reader&, const Reader&) = default;

private:
    static Node past_trivia(Node node, bool trivia_too) {
        while (node && !trivia_too && node.is_trivia())
            node = node.next_sibling();
        return node;
    }
    // Within trivia every node is trivia, and none is to be passed over.
    static Node following(Node node) { return past_trivia(node.next_sibling(), node.is_trivia()); }
    // An error with a role stands in a slot that could have been left empty, such as a lookahead's.
    static bool fills_required_slot(Node node) {
        const std::uint32_t role = Facts::role(node);
        return role != vm::Role::separator &&
               (!Facts::is_error(node) || Facts::place(node) == vm::Role::plain);
    }
    Node take_node(Node node) {
        at_ = single_ ? Node() : following(node);
        return last_ = node;
    }

    Node at_;
    Node last_;
    bool single_ = false;
};

std::uint32_t level_of(Node node);

inline bool has_type(Node node, std::string_view type) {
    return node && node.type() == type && !Facts::is_error(node);
}

template <NameId id>
constexpr NameId constant = id;

inline bool has_type(Node node, NameId type) {
    return node && node.type_id() == type && !Facts::is_error(node);
}

/// `level` counts levels of operators from 1, and is 0 for any other node.
inline bool is(Node node, std::string_view type, std::uint32_t level = 0) {
    return has_type(node, type) && (Facts::is_operation(node) ? level_of(node) : 0) == level;
}

/// Whether each character of the node's text lies in the ranges for it, given as first, last, first, last...
bool spells(Node node, std::initializer_list<std::initializer_list<char32_t>> characters);
/// `label` is its number in the grammar.
inline bool has_label(Node node, std::uint32_t label) {
    return Facts::role(node) == vm::Role::of_slot(label);
}

Nodes trivia_beside(Node node, bool after);
/// The node that the start rule made.
Node start_node(Node root);

inline bool any_node(Node) {
    return true;
}

} // namespace detail

/// A stretch of the tree: a node, or neighbouring nodes that the grammar groups without giving them a parent.
class Span {
public:
    Span() = default;
    Span(Node first, Node last) : first_(first), last_(last) {}

    /// False where there is nothing, and for an `Error` node. The parts of a false view are false or empty.
    explicit operator bool() const { return first_ && !is_error(); }
    bool is_error() const { return detail::is_error(first_); }
    /// The node, or the first of them.
    Node node() const { return first_; }
    std::string_view text() const {
        return first_ ? std::string_view(first_.raw().data(), last_.end() - first_.pos())
                      : std::string_view();
    }
    /// The trivia up to the token before or after, in a tree that keeps trivia.
    Nodes trivia_before() const { return detail::trivia_beside(first_, false); }
    Nodes trivia_after() const { return detail::trivia_beside(last_, true); }

private:
    Node first_;
    Node last_;
};

namespace detail {

template <class Self>
class View : public Span {
public:
    template <class Late = Self>
    auto build() const {
        return Builder<Late>::build(static_cast<const Late&>(*this));
    }

protected:
    static Self over(Node first, Node last) {
        Self view;
        static_cast<Span&>(view) = Span(first, last);
        return view;
    }
};

// Each shape below has `read`, which takes its nodes from a reader. Those of one node have `of` too.

template <class Self>
struct OneNode : View<Self> {
    /// A view of the node, which is false unless the node has a type that belongs here.
    static Self of(Node node) {
        return node && (is_error(node) || Self::fits(node)) ? View<Self>::over(node, node) : Self();
    }
    static Self read(Reader& reader) {
        const Node node = reader.take(Self::fits);
        return View<Self>::over(node, node);
    }
};

// Nodes with no parent of their own, which `Self::pass` moves over.
template <class Self>
struct Run : View<Self> {
    static Self read(Reader& reader) {
        const Reader before = reader;
        Self::pass(reader);
        return reader == before ? Self() : View<Self>::over(before.peek(), reader.last_taken());
    }
};

template <class Shape>
using Value = decltype(Shape::of(Node()));

template <class... Shapes>
struct Parts {
    template <std::size_t index>
    static auto read(Reader reader) {
        std::size_t passed = 0;
        static_cast<void>(((passed++ < index && (Shapes::read(reader), true)) && ...));
        return std::tuple_element_t<index, std::tuple<Shapes...>>::read(reader);
    }
    static void pass(Reader& reader) { (Shapes::read(reader), ...); }
};

template <class Shape>
auto read_if(bool chosen, Reader reader) {
    return chosen ? Shape::read(reader) : decltype(Shape::read(reader))();
}

template <class Shape>
struct Optional {
    static std::optional<Value<Shape>> of(Node node) {
        return node ? std::optional<Value<Shape>>(std::in_place, Shape::of(node)) : std::nullopt;
    }
    static auto read(Reader& reader) { return of(reader.take(any_node)); }
};

template <class Shape, std::uint32_t slot>
struct OptionalSlot {
    static auto read(Reader& reader) { return Optional<Shape>::of(reader.take_slot(slot)); }
};

// A list that cannot have two items.
template <class Item>
struct AtMostOne {
    static auto of(Node list) {
        Reader items = is_error(list) ? Reader::only(list) : Reader::inside(list);
        using Found = std::optional<decltype(Item::read(items))>;
        return items.peek() ? Found(std::in_place, Item::read(items)) : Found();
    }
    static auto read(Reader& reader) { return of(reader.take(any_node)); }
};

// The ways to walk a list. `next` gives nothing at the end.

template <class Item>
struct Items {
    static auto next(Reader& reader, bool) {
        using Found = std::optional<decltype(Item::read(reader))>;
        if (!reader.peek())
            return Found();
        const Reader before = reader;
        Found item(std::in_place, Item::read(reader));
        if (reader == before)
            reader.take(any_node);
        return item;
    }
};

// Items that may be absent, of which the separators are the only sign.
template <class Item>
struct ItemsOrGaps {
    static auto next(Reader& reader, bool first) {
        using Found = std::optional<std::optional<Value<Item>>>;
        // An error among the separators may be a stray token, so it does not begin an item.
        Node separator = first ? Node() : reader.take_next(true);
        while (is_error(separator))
            separator = reader.take_next(true);
        if (!separator && reader.done())
            return Found();
        return Found(std::in_place, Optional<Item>::of(reader.take_next(false)));
    }
};

template <class Separator>
struct Separators {
    static auto next(Reader& reader, bool) {
        while (reader.take_next(false)) {
        }
        return Optional<Separator>::of(reader.take_next(true));
    }
};

// In a shaped tree, where nodes have no fixed places.
template <class Item>
struct ItemsOfType {
    static std::optional<Item> next(Reader& reader, bool) {
        while (const Node node = reader.take(any_node))
            if (Item::fits(node))
                return Item::of(node);
        return std::nullopt;
    }
};

template <class Item, std::uint32_t label>
struct LabelledItems {
    static std::optional<Item> next(Reader& reader, bool) {
        while (const Node node = reader.take(any_node))
            if (has_label(node, label))
                return Item::of(node);
        return std::nullopt;
    }
};

template <class Walk>
class Iterator {
    using Found = decltype(Walk::next(std::declval<Reader&>(), true));

public:
    using iterator_category = std::input_iterator_tag;
    using iterator_concept = std::forward_iterator_tag;
    using value_type = typename Found::value_type;
    using reference = value_type;
    using pointer = void;
    using difference_type = std::ptrdiff_t;

    Iterator() = default;
    explicit Iterator(Reader reader) : reader_(reader), found_(Walk::next(reader_, true)) {}

    value_type operator*() const { return found_.value_or(value_type()); }
    Iterator& operator++() {
        found_ = Walk::next(reader_, false);
        return *this;
    }
    Iterator operator++(int) {
        Iterator before = *this;
        ++*this;
        return before;
    }
    bool operator==(const Iterator& other) const {
        return found_.has_value() == other.found_.has_value() && (!found_ || reader_ == other.reader_);
    }

private:
    Reader reader_;
    Found found_;
};

template <class Base, class Walk, Reader (*start)(Node)>
struct Range : Base {
    Iterator<Walk> begin() const { return Iterator<Walk>(start(this->node())); }
    Iterator<Walk> end() const { return {}; }
    bool empty() const { return begin() == end(); }
    /// Takes time in proportion to the length.
    std::size_t count() const { return static_cast<std::size_t>(std::distance(begin(), end())); }
};

template <class Self, class Walk>
struct List : Range<OneNode<Self>, Walk, Reader::inside> {};

template <class Item>
struct ChildrenOfType : List<ChildrenOfType<Item>, ItemsOfType<Item>> {
    static bool fits(Node) { return true; }
    Item first() const { return *this->begin(); }
};

// Notes how far before its parent the child lies.
Node find_child(Node parent, bool (*fits)(Node), std::uint32_t& distance);

// The one child of a type that can lie no deeper in its parent. Most parents of one type have the same
// layout, so it is looked for first where the last one had it.
template <class Parent, class Item>
inline Item only_child(Node parent) {
    static thread_local std::uint32_t distance = 0;
    if (const Node guess = parent ? Facts::descendant(parent, distance) : Node();
        Item::fits(guess) && !guess.is_trivia()) [[likely]]
        return Item::of(guess);
    return Item::of(find_child(parent, Item::fits, distance));
}

template <class Item, std::uint32_t label>
struct LabelledChildren : List<LabelledChildren<Item, label>, LabelledItems<Item, label>> {
    static bool fits(Node) { return true; }
    Item first() const { return *this->begin(); }
};

template <class Self, class Item>
struct ItemsWhile {
    static auto next(Reader& reader, bool first) {
        return Self::continues(reader) ? Items<Item>::next(reader, first) : std::nullopt;
    }
};

// A list with no node of its own.
template <class Self, class Item>
struct RunList : Range<Run<Self>, ItemsWhile<Self, Item>, Reader::from> {
    using walk = ItemsWhile<Self, Item>;
    static void pass(Reader& reader) {
        while (walk::next(reader, false)) {
        }
    }
};

// The item of such a list, where it cannot have two.
template <class Bare>
struct First {
    static auto read(Reader& reader) { return Bare::walk::next(reader, true); }
};

template <class Separator>
struct SeparatorList : List<SeparatorList<Separator>, Separators<Separator>> {
    static bool fits(Node) { return true; }
};

template <class Self, class Walk, class Separator>
struct SeparatedList : List<Self, Walk> {
    SeparatorList<Separator> separators() const { return SeparatorList<Separator>::of(this->node()); }
};

} // namespace detail

/// A token that has no name of its own.
struct Token : detail::OneNode<Token> {
    static bool fits(Node node) { return node.is_terminal(); }
};

} // namespace pegvm::views
