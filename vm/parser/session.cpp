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

// A note may lie any way off, so finding those of every error would be quadratic.
constexpr std::size_t most_errors_with_notes = 100;

} // namespace

// All the memory that parses reuse.
struct Session::Scratch {
    explicit Scratch(Job& job) : driver(job, memory) {}

    MemoryBudget memory;
    Driver driver;
    TreeBuilder tree{memory};
    CanonicalNodes canonical{memory};
    AstMachine ast{memory, driver.matcher.steps};
    Recovery recovery{memory, driver};
};

// The match that `may_decide` has left suspended.
struct Session::Recognizer {
    explicit Recognizer(Job& job) : driver(job, memory) {}

    MemoryBudget memory;
    Driver driver;
};

Session::Session(Program program, const ParseOptions& options)
    : job(options), program_(std::move(program)), alphabet_(program_.images().alphabet()) {}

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
Outcome Session::parse_document(std::string_view input, bool explains) {
    const std::string_view text = alphabet_.without_byte_order_mark(input);
    if (text.size() <= max_input_size && alphabet_.find_invalid(text) == std::string_view::npos) [[likely]]
        return parse<Outcome>({.text = text,
                               .explains = explains,
                               .is_silent = !explains,
                               .follows_byte_order_mark = text.size() != input.size()});
    Outcome refusal;
    if constexpr (std::is_same_v<Outcome, TreeResult>) {
        refusal.text = text;
        refusal.text_is_bytes = alphabet_.is_bytes;
    }
    if (explains || text.size() > max_input_size)
        refuses(text, alphabet_, refusal);
    else
        refusal.status = Status::rejected;
    return refusal;
}

template <class Outcome>
Outcome Session::parse(const Window& window) {
    window_ = &window;
    recognizer_.reset();
    Outcome result;
    // Memory held from earlier parses may be what was missing, so a warm parser gets a second try.
    for (bool is_warm = scratch_ != nullptr; !attempt(result) && is_warm; is_warm = false)
        result = {};
    return result;
}

// Tells whether there was enough memory.
template <class Outcome>
[[gnu::always_inline]] inline bool Session::attempt(Outcome& result) {
    if (!window_->joins_job)
        job.begin(window_->text.size());
    is_patched_ = false;
    try {
        if (scratch_ == nullptr) [[unlikely]]
            scratch_ = std::make_unique<Scratch>(job);
        scratch_->memory.set_limit(job.max_memory());
        scratch_->driver.is_undecided = false;
        work(result);
    } catch (...) {
        explain_exception(result);
        if (scratch_ == nullptr)
            return false;
    }
    scratch_->driver.settle();
    if (scratch_->driver.is_undecided)
        result.status = Status::needs_more;
    return true;
}

void Session::explain_exception(Result& result) {
    const std::size_t reached = scratch_ != nullptr ? scratch_->driver.offset() : 0;
    Result stopped =
        job.result_of_exception(locator(), window_->start, std::min(reached, window_->text.size()));
    if (stopped.errors.front().kind == Error::Kind::memory_limit)
        scratch_.reset();
    // The errors that recovery has found so far are not lost.
    if (is_patched_ && stopped.status == Status::limit_reached)
        stopped.errors.insert(stopped.errors.begin(), result.errors.begin(), result.errors.end());
    result = std::move(stopped);
}

template Result Session::parse_document(std::string_view, bool);
template TreeResult Session::parse_document(std::string_view, bool);
template ValueResult Session::parse_document(std::string_view, bool);
template Result Session::parse(const Window&);
template TreeResult Session::parse(const Window&);
template ValueResult Session::parse(const Window&);

Status Session::matches(std::string_view input) {
    return parse_document<Result>(input, false).status;
}

