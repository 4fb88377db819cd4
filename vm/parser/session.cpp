#include "vm/parser/session.hpp"

#include "vm/ast/machine.hpp"
#include "vm/errors/messages.hpp"
#include "vm/recovery/recovery.hpp"
#include "vm/recovery/shown_errors.hpp"
#include "vm/text/utf8.hpp"
#include "vm/tree/builder.hpp"
#include "vm/tree/canonical.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

// Both the time to translate and the time saved for each byte grow with the grammar, so one size serves all.
constexpr std::size_t bytes_that_repay_translation = 128 << 10;
// A note may lie any way off, so finding those of every error would be quadratic.
constexpr std::size_t most_errors_with_notes = 100;

} // namespace

// All the memory that parses reuse.
struct Session::Scratch {
    MemoryBudget memory;
    StepBudget steps;
    Matcher matcher{memory, steps};
    TreeBuilder tree{memory};
    CanonicalNodes canonical{memory};
    AstMachine ast{memory, steps};
    Recovery recovery{memory, steps, matcher};
};

// The recogniser that `may_decide` has left suspended.
struct Session::Lookout {
    explicit Lookout(Runnable chosen) : code(chosen) {}

    Runnable code;
    MemoryBudget memory;
    StepBudget steps;
    Matcher matcher{memory, steps};
    std::uint64_t granted = 0;
};

Session::Session(Program program, const ParseOptions& options)
    : program_(std::move(program)), alphabet_(program_.images().alphabet()), options_(options),
      images_(&program_.images()) {}

Session::~Session() = default;

bool Session::refuses(std::string_view text, Alphabet alphabet, Result& result) {
    if (text.size() > max_input_size)
        result = failure(Status::limit_reached,
                         Locator(text, alphabet)
                             .error(Error::Kind::size_limit, 0,
                                    "the input is longer than " + std::to_string(max_input_size) + " bytes"));
    else if (const std::size_t invalid = alphabet.find_invalid(text); invalid != std::string_view::npos)
        result = failure(Status::rejected, encoding_error(text, invalid));
    return !result;
}

template <class Outcome>
Outcome Session::parse_document(std::string_view input) {
    const std::string_view text = alphabet_.without_byte_order_mark(input);
    Outcome refusal;
    if constexpr (std::is_same_v<Outcome, TreeResult>) {
        refusal.text = text;
        refusal.text_is_bytes = alphabet_.is_bytes;
    }
    const Window window{.text = text, .follows_byte_order_mark = text.size() != input.size()};
    return refuses(text, alphabet_, refusal) ? refusal : parse<Outcome>(window).value_or(Outcome());
}

template <class Outcome>
std::optional<Outcome> Session::parse(const Window& window) {
    window_ = window;
    lookout_.reset();
    const Images* const part = window.setting != nullptr ? window.setting->part : nullptr;
    if (const Images* wanted = part != nullptr ? part : &program_.images();
        std::exchange(images_, wanted) != wanted)
        executables_ = {};
    for (thorough_ = false;;) {
        Outcome result;
        undecided_ = false;
        // Memory held from earlier parses may be what is missing, so a warm parser gets a second try.
        const bool was_warm = scratch_ != nullptr;
        try {
            if (!was_warm)
                scratch_ = std::make_unique<Scratch>();
            scratch_->memory.set_limit(max_memory());
            watch(scratch_->steps);
            work(result);
        } catch (const LimitExceeded& exceeded) {
            if (exceeded.limit == Limit::steps && step_budget() < max_steps()) {
                thorough_ = true;
                continue;
            }
            const std::size_t offset = scratch_ != nullptr ? scratch_->matcher.offset() : 0;
            if (exceeded.limit == Limit::memory)
                scratch_.reset();
            report(exceeded.limit, offset, result);
        } catch (const std::bad_alloc&) {
            scratch_.reset();
            static_cast<Result&>(result) = result_of_exception(allowance(), locator(), window.start, 0);
        } catch (const InvalidProgram&) {
            static_cast<Result&>(result) = result_of_exception(allowance(), locator(), window.start, 0);
        }
        if (scratch_ != nullptr || !was_warm)
            return undecided_ ? std::nullopt : std::optional(std::move(result));
    }
}

template Result Session::parse_document(std::string_view);
template TreeResult Session::parse_document(std::string_view);
template ValueResult Session::parse_document(std::string_view);
template std::optional<Result> Session::parse(const Window&);
template std::optional<TreeResult> Session::parse(const Window&);
template std::optional<ValueResult> Session::parse(const Window&);

