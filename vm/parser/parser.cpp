#include <pegvm/parser.hpp>

#include "vm/ast/machine.hpp"
#include "vm/errors/messages.hpp"
#include "vm/errors/mismatch.hpp"
#include "vm/program/image.hpp"
#include "vm/recovery/recovery.hpp"
#include "vm/text/utf8.hpp"
#include "vm/tree/builder.hpp"

namespace pegvm {
namespace {

using vm::Purpose;

constexpr std::uint64_t base_steps = 250'000'000;
constexpr std::uint64_t steps_per_byte = 1000;
constexpr std::uint64_t hasty_base_steps = 4'000'000;
constexpr std::uint64_t hasty_steps_per_byte = 125;
constexpr std::uint64_t base_memory = std::uint64_t{2} << 30;
constexpr std::uint64_t memory_per_byte = 64;

// All the memory that parses reuse.
struct Scratch {
    vm::MemoryBudget memory;
    vm::StepBudget steps;
    vm::Matcher matcher{memory, steps};
    vm::TreeBuilder tree{memory};
    vm::AstMachine ast{memory, steps};
    vm::Recovery recovery{memory, steps, matcher};
};

void fail(Result& result, Status status, Error error) {
    result = {status, 0, {}};
    result.errors.push_back(std::move(error));
}

} // namespace

class Parser::State {
public:
    State(Program program, const ParseOptions& options) : program_(std::move(program)), options_(options) {}

    std::string_view input() const { return input_; }

    void recognize(Result& result) { match(Purpose::recognize, result); }

    void build_tree(TreeResult& result) {
        if (match(options_.trivia ? Purpose::tree_with_trivia : Purpose::tree, result))
            result.root = scratch_->tree.finish(static_cast<std::uint32_t>(result.length));
    }

    void build_value(ValueResult& result) {
        vm::AstMachine& machine = scratch_->ast;
        if (!match(Purpose::value, result))
            return;
        const std::optional<Value> value = machine.finish();
        result.value = value.value_or(Value());
        // An expression that fails on an Error node is no news.
        if (value || !result)
            return;
        const auto& failure = machine.failure();
        fail(result, Status::rejected,
             vm::Locator(input_).error(Error::Kind::expression, failure.offset,
                                       "the AST expression of " + std::string(failure.rule) +
                                           " failed: " + std::string(failure.message)));
    }

    // Checks the input, runs `work` on it, and turns what that throws into a result.
    template <class Outcome>
    Outcome parse(std::string_view input, void (State::*work)(Outcome&)) {
        input_ = input.starts_with(vm::utf8_byte_order_mark) ? input.substr(3) : input;
        Outcome result;
        if (!check_input(result))
            return result;
        for (thorough_ = false;; result = {}) {
            // Memory held from earlier parses may be what is missing, so a warm parser gets a second try.
            const bool was_warm = scratch_ != nullptr;
            try {
                if (!was_warm)
                    scratch_ = std::make_unique<Scratch>();
                scratch_->memory.set_limit(max_memory());
                (this->*work)(result);
                return result;
            } catch (const vm::LimitExceeded& exceeded) {
                if (exceeded.limit == vm::Limit::steps && step_budget() < max_steps()) {
                    thorough_ = true;
                    continue;
                }
                report(exceeded.limit, result);
            } catch (const std::bad_alloc&) {
                scratch_.reset();
                fail(result, Status::limit_reached, error_at(Error::Kind::memory_limit, 0, "out of memory"));
            } catch (const vm::InvalidProgram& invalid) {
                fail(result, Status::rejected,
                     error_at(Error::Kind::grammar, 0,
                              std::string("the program is damaged: ") + invalid.reason));
            }
            if (scratch_ != nullptr || !was_warm)
                return result;
        }
    }

private:
    vm::Mode mode_for(Purpose purpose) const {
        if (thorough_)
            return vm::Mode::thorough;
        return options_.prefix || purpose == Purpose::diagnose ? vm::Mode::prefix : vm::Mode::whole;
    }

    const vm::Executable& executable(vm::Variant variant) {
        const vm::Executable*& cached = executables_[index_of(variant)];
        if (cached == nullptr)
            cached = &program_.images().get(variant);
        return *cached;
    }

    std::uint64_t max_steps() const {
        const std::uint64_t chosen = options_.limits.max_steps;
        return chosen != 0 ? chosen : base_steps + steps_per_byte * input_.size();
    }

    // A run that is far from linear is given up early, and done again with its loops memoised.
    std::uint64_t step_budget() const {
        return thorough_ ? max_steps()
                         : std::min(max_steps(), hasty_base_steps + hasty_steps_per_byte * input_.size());
    }

    std::uint64_t max_memory() const {
        const std::uint64_t chosen = options_.limits.max_memory;
        return chosen != 0 ? chosen : base_memory + memory_per_byte * input_.size();
    }