bool Session::may_decide(std::string_view text) {
    if (recognizer_ && text.size() < recognizer_->driver.matcher.terminals.wanted_length)
        return false;
    try {
        if (!recognizer_) {
            job.begin(text.size());
            recognizer_ = std::make_unique<Recognizer>(job);
            recognizer_->driver.begin({&images(), {Purpose::recognize, Mode::prefix}, text});
        }
        job.resize(text.size());
        recognizer_->memory.set_limit(job.max_memory());
        recognizer_->driver.resume(text, false);
        if (recognizer_->driver.matcher.is_suspended())
            return false;
    } catch (const LimitExceeded& exceeded) {
        // The parse meets the same trouble, and reports it.
        if (exceeded.limit == Limit::cancelled)
            job.is_cancelled = true;
    } catch (const std::exception&) {
    }
    recognizer_.reset();
    return true;
}

void Session::rest() {
    scratch_.reset();
}

[[gnu::always_inline]] inline void Session::work(Result& result) {
    if (window_->setting == nullptr || window_->setting->located == nullptr)
        return static_cast<void>(match(run_of(Purpose::recognize), result));
    Diagnosis explainer = diagnosis();
    result =
        failure(Status::rejected, explainer.explain(explainer.find_mismatch(*window_->setting->located)));
}

[[gnu::always_inline]] inline void Session::work(TreeResult& result) {
    result.text = window_->text;
    result.text_is_bytes = alphabet_.is_bytes;
    const Purpose shaped = job.options.trivia ? Purpose::tree_with_trivia : Purpose::tree;
    if (match(run_of(ignores_shape ? Purpose::unshaped_tree : shaped), result))
        result.root = scratch_->tree.finish(static_cast<std::uint32_t>(result.length));
}

[[gnu::always_inline]] inline void Session::work(ValueResult& result) {
    if (!match(run_of(Purpose::value), result))
        return;
    if (has_built_tree_) {
        const Node root = scratch_->tree.finish(static_cast<std::uint32_t>(result.length));
        result.value = scratch_->canonical.value_of(root, window_->text, counting(), alphabet_);
        return;
    }
    const std::optional<Value> value = scratch_->ast.finish();
    if (value && (!is_patched_ || shows_patches(*value, result.length)))
        result.value = *value;
    // An expression that fails on an Error node is no news.
    if (!value && result)
        explain_failed_expression(result);
}

void Session::explain_failed_expression(ValueResult& result) {
    if (window_->is_silent) {
        result.status = Status::rejected;
        return;
    }
    // Only thorough code knows where every node starts.
    if (Run run = run_of(Purpose::value); scratch_->driver.mode() != Mode::thorough) {
        run.variant.mode = Mode::thorough;
        if (!match(run, result))
            return;
        if (scratch_->ast.finish())
            throw InvalidProgram{"its forms disagree on an expression"};
    }
    const AstFailure& cause = scratch_->ast.failure();
    result.status = Status::rejected;
    result.errors = {locator().error(Error::Kind::expression, cause.offset,
                                     cause.is_placed ? cause.message
                                                     : "the AST expression of " + cause.rule +
                                                           " failed: " + cause.message)};
}

// Whether the value of a recovered input shows each Error that has a bearing on it.
bool Session::shows_patches(Value value, std::size_t length) {
    return scratch_->recovery.match(images(), Purpose::unshaped_tree, *this) &&
           shows_errors(value, scratch_->tree.finish(static_cast<std::uint32_t>(length)), window_->text);
}

[[gnu::always_inline]] inline Counting Session::counting() const {
    Counting counting(job.options.positions);
    counting.follows_byte_order_mark = window_->follows_byte_order_mark;
    counting.text_number = window_->text_number;
    counting.first = window_->setting != nullptr ? window_->setting->origin.in(counting.unit) : 0;
    return counting;
}