bool Session::may_decide(std::string_view text) {
    if (lookout_ && text.size() < lookout_->matcher.wanted_length())
        return false;
    window_.text = text;
    try {
        if (!lookout_) {
            lookout_ = std::make_unique<Lookout>(
                Runnable(executable(Purpose::recognize), wants_native_code(text.size())));
            watch(lookout_->steps);
            lookout_->steps.grant(0);
            lookout_->matcher.begin(lookout_->code.code(), text, window_.start, options_.limits.max_depth,
                                    nullptr);
        }
        Matcher& matcher = lookout_->matcher;
        lookout_->memory.set_limit(max_memory());
        lookout_->steps.reserve += static_cast<std::int64_t>(std::min<std::uint64_t>(
            step_budget() - std::exchange(lookout_->granted, step_budget()), INT64_MAX / 4));
        matcher.extend(text, false);
        lookout_->code.run(matcher);
        if (matcher.is_suspended())
            return false;
    } catch (const LimitExceeded& exceeded) {
        // The parse meets the same trouble, and reports it.
        cancelled_ = cancelled_ || exceeded.limit == Limit::cancelled;
    } catch (const std::exception&) {
    }
    lookout_.reset();
    return true;
}

void Session::rest() {
    scratch_.reset();
}

void Session::watch(StepBudget& steps) {
    steps.cancelled = &cancelled_;
    steps.should_cancel = options_.should_cancel;
}

void Session::work(Result& result) {
    if (window_.setting == nullptr || window_.setting->located == nullptr)
        return static_cast<void>(match(Purpose::recognize, result));
    Diagnosis diagnosis(window_.text, alphabet_, *this, scratch_->matcher, origin());
    const std::optional<std::size_t> start =
        window_.setting->may_start_again ? std::optional(window_.start) : std::nullopt;
    result = failure(Status::rejected,
                     diagnosis.explain(diagnosis.find_mismatch(*window_.setting->located, start)));
}

void Session::work(TreeResult& result) {
    result.text = window_.text;
    result.text_is_bytes = alphabet_.is_bytes;
    const Purpose shaped = options_.trivia ? Purpose::tree_with_trivia : Purpose::tree;
    if (match(ignores_shape_ ? Purpose::unshaped_tree : shaped, result))
        result.root = scratch_->tree.finish(static_cast<std::uint32_t>(result.length));
}

void Session::work(ValueResult& result) {
    if (!match(Purpose::value, result))
        return;
    if (std::holds_alternative<TreeCode>(executable(Purpose::value).image.reader)) {
        const Node root = scratch_->tree.finish(static_cast<std::uint32_t>(result.length));
        result.value = scratch_->canonical.value_of(root, window_.text, counting(), alphabet_);
        return;
    }
    const std::optional<Value> value = scratch_->ast.finish();
    // An expression that fails on an Error node is no news.
    if (value && (!is_patched_ || shows_patches(*value, result.length)))
        result.value = *value;
    if (value || !result)
        return;
    // Only thorough code knows where every node starts.
    if (!std::exchange(thorough_, true))
        return work(result);
    const AstFailure& cause = scratch_->ast.failure();
    result.status = Status::rejected;
    result.errors = {locator().error(Error::Kind::expression, cause.offset,
                                     cause.is_placed ? cause.message
                                                     : "the AST expression of " + cause.rule +
                                                           " failed: " + cause.message)};
}

// Whether the value of a recovered input shows each Error that has a bearing on it.
bool Session::shows_patches(Value value, std::size_t length) {
    const Executable& code = executable({Purpose::unshaped_tree, Mode::repairing});
    return scratch_->recovery.match(code, *begin_reader(code),
                                    {max_steps(), options_.limits.max_depth, options_.prefix}) &&
           shows_errors(value, scratch_->tree.finish(static_cast<std::uint32_t>(length)), window_.text);
}

Counting Session::counting() const {
    Counting counting(options_.positions);
    counting.follows_byte_order_mark = window_.follows_byte_order_mark;
    counting.text_number = window_.text_number;
    counting.first = window_.setting != nullptr ? window_.setting->origin.in(counting.unit) : 0;
    return counting;
}

std::uint64_t Session::step_budget() const {
    return thorough_ ? allowance().steps() : allowance().hasty_steps();
}

std::uint64_t Session::steps_of_last_run() const {
    const std::int64_t left =
        scratch_ != nullptr ? scratch_->matcher.registers.steps + scratch_->steps.reserve : 0;
    return step_budget() -
           std::min(step_budget(), static_cast<std::uint64_t>(std::max<std::int64_t>(left, 0)));
}

void Session::report(Limit limit, std::size_t offset, Result& result) const {
    result = allowance().exceeded(limit, locator(), offset);
}

const Executable& Session::executable(Variant variant) {
    const Executable*& cached = executables_[index_of(variant)];
    if (cached == nullptr)
        cached = &images_->get(variant);
    return *cached;
}

