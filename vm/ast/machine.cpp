#include "vm/ast/machine.hpp"

#include "vm/ast/drafts.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/text/utf8.hpp"
#include "vm/value/plain_number.hpp"
#include "vm/value/walk.hpp"

#include <cmath>
#include <numeric>

namespace pegvm::vm {
namespace {

constexpr std::size_t longest_checked_at_once = 2048;

bool is_non_finite(Value value) {
    return value.kind() == Kind::real && !std::isfinite(value.as_double());
}

// Charges the step budget for writing a value out, and finds the first number in it that JSON cannot hold.
struct Auditor {
    Workspace& workspace;
    Value non_finite;

    void scalar(Value value) {
        workspace.spend_on(value.as_string());
        if (is_non_finite(value) && non_finite.is_null())
            non_finite = value;
    }
    void begin_array() { workspace.spend(1); }
    void end_array() {}
    void key(std::string_view name) { workspace.spend_on(name); }
    void end_object() {}
    std::span<const Member> enter_object(Value object) {
        workspace.spend(1);
        return object.members();
    }
};

} // namespace

AstMachine::AstMachine(MemoryBudget& memory, StepBudget& steps)
    : workspace_(memory, steps), index_(memory), regexes_(memory, steps), stack_(memory), frames_(memory),
      splices_(memory), starts_(memory), labels_(memory), placer_(memory, steps, *this),
      non_finite_sites_(memory) {}

TapeReader& AstMachine::begin(const AstCode& code, std::string_view input, const Counting& counting,
                              bool has_errors) {
    code_ = &code;
    input_ = input.data() == nullptr ? "" : input;
    // A short message is checked at once. A long text may be a stream's buffer, of which this parse reads
    // little.
    may_need_widening_ =
        code.alphabet.is_bytes && (input.size() > longest_checked_at_once || !is_ascii(input));
    uses_index_ = counting.needs_index() && !code.alphabet.is_bytes;
    first_position_ = static_cast<std::int64_t>(counting.first);
    if (uses_index_)
        index_.build(input, counting);
    workspace_.arena.reset();
    workspace_.alphabet = code.alphabet;
    workspace_.shows_positions = counting.unit != Positions::none;
    workspace_.has_errors = has_errors;
    workspace_.has_drafts = false;
    site_ = {code.instructions.data(), 0};
    stack_.clear();
    grow_stack(stack_.data());
    frames_.clear();
    splices_.clear();
    starts_.clear();
    labels_.forget_from(0);
    non_finite_sites_.clear();
    needs_audit_ = failed_ = false;
    if (!code.needs_placing)
        return *this;
    placer_.begin(code);
    return placer_;
}

void AstMachine::read(const Mark* marks, const Mark* stored) {
    if (failed_)
        return;
    try {
        run(marks, stored);
    } catch (EvaluationError& error) {
        fail(std::move(error.message), error.position);
    }
}

std::optional<Value> AstMachine::finish() {
    if (code_->needs_placing)
        placer_.flush();
    const Value root = stack_.empty() || failed_
                           ? Value()
                           : wholly_flat(workspace_, settled(ValueBits::load(stack_.back())));
    if (!failed_ && needs_audit_)
        audit(root);
    return failed_ ? std::nullopt : std::optional(root);
}

void AstMachine::audit(Value root) {
    Auditor auditor{workspace_, {}};
    walk(root, workspace_.levels, auditor);
    if (auditor.non_finite.is_null())
        return;
    const std::uint32_t note = ValueBits::note(auditor.non_finite);
    site_ = note != 0 ? non_finite_sites_[note - 1] : Site{code_->instructions.data(), 0};
    fail("the number " + describe(auditor.non_finite) + " is not finite, so JSON cannot hold it");
}

bool AstMachine::is_labelled(std::size_t child, std::uint32_t label, std::uint32_t other) const {
    return (labels_.of(child) == label || labels_.of(child) == other) && !is_absent(children()[child]);
}

std::size_t AstMachine::count_labelled(std::uint32_t label, std::uint32_t other) {
    workspace_.spend(children().size() / 4);
    std::size_t count = 0;
    for (std::size_t child = 0; child < children().size(); ++child)
        count += is_labelled(child, label, other) ? 1 : 0;
    return count;
}

Value AstMachine::collect_labelled(std::uint32_t label, std::uint32_t other) {
    const std::span<Value> items = workspace_.arena.allocate<Value>(count_labelled(label, other));
    for (std::size_t child = 0, count = 0; count < items.size(); ++child)
        if (is_labelled(child, label, other))
            items[count++] = children()[child];
    return make_array(items);
}

std::uint32_t AstMachine::first_labelled(std::uint32_t label) {
    std::uint32_t child = 0;
    while (child < children().size() && !is_labelled(child, label, label))
        ++child;
    workspace_.spend(child / 4);
    return child;
}

void AstMachine::note_start() {
    const auto height = static_cast<std::size_t>(node_.children - stack_.data());
    while (starts_.size() <= height)
        starts_.push_back(node_.start);
    starts_[height] = node_.start;
}

std::uint32_t AstMachine::child_start(std::uint32_t index) const {
    const std::size_t height = static_cast<std::size_t>(node_.children - stack_.data()) + index;
    const bool is_noted =
        index < node_.locals - node_.children && !is_absent(node_.children[index]) && height < starts_.size();
    return is_noted ? starts_[height] : node_.start;
}

// The start of the character at a position, or nothing if that is outside the input.
std::optional<std::uint32_t> AstMachine::offset_of(std::int64_t position) const {
    const auto position_of = [this](std::uint32_t at) {
        return first_position_ + (uses_index_ ? index_.units_before(at) : at);
    };
    std::uint32_t low = 0;
    auto high = static_cast<std::uint32_t>(input_.size());
    if (position < first_position_ || position > position_of(high))
        return std::nullopt;
    while (low < high) {
        if (const std::uint32_t middle = std::midpoint(high, low); position_of(middle) <= position)
            low = middle;
        else
            high = middle - 1;
    }
    while (!code_->alphabet.is_bytes && low != 0 && low < input_.size() &&
           is_continuation(bytes_of(input_)[low]))
        --low;
    return low;
}

void AstMachine::fail(std::string message, std::optional<std::int64_t> position) {
    const std::optional<std::uint32_t> offset = position ? offset_of(*position) : std::nullopt;
    if (position && !offset)
        message += " (at " + std::to_string(*position) + ", which is outside the input)";
    const auto address = static_cast<std::uint32_t>(site_.instruction - code_->instructions.data());
    failure_ = {std::move(message), std::string(code_->rule_at(address)), offset.value_or(site_.offset),
                offset.has_value()};
    failed_ = true;
}

Value* AstMachine::grow_stack(Value* top) {
    const auto height = static_cast<std::size_t>(top - stack_.data());
    stack_.reserve(height + code_->headroom);
    stack_limit_ = stack_.data() + (stack_.capacity() - code_->headroom);
    return stack_.data() + height;
}

AstMachine::Frame* AstMachine::grow_frames(Frame* top) {
    const auto height = static_cast<std::size_t>(top - frames_.data());
    frames_.reserve(height + 1);
    frames_limit_ = frames_.data() + frames_.capacity();
    return frames_.data() + height;
}

Value AstMachine::collect_slots() {
    const std::span<Value> slots = workspace_.arena.allocate<Value>(node_.locals - node_.children);
    std::transform(node_.children, node_.locals, slots.begin(), settled);
    return make_array(slots);
}

bool AstMachine::search(const Automaton& regex, Value subject) {
    const std::string_view text = to_text(workspace_, subject).as_string();
    workspace_.spend(text.size());
    return regexes_.match(regex, bytes_of(text), bytes_of(text), bytes_of(text) + text.size()) != nullptr;
}

Value AstMachine::read_rare_number(std::string_view text, Site site) {
    // If there is enough padding before the text, `read_padded_number` has already tried the fast path.
    const Value plain = site.offset < number_padding ? read_plain_number(text) : make_absent();
    return is_absent(plain) ? traced(number_unless_nan(workspace_, make_string(text)), site) : plain;
}

Value AstMachine::traced(Value result, Site site) {
    if (!is_non_finite(result) || ValueBits::note(result) != 0)
        return result;
    needs_audit_ = true;
    non_finite_sites_.push_back(site);
    return ValueBits::make_real(result.as_double(), static_cast<std::uint32_t>(non_finite_sites_.size()));
}

} // namespace pegvm::vm
