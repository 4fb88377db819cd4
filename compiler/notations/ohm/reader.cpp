// Puts together the grammars of a file and of its includes, and picks the one to run.
#include "compiler/notations/ohm/reader.hpp"

#include "compiler/notations/ohm/translate.hpp"

#include <deque>
#include <utility>

namespace pegvm::compiler::ohm {
namespace {

// Each level of inheritance can add to the depth of a rule's body.
constexpr std::size_t deepest_inheritance = 100;

class Namespace {
public:
    explicit Namespace(const FrontEndInput& input)
        : built_ins_(built_in_grammar(input.sources)), problems_(input.problems) {}

    // The grammars of one file are declared in order, but the files may be given in any order.
    void declare_all(std::vector<std::deque<GrammarDeclaration>> files) {
        for (bool progressed = true; std::exchange(progressed, false);) {
            for (std::deque<GrammarDeclaration>& file : files) {
                for (; !file.empty() && super_of(file.front()) != nullptr; file.pop_front()) {
                    declare(file.front());
                    progressed = true;
                }
            }
        }
        for (const std::deque<GrammarDeclaration>& file : files)
            if (!file.empty())
                problems_.error(file.front().super_location,
                                unknown(file.front().super_name,
                                        "; declare it earlier, or name its file with --include"));
    }

    const Grammar* find(const std::string& name) const {
        const auto found = grammars_.find(name);
        return found != grammars_.end() ? &found->second : nullptr;
    }

    std::string unknown(const std::string& name, const std::string& advice) const {
        std::vector<std::string_view> names;
        for (const auto& grammar : grammars_)
            names.push_back(grammar.first);
        const std::string near = suggestion(name, names);
        return "grammar " + quote(name) + " is not declared" + (near.empty() ? advice : near);
    }

private:
    const Grammar* super_of(const GrammarDeclaration& declaration) const {
        return declaration.super_name.empty() ? &built_ins_ : find(declaration.super_name);
    }

    void declare(const GrammarDeclaration& declaration) {
        const Grammar* super = super_of(declaration);
        std::size_t depth = 0;
        for (const Grammar* above = super; above != nullptr; above = above->super)
            ++depth;
        if (depth > deepest_inheritance) {
            problems_.error(declaration.location, "this grammar inherits through more than " +
                                                      std::to_string(deepest_inheritance) + " others");
            return;
        }
        Grammar grammar{declaration.name, declaration.location, super, {}, super->default_start};
        declare_rules(grammar, declaration, problems_);
        check(grammar, problems_);
        if (!grammars_.try_emplace(declaration.name, std::move(grammar)).second)
            problems_.error(declaration.location,
                            "duplicate declaration of grammar " + quote(declaration.name));
    }

    Grammar built_ins_;
    Problems& problems_;
    std::map<std::string, Grammar> grammars_;
};

Term read_start(const FrontEndInput& input, const Grammar& grammar) {
    Term start;
    if (!input.options.start.empty()) {
        const std::uint32_t file = input.sources.add("--start", input.options.start, "");
        start = parse_application(input.sources[file].text, file, input.problems);
    } else if (grammar.default_start.empty()) {
        input.problems.error(grammar.location, "grammar " + quote(grammar.name) +
                                                   " defines no rule to start at; name one with --start");
    } else {
        start = make_term(
            {Form::application, grammar.find(grammar.default_start)->location, grammar.default_start});
    }
    if (start)
        check_start(grammar, start, input.problems);
    return start;
}

} // namespace

ir::Grammar read_grammar(const FrontEndInput& input) {
    Problems& problems = input.problems;
    std::vector<std::deque<GrammarDeclaration>> files;
    const auto parse = [&](std::uint32_t file) {
        if (const auto declarations = parse_grammars(input.sources[file].text, file, problems))
            files.emplace_back(declarations->begin(), declarations->end());
    };
    for (const SourceFile& include : input.options.includes)
        parse(input.sources.add(include.name, include.bytes, input.options.encoding));
    parse(input.file);
    if (problems.errors.empty() && files.back().empty())
        problems.error({input.file, 0}, "the file declares no grammar");
    if (!problems.errors.empty())
        return {};

    const std::string name = input.options.grammar.empty() ? files.back().back().name : input.options.grammar;
    Namespace grammars(input);
    grammars.declare_all(std::move(files));
    if (!problems.errors.empty())
        return {};
    const Grammar* grammar = grammars.find(name);
    if (grammar == nullptr) {
        problems.error({input.file, 0}, grammars.unknown(name, ""));
        return {};
    }
    const Term start = read_start(input, *grammar);
    std::vector<std::string_view> types = grammar->rule_names();
    types.insert(types.end(), {"Text", "List"});
    if (!problems.errors.empty())
        return {};
    ir::Grammar translated = translate(*grammar, start, input.overlay, problems);
    input.overlay.check_names(types, problems);
    return translated;
}

} // namespace pegvm::compiler::ohm
