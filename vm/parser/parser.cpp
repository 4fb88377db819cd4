#include <pegvm/parser.hpp>

#include "vm/ast/machine.hpp"
#include "vm/errors/messages.hpp"
#include "vm/match/matcher.hpp"
#include "vm/program/image.hpp"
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
};

void fail(Result& result, Status status, Error error) {
    result = {status, 0, {}};
    result.errors.push_back(std::move(error));
}

} // namespace

class Parser::State {
public:
    State(Program program, const ParseOptions& options) : program_(std::move(program)), options_(options) {}

    void recognize(Result& result) { match(executable(Purpose::recognize), nullptr, result); }

    void build_tree(TreeResult& result) {
        const vm::Executable& code = executable(options_.trivia ? Purpose::tree_with_trivia : Purpose::tree);
        scratch_->tree.begin(std::get<vm::TreeCode>(code.image.reader), input_);
        if (match(code, &scratch_->tree, result))
            result.root = scratch_->tree.finish(static_cast<std::uint32_t>(result.length));
    }

    void build_value(ValueResult& result) {
        const vm::Executable& code = executable(Purpose::value);
        vm::AstMachine& machine = scratch_->ast;
        machine.begin(std::get<vm::AstCode>(code.image.reader), input_, options_.positions);
        if (!match(code, &machine, result))
            return;
        if (const std::optional<Value> value = machine.finish()) {
            result.value = *value;
            return;
        }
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
    const vm::Executable& executable(Purpose purpose) {
        const bool prefix = options_.prefix || purpose == Purpose::diagnose;
        const vm::Variant variant{purpose, thorough_ ? vm::Mode::thorough
                                           : prefix  ? vm::Mode::prefix
                                                     : vm::Mode::whole};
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

    bool run(const vm::Executable& code, vm::TapeReader* reader) {
        scratch_->steps = {static_cast<std::int64_t>(std::min<std::uint64_t>(step_budget(), INT64_MAX / 4))};
        scratch_->matcher.begin(code.image.match, input_, 0, options_.limits.max_depth, reader);
        return code.threaded.run(scratch_->matcher);
    }

    bool match(const vm::Executable& code, vm::TapeReader* reader, Result& result) {
        vm::Matcher& matcher = scratch_->matcher;
        if (!run(code, reader) || (!options_.prefix && matcher.offset() != input_.size())) {
            fail(result, Status::rejected, diagnose());
            return false;
        }
        result.length = matcher.offset();
        matcher.finish();
        return true;
    }

    Error diagnose() {
        static const vm::Expectation end_of_input{{"end of input"}};
        const vm::Executable& code = executable(Purpose::diagnose);
        const vm::Matcher& matcher = scratch_->matcher;
        const bool matched_a_prefix = run(code, nullptr);
        const std::size_t offset = std::max(matcher.farthest(), matched_a_prefix ? matcher.offset() : 0);
        std::vector<const vm::Expectation*> misses;
        if (matcher.farthest() == offset)
            for (const std::uint32_t miss : matcher.misses())
                misses.push_back(&code.image.match.expectations[miss]);
        if (matched_a_prefix && matcher.offset() == offset)
            misses.push_back(&end_of_input);
        vm::Locator locator(input_);
        return vm::syntax_error(locator, input_, offset, misses);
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
    return state_->parse(input, &State::build_tree);
}

ValueResult Parser::parse_value(std::string_view input) {
    return state_->parse(input, &State::build_value);
}

} // namespace pegvm
