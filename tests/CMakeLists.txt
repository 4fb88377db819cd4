find_package(Catch2 REQUIRED)
find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS json)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp corpus/*.cpp)
add_executable(pegvm_tests ${sources})
pegvm_configure_target(pegvm_tests)
pegvm_batch_sources(pegvm_tests)
target_link_libraries(pegvm_tests PRIVATE pegvm_workbench pegvm_compiler pegvm_scan Boost::json)
target_compile_definitions(pegvm_tests PRIVATE
  PEGVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PEGVM_EXPECTS_NATIVE_CODE=$<IF:$<BOOL:${PEGVM_HAS_ASMJIT}>,true,false>
  PEGVM_EXPECTS_HYPERSCAN=$<IF:$<BOOL:${PEGVM_HAS_HYPERSCAN}>,true,false>)
# The tests spend their time in the libraries, and Catch2's macros are slow to optimise.
target_compile_options(pegvm_tests PRIVATE -O0)
pegvm_precompile_headers(pegvm_tests support/catch.hpp <boost/json/value.hpp> <random> <pegvm/pegvm.hpp>)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(pegvm_tests PRIVATE Catch2::Catch2WithMain)
else()
  target_link_libraries(pegvm_tests PRIVATE Catch2::Catch2)
endif()

add_dependencies(pegvm_tests pegvm)
target_compile_definitions(pegvm_tests PRIVATE PEGVM_BINARY_DIR="${PROJECT_BINARY_DIR}")

include(Catch)
catch_discover_tests(pegvm_tests)

# Debian's Python, and not the first on the path, whose version and library may be any.
find_program(PEGVM_SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME "The Python grammar has the verdicts of ast.parse"
  COMMAND ${PEGVM_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/grammars/python_verdicts.py $<TARGET_FILE:pegvm>)
set_tests_properties("The Python grammar has the verdicts of ast.parse" PROPERTIES SKIP_RETURN_CODE 77)
add_test(NAME "No message of a shipped grammar shows its insides"
  COMMAND ${PEGVM_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/grammars/plain_messages.py $<TARGET_FILE:pegvm>)

add_subdirectory(c_api)
add_subdirectory(embedding)
add_subdirectory(portable)
add_subdirectory(shared)
add_subdirectory(views)
include(readme.cmake)
