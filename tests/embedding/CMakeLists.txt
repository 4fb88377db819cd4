find_package(Threads REQUIRED)

add_executable(threads_and_allocation threads_and_allocation.cpp)
pegvm_configure_target(threads_and_allocation)
target_link_libraries(threads_and_allocation PRIVATE pegvm_compiler Threads::Threads)
target_link_options(threads_and_allocation PRIVATE LINKER:--wrap=malloc,--wrap=realloc,--wrap=_Znwm,--wrap=_Znam)
target_compile_definitions(threads_and_allocation PRIVATE PEGVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME "eight threads share a program, and warm parsers allocate nothing" COMMAND threads_and_allocation)

add_executable(run_precompiled ${PROJECT_SOURCE_DIR}/examples/run_precompiled.cpp)
pegvm_configure_target(run_precompiled)
target_link_libraries(run_precompiled PRIVATE pegvm::vm)
add_test(NAME "the VM alone refuses bytecode of another version"
  COMMAND run_precompiled ${PROJECT_SOURCE_DIR}/tests/fixtures/bytecode-6.pegc)
set_tests_properties("the VM alone refuses bytecode of another version" PROPERTIES
  PASS_REGULAR_EXPRESSION "the file has bytecode version 6, and this VM runs version")

add_executable(http_pipeline ${PROJECT_SOURCE_DIR}/examples/http_pipeline.cpp)
pegvm_configure_target(http_pipeline)
target_link_libraries(http_pipeline PRIVATE pegvm::compiler)
add_test(NAME "the example reads pipelined requests from a socket"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/http_pipeline.sh $<TARGET_FILE:http_pipeline> ${PROJECT_SOURCE_DIR}/grammars/http.json)

add_executable(idle_streams idle_streams.cpp)
pegvm_configure_target(idle_streams)
target_link_libraries(idle_streams PRIVATE pegvm_compiler)
target_compile_definitions(idle_streams PRIVATE PEGVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME "an idle stream holds a few KB" COMMAND idle_streams)
# A sanitizer has an allocator of its own.
set_tests_properties("an idle stream holds a few KB" PROPERTIES LABELS needs_plain_build)

# The project's own flags turn some warnings off, and a user's may not.
file(GLOB public_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/pegvm/*)
list(TRANSFORM public_headers PREPEND -include)
add_test(NAME "the public headers compile under strict warnings"
  COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -Wall -Wextra -Wpedantic -Werror
    -I${PROJECT_SOURCE_DIR}/include ${public_headers} -xc++ /dev/null)

foreach(way absolute install package fetch)
  add_test(NAME "a consumer outside the checkout: ${way}"
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties("a consumer outside the checkout: ${way}" PROPERTIES
    LABELS needs_plain_build SKIP_RETURN_CODE 77 COST 100)
endforeach()
