pegvm_add_library(vm scan/*.cpp native/x86/shared_stderr.cpp)
pegvm_precompile_headers(pegvm_vm <charconv> <cmath>)
# Where there is a fused multiply-add, as on ARM, GCC would use it, and numbers would round differently.
target_compile_options(pegvm_vm PRIVATE -ffp-contract=off)

# GCC would merge the handlers' indirect jumps into one, which the processor predicts badly, and would move
# the loops' registers through vector registers.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set_source_files_properties(ast/interpreter.cpp interpreter/interpreter.cpp tree/builder.cpp PROPERTIES
    COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping;-fno-tree-slp-vectorize" SKIP_PRECOMPILE_HEADERS ON)
endif()

option(PEGVM_USE_ASMJIT "Translate bytecode to x86-64 code, if AsmJit is installed" ON)
if(PEGVM_USE_ASMJIT AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND UNIX)
  find_package(asmjit CONFIG QUIET)
endif()
if(PEGVM_USE_ASMJIT AND asmjit_FOUND)
  set(PEGVM_HAS_ASMJIT ON PARENT_SCOPE)
  target_compile_definitions(pegvm_vm PRIVATE PEGVM_HAS_ASMJIT)
  target_link_libraries(pegvm_vm PRIVATE asmjit::asmjit)
else()
  set(PEGVM_HAS_ASMJIT OFF PARENT_SCOPE)
  file(GLOB x86_sources native/x86/*.cpp)
  set_source_files_properties(${x86_sources} PROPERTIES HEADER_FILE_ONLY ON)
endif()