const Executable& Session::executable(Purpose purpose) {
    const bool prefix = accepts_prefix() || purpose == Purpose::diagnose || purpose == Purpose::locate;
    return executable({purpose, thorough_ ? Mode::thorough : prefix ? Mode::prefix : Mode::whole});
}

// Readies the reader of the code's marks, if it writes any.
TapeReader* Session::begin_reader(const Executable& code) {
    if (const auto* tree = std::get_if<TreeCode>(&code.image.reader))
        return &scratch_->tree.begin(*tree, window_.text, alphabet_,
                                     window_.setting != nullptr ? &window_.setting->origin : nullptr);
    if (const auto* ast = std::get_if<AstCode>(&code.image.reader))
        return &scratch_->ast.begin(*ast, window_.text, counting(), !code.image.match.sites.empty());
    return nullptr;
}

bool Session::wants_native_code(std::size_t size) const {
    if (options_.engine != Engine::automatic)
        return options_.engine == Engine::native;
    return std::max(bytes_seen_, size) >= bytes_that_repay_translation;
}

const MatchCode& Session::code(Purpose purpose) {
    return executable(purpose).image.match;
}

bool Session::run(Purpose purpose, std::size_t start, Holes* holes) {
    const Executable& chosen = executable(purpose);
    Matcher& matcher = scratch_->matcher;
    scratch_->steps.grant(step_budget());
    matcher.begin(chosen.image.match, window_.text, start, options_.limits.max_depth, begin_reader(chosen),
                  holes);
    if (const Setting* setting = window_.setting) {
        matcher.set_history(setting->history);
        matcher.adopt(setting->state);
    }
    scratch_->steps.check_cancelled();
    // Diagnosing code runs too briefly to repay its translation.
    const bool is_brief = purpose == Purpose::diagnose && options_.engine == Engine::automatic;
    const bool ended = Runnable(chosen, wants_native_code(window_.text.size()) && !is_brief).run(matcher);
    bytes_seen_ += is_stream_ ? matcher.offset() - start : 0;
    undecided_ = undecided_ || (window_.continues && matcher.saw_end());
    return ended;
}

// Tells whether the reader has been given a whole tape.
bool Session::match(Purpose purpose, Result& result) {
    is_patched_ = false;
    const bool has_tape = match_as_written(purpose, result);
    const MatchCode& used = scratch_->matcher.code();
    if (!used.has_reports || undecided_ ||
        (result && used.stop_count > report_stop && !scratch_->matcher.stopped_at_farthest(report_stop)))
        return has_tape;
    std::vector<Error> errors =
        Diagnosis(window_.text, alphabet_, *this, scratch_->matcher).find_reports(window_.start);
    for (Error& error : result.errors)
        if (errors.empty() || error.offset > errors.back().offset)
            errors.push_back(std::move(error));
    result.errors = std::move(errors);
    result.status = result.errors.empty() ? result.status : Status::rejected;
    return has_tape;
}

bool Session::match_as_written(Purpose purpose, Result& result) {
    Matcher& matcher = scratch_->matcher;
    const bool ended = run(purpose, window_.start, nullptr);
    if (undecided_)
        return false;
    if (ended && (accepts_prefix() || matcher.offset() == window_.text.size()) &&
        (!window_.needs_progress || matcher.offset() > window_.start)) {
        result.length = matcher.offset() - window_.start;
        matcher.finish();
        return true;
    }
    result.status = Status::rejected;
    if (options_.recover && window_.text.size() <= PatchedText::longest_input)
        return recover(purpose, result);
    if (window_.explains)
        explain_mismatch(result);
    return false;
}

void Session::explain_mismatch(Result& result) {
    Diagnosis diagnosis(window_.text, alphabet_, *this, scratch_->matcher);
    result.errors.push_back(diagnosis.explain(diagnosis.find_mismatch(window_.start)));
}

bool Session::recover(Purpose purpose, Result& result) {
    is_patched_ = true;
    const MatchLimits limits{max_steps(), options_.limits.max_depth, options_.prefix};
    Diagnosis diagnosis(window_.text, alphabet_, *this, scratch_->matcher);
    for (const Mismatch& mismatch : scratch_->recovery.find_mismatches(
             window_.text, executable({Purpose::diagnose, Mode::repairing}), limits))
        result.errors.push_back(diagnosis.explain(mismatch, result.errors.size() < most_errors_with_notes));
    if (result.errors.empty())
        throw InvalidProgram{"its forms disagree on the input"};
    if (purpose == Purpose::recognize)
        return false;
    const Executable& code = executable({purpose, Mode::repairing});
    const std::optional<std::size_t> length = scratch_->recovery.match(code, *begin_reader(code), limits);
    result.length = length.value_or(0);
    return length.has_value();
}

} // namespace pegvm::vm
