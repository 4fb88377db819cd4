pegvm_add_library(vm)

# GCC would merge the handlers' indirect jumps into one, which the processor predicts badly, and would move
# the interpreter's registers through vector registers.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set_source_files_properties(interpreter/interpreter.cpp PROPERTIES
    COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping;-fno-tree-slp-vectorize")
endif()
