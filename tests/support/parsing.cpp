#include "tests/support/parsing.hpp"

#include "tests/support/catch.hpp"

namespace pegvm::test {

Program compile_rules(const std::string& rules, const std::string& more_keys) {
    return compile(R"({"start": "S", "cst": {)" + rules + "}," + more_keys + "}");
}

std::string source_path(const std::string& relative) {
    return PEGVM_SOURCE_DIR "/" + relative;
}

std::string repeated(std::string_view text, std::size_t count) {
    std::string all;
    while (count-- > 0)
        all += text;
    return all;
}

std::string tree_json(Node root, Positions positions) {
    std::string json;
    write_json(
        root, [&](std::string_view piece) { json += piece; }, false, positions);
    return json;
}

std::string outline(Node root) {
    std::string text;
    write_outline(root, [&](std::string_view piece) { text += piece; });
    return text;
}

void check_lossless(Node root, std::string_view text) {
    REQUIRE(root.raw() == text);
    Cursor cursor(root);
    do {
        const Node node = cursor.node();
        std::size_t position = node.pos();
        for (const Node child : node.children()) {
            if (child.pos() != position || child.parent() != node)
                FAIL("a child is out of place in\n" << outline(node));
            position = child.end();
        }
        if (!node.is_terminal() && position != node.end())
            FAIL("the children do not reach the end of\n" << outline(node));
    } while (cursor.goto_next());
}

std::string parse(const Program& program, std::string_view input, ParseOptions options) {
    options.positions = Positions::none;
    const auto on = [&](Engine engine) {
        options.engine = engine;
        Parser parser(program, options);
        const ValueResult result = parser.parse_value(input);
        return result ? to_json(result.value)
                      : std::to_string(result.errors[0].offset) + ": " + result.errors[0].message;
    };
    std::string interpreted = on(Engine::interpreter);
    if (const std::string native = on(Engine::native); native != interpreted)
        FAIL("the engines differ:\n" << interpreted << "\n" << native);
    return interpreted;
}

Engine each_engine() {
    return GENERATE(Engine::interpreter, Engine::native);
}

std::string errors_of(std::string_view grammar, const CompileOptions& options) {
    try {
        compile(grammar, options);
    } catch (const GrammarError& error) {
        return error.what();
    }
    return "";
}

} // namespace pegvm::test
