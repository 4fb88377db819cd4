#include "bench/contenders/pegvm.hpp"
#include "bench/contenders/resident.hpp"
#include "bench/python/python.hpp"

#include <pegvm/pegvm.hpp>

namespace pegvm::bench {
namespace {

// From much prose to dense code.
std::vector<Input> standard_modules() {
    const std::string library = "/usr/lib/python3.11/";
    return read_inputs(
        {library + "typing.py", library + "argparse.py", library + "tarfile.py", library + "ast.py"});
}

} // namespace

void run_python(const Settings& settings) {
    const std::string grammar = PEGVM_SOURCE_DIR "/grammars/python.json";
    const Program program = compile_file(grammar);
    run_workload({.name = "Python",
                  .grammar = grammar,
                  .generate = standard_modules,
                  .enlarge = ten_times_over,
                  .spoil = [](const std::string& text) { return text + "\n)"; },
                  .contenders =
                      {
                          pegvm_recognising("interpreter recognise", grammar, interpreted),
                          pegvm_recognising("native recognise", grammar, native),
                          pegvm_walking_tree("native tree", program, native),
                          pegvm_walking_tree("native lossless tree", program,
                                             {.trivia = true, .engine = Engine::native}),
                          resident_contender("ast.parse", "/usr/bin/python3",
                                             PEGVM_SOURCE_DIR "/bench/python/ast_parse.py"),
                      },
                  .comparisons =
                      {
                          {"interpreter recognise", "ast.parse"},
                          {"native recognise", "ast.parse", 15},
                          {"native tree", "ast.parse", 5},
                          {"native lossless tree", "ast.parse", 5},
                      }},
                 settings);
}

} // namespace pegvm::bench