[[gnu::always_inline]] inline Run Session::run_of(Purpose purpose) {
    Run run{.images = &images(),
            .variant = {purpose, job.options.prefix ? Mode::prefix : Mode::whole},
            .text = window_->text,
            .start = window_->start,
            .continues = window_->continues,
            .series = window_->series,
            .readers = this};
    if (const Setting* setting = window_->setting; setting != nullptr && setting->part != nullptr) {
        run.images = setting->part;
        run.variant.mode = Mode::prefix;
        run.history = setting->history;
        run.state = setting->state;
    }
    return run;
}

Diagnosis Session::diagnosis() {
    return {scratch_->driver, run_of(Purpose::diagnose), locator()};
}

TapeReader* Session::begin_reader(const Image& image) {
    const auto* tree = std::get_if<TreeCode>(&image.reader);
    has_built_tree_ = tree != nullptr;
    if (tree != nullptr)
        return &scratch_->tree.begin(*tree, window_->text, alphabet_,
                                     window_->setting != nullptr ? &window_->setting->origin : nullptr);
    if (const auto* ast = std::get_if<AstCode>(&image.reader))
        return &scratch_->ast.begin(*ast, window_->text, counting(), !image.match.sites.empty());
    return nullptr;
}

// Tells whether the reader has been given a whole tape.
[[gnu::always_inline]] inline bool Session::match(const Run& run, Result& result) {
    Driver& driver = scratch_->driver;
    const bool accepts_prefix = job.options.prefix || run.images != &images();
    bool has_tape = driver.run(run);
    if (driver.is_undecided)
        return false;
    has_tape = has_tape && (accepts_prefix || driver.offset() == window_->text.size()) &&
               (!window_->needs_progress || driver.offset() > window_->start);
    if (has_tape) {
        result.length = driver.offset() - window_->start;
        driver.matcher.tape.finish();
    } else {
        result.status = Status::rejected;
        has_tape = window_->explains && explain_mismatch(run.variant.purpose, result);
    }
    if (driver.matcher.code().has_reports) [[unlikely]]
        add_reports(result);
    return has_tape;
}

// Tells whether recovery has given the reader a tape.
bool Session::explain_mismatch(Purpose purpose, Result& result) {
    if (job.options.recover && window_->text.size() <= PatchedText::longest_input)
        return recover(purpose, result);
    Diagnosis explainer = diagnosis();
    result.errors.push_back(explainer.explain(explainer.find_mismatch()));
    return false;
}

void Session::add_reports(Result& result) {
    const Matcher& matcher = scratch_->driver.matcher;
    if (scratch_->driver.is_undecided || (!result && window_->is_silent) ||
        (result && matcher.code().waypoint_count > report_waypoint &&
         !matcher.log.has_reached(report_waypoint)))
        return;
    std::vector<Error> errors = diagnosis().find_reports();
    for (Error& error : result.errors)
        if (errors.empty() || error.offset > errors.back().offset)
            errors.push_back(std::move(error));
    result.errors = std::move(errors);
    result.status = result.errors.empty() ? result.status : Status::rejected;
    if (window_->is_silent)
        result.errors.clear();
}

bool Session::recover(Purpose purpose, Result& result) {
    is_patched_ = true;
    Diagnosis explainer = diagnosis();
    std::vector<Mismatch> mismatches;
    const auto explain_all = [&](std::size_t with_notes) {
        for (const Mismatch& mismatch : mismatches)
            result.errors.push_back(explainer.explain(mismatch, result.errors.size() < with_notes));
    };
    try {
        scratch_->recovery.find_mismatches(images(), window_->text, mismatches);
    } catch (const LimitExceeded&) {
        explain_all(0);
        throw;
    }
    explain_all(most_errors_with_notes);
    if (result.errors.empty())
        throw InvalidProgram{"its forms disagree on the input"};
    if (purpose == Purpose::recognize)
        return false;
    const std::optional<std::size_t> length = scratch_->recovery.match(images(), purpose, *this);
    result.length = length.value_or(0);
    return length.has_value();
}

} // namespace pegvm::vm
