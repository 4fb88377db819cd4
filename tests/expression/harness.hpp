#pragma once

#include "compiler/expression/actions.hpp"
#include "compiler/expression/expression.hpp"
#include "pegvm/json.hpp"
#include "vm/ast/machine.hpp"

#include <deque>

namespace pegvm::test {

// Stands in for the matcher: a test writes the tape by hand, and this runs it on the AST machine.
class TapeScript {
public:
    using Layout = compiler::Layout;

    // A type in the rule of the same name. Without an expression it makes canonical nodes.
    compiler::NodeType& type(const std::string& name, std::string_view ast = "") {
        compiler::NodeType& made = types_.emplace_back(compiler::NodeType{.name = name, .rule = name});
        if (!ast.empty())
            if (const auto source = compiler::read_json(ast, 0, problems))
                made.ast = compiler::read_expression(*source, {}, problems);
        return made;
    }

    void mark(std::uint32_t tag, std::uint32_t position) { tape.push_back({tag, position}); }
    void open(std::uint32_t position) { mark(actions.open(), position); }
    void close(const compiler::NodeType& closed, std::uint32_t position,
               const Layout& layout = {Layout::Opening::frame}) {
        if (const auto tag = actions.close(closed, layout))
            mark(*tag, position);
    }
    void leaf(compiler::NodeType& closed, std::uint32_t start, std::uint32_t end) {
        closed.terminal = true;
        close(closed, start, {Layout::Opening::leaf});
        mark(tape.back().tag, end);
    }

    // The value, or nothing after a failure. It can be run again, but takes no more marks.
    std::optional<Value> evaluate(std::string_view input, Positions positions = Positions::bytes) {
        if (tape.empty() || tape.back().tag != vm::stop_tag) {
            mark(vm::stop_tag, 0);
            code = actions.finish();
            code.needs_placing = needs_placing;
            vm::verify(code);
        }
        machine.begin(code, input, positions).read(tape.data(), stored.data());
        return machine.finish();
    }

    // The value as JSON, or else the first load error or the failure, after a "!".
    std::string run(std::string_view input, Positions positions = Positions::bytes) {
        if (!problems.errors.empty())
            return "!" + problems.errors.front().message;
        const std::optional<Value> value = evaluate(input, positions);
        return value ? to_json(*value) : "!" + machine.failure().message;
    }

    compiler::Problems problems;
    compiler::ActionBuilder actions;
    std::vector<vm::Mark> tape;
    std::vector<vm::Mark> stored;
    bool needs_placing = false;
    vm::AstCode code;
    vm::MemoryBudget memory;
    vm::StepBudget steps;
    vm::AstMachine machine{memory, steps};

private:
    std::deque<compiler::NodeType> types_;
};

// What `run` gives for a terminal of type T that matches all of the input.
inline std::string run_on_leaf(std::string_view ast, std::string_view input = "") {
    TapeScript script;
    script.leaf(script.type("T", ast), 0, static_cast<std::uint32_t>(input.size()));
    return script.run(input);
}

} // namespace pegvm::test
