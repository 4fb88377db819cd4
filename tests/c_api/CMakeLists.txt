enable_language(C)

# The manual's example is the first block of C on its page.
set(page ${PROJECT_SOURCE_DIR}/docs/embedding/c.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
string(REGEX MATCH "```c\n([^`]*)```" example "${text}")
file(GENERATE OUTPUT example.c CONTENT "${CMAKE_MATCH_1}")

foreach(source errors.c memory.c nodes.c options.c streams.c values.c ${CMAKE_CURRENT_BINARY_DIR}/example.c)
  cmake_path(GET source STEM name)
  add_executable(c_api_${name} ${source})
  # Linked as C++, so that a sanitized library finds its runtime.
  set_target_properties(c_api_${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF LINKER_LANGUAGE CXX)
  target_compile_options(c_api_${name} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${PEGVM_WARNINGS_AS_ERRORS}>:-Werror>)
  # Bindings load the shared library, but only in a static one can allocation be made to fail.
  target_link_libraries(c_api_${name} PRIVATE $<IF:$<STREQUAL:${name},memory>,pegvm_compiler,pegvm::shared>)
  add_test(NAME "the C API: ${name}" COMMAND c_api_${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

target_compile_options(c_api_memory PRIVATE -fexceptions)
target_link_options(c_api_memory PRIVATE LINKER:--wrap=_Znwm)
set_tests_properties("the C API: example" PROPERTIES PASS_REGULAR_EXPRESSION "^\"primes\"\n2\n3\n$")
