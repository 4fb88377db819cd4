find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS json)
find_package(ICU REQUIRED COMPONENTS uc data)

pegvm_add_library(compiler)
pegvm_precompile_headers(pegvm_compiler <charconv> <filesystem> <unordered_map> ir/grammar.hpp ../vm/program/image.hpp)
target_link_libraries(pegvm_compiler PUBLIC pegvm_vm PRIVATE Boost::json ICU::uc ICU::data)
# `load_program` has only a weak reference to this, which would not take it out of the archive.
target_link_options(pegvm_compiler INTERFACE LINKER:--undefined=pegvm_recompile)
