# Tests that need only the VM, and so run on any processor that it is built for.
function(pegvm_add_portable_program name)
  add_executable(portable_${name} ${ARGN})
  pegvm_configure_target(portable_${name})
  target_link_libraries(portable_${name} PRIVATE pegvm_vm)
  # Under the emulator, the loader could mix the cross compiler's libraries with those of multiarch.
  target_link_options(portable_${name} PRIVATE $<$<BOOL:${CMAKE_CROSSCOMPILING}>:-static>)
endfunction()

pegvm_add_portable_program(kernels kernels.cpp)
add_test(NAME "the span and UTF-8 kernels agree with plain forms" COMMAND portable_kernels)

pegvm_add_portable_program(replay replay.cpp transcript.cpp ${PROJECT_SOURCE_DIR}/tools/workbench/corpus/expectation.cpp)
target_compile_options(portable_replay PRIVATE -O0)
if(PEGVM_RECORDING)
  add_test(NAME "the corpora give what they gave where they were precompiled" COMMAND portable_replay ${PEGVM_RECORDING})
else()
  set_target_properties(portable_replay PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(PEGVM_BUILD_COMMAND)
  pegvm_add_portable_program(record EXCLUDE_FROM_ALL record.cpp transcript.cpp)
  target_compile_options(portable_record PRIVATE -O0)
  target_link_libraries(portable_record PRIVATE pegvm_workbench)
  file(GLOB grammars CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/grammars/*.corpus *.corpus)
  list(TRANSFORM grammars REPLACE "\\.corpus$" "")
  add_custom_target(pegvm_recording COMMAND portable_record ${PROJECT_BINARY_DIR}/recording ${grammars})
endif()