    Error error_at(Error::Kind kind, std::size_t offset, std::string message) const {
        return vm::Locator(input_).error(kind, offset, std::move(message));
    }

    bool check_input(Result& result) const {
        if (input_.size() > max_input_size)
            fail(result, Status::limit_reached,
                 error_at(Error::Kind::size_limit, 0,
                          "the input is longer than " + std::to_string(max_input_size) + " bytes"));
        else if (const std::size_t invalid = vm::find_invalid_utf8(input_); invalid != std::string_view::npos)
            fail(result, Status::rejected, vm::encoding_error(input_, invalid));
        return static_cast<bool>(result);
    }

    void report(vm::Limit limit, Result& result) {
        const std::size_t offset = scratch_ != nullptr ? scratch_->matcher.offset() : 0;
        const auto reached = [&](Error::Kind kind, const char* what, std::uint64_t amount, const char* unit) {
            fail(result, Status::limit_reached, error_at(kind, offset, what + std::to_string(amount) + unit));
        };
        switch (limit) {
        case vm::Limit::depth:
            return reached(Error::Kind::depth_limit, "the nesting is deeper than ", options_.limits.max_depth,
                           " rule calls");
        case vm::Limit::steps:
            return reached(Error::Kind::step_limit, "the parse takes more than ", max_steps(), " steps");
        case vm::Limit::memory:
            scratch_.reset();
            return reached(Error::Kind::memory_limit, "the parse needs more than ", max_memory(),
                           " bytes of memory");
        }
    }

    // Readies the reader of the code's marks, if it writes any.
    vm::TapeReader* begin_reader(const vm::Executable& code) {
        if (const auto* tree = std::get_if<vm::TreeCode>(&code.image.reader)) {
            scratch_->tree.begin(*tree, input_);
            return &scratch_->tree;
        }
        if (const auto* ast = std::get_if<vm::AstCode>(&code.image.reader)) {
            scratch_->ast.begin(*ast, input_, options_.positions);
            return &scratch_->ast;
        }
        return nullptr;
    }

    bool run(const vm::Executable& code) {
        scratch_->steps.grant(step_budget());
        scratch_->matcher.begin(code.image.match, input_, 0, options_.limits.max_depth, begin_reader(code));
        return code.threaded.run(scratch_->matcher);
    }

    // Tells whether the reader has been given a whole tape.
    bool match(Purpose purpose, Result& result) {
        vm::Matcher& matcher = scratch_->matcher;
        if (run(executable({purpose, mode_for(purpose)})) &&
            (options_.prefix || matcher.offset() == input_.size())) {
            result.length = matcher.offset();
            matcher.finish();
            return true;
        }
        if (options_.recover && input_.size() <= vm::PatchedText::longest_input)
            return recover(purpose, result);
        const vm::Executable& code = executable({Purpose::diagnose, mode_for(Purpose::diagnose)});
        const bool ended = run(code);
        const vm::Mismatch mismatch(code.image.match, matcher, ended);
        vm::Locator locator(input_);
        fail(result, Status::rejected,
             vm::syntax_error(locator, input_, mismatch.position, mismatch.expected));
        return false;
    }

    bool recover(Purpose purpose, Result& result) {
        const vm::MatchLimits limits{max_steps(), options_.limits.max_depth, options_.prefix};
        result.status = Status::rejected;
        result.errors = scratch_->recovery.find_errors(
            input_, executable({Purpose::diagnose, vm::Mode::repairing}), limits);
        if (result.errors.empty())
            throw vm::InvalidProgram{"its forms disagree on the input"};
        if (purpose == Purpose::recognize)
            return false;
        const vm::Executable& code = executable({purpose, vm::Mode::repairing});
        const std::optional<std::size_t> length = scratch_->recovery.match(code, *begin_reader(code), limits);
        result.length = length.value_or(0);
        return length.has_value();
    }

    Program program_;
    ParseOptions options_;
    std::array<const vm::Executable*, vm::variant_count> executables_{};
    std::unique_ptr<Scratch> scratch_;
    std::string_view input_;
    bool thorough_ = false;
};

Parser::Parser(Program program, const ParseOptions& options)
    : state_(std::make_unique<State>(std::move(program), options)) {}
Parser::Parser(Parser&&) noexcept = default;
Parser& Parser::operator=(Parser&&) noexcept = default;
Parser::~Parser() = default;

Result Parser::recognize(std::string_view input) {
    return state_->parse(input, &State::recognize);
}

TreeResult Parser::parse_tree(std::string_view input) {
    TreeResult result = state_->parse(input, &State::build_tree);
    result.text = state_->input();
    return result;
}

ValueResult Parser::parse_value(std::string_view input) {
    return state_->parse(input, &State::build_value);
}

} // namespace pegvm
