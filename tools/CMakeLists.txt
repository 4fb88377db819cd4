find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)

# CLI11 takes longer to optimise than all the rest of the command, and runs once.
add_library(pegvm_command_line STATIC cli/command_line.cpp)
pegvm_configure_target(pegvm_command_line)
target_compile_options(pegvm_command_line PRIVATE -O0)
target_compile_definitions(pegvm_command_line PUBLIC PEGVM_VERSION="${PROJECT_VERSION}")
target_link_libraries(pegvm_command_line PRIVATE pegvm_compiler CLI11::CLI11)

file(GLOB sources CONFIGURE_DEPENDS *.cpp cli/*.cpp commands/*.cpp)
list(FILTER sources EXCLUDE REGEX "/command_line\\.cpp$")
# The linker keeps the first copy of each inline function, so the optimised objects go before the other libraries.
pegvm_objects_of(optimised pegvm_vm pegvm_compiler)
add_executable(pegvm ${sources} ${optimised})
pegvm_configure_target(pegvm)
pegvm_batch_sources(pegvm)
# The sanitizers make this slow to optimise, and tests spend their time in the libraries.
target_compile_options(pegvm PRIVATE $<$<CONFIG:Debug>:-O0>)
target_link_libraries(pegvm PRIVATE pegvm_workbench pegvm_command_line pegvm_scan Threads::Threads fmt::fmt ICU::uc)
set_target_properties(pegvm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Where the command finds the shipped grammars. A link keeps the checkout's path out of it.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/grammars ${PROJECT_BINARY_DIR}/pegvm-grammars SYMBOLIC)
set(installed_grammars ${CMAKE_INSTALL_FULL_DATADIR}/pegvm/grammars)
file(RELATIVE_PATH grammars_from_command ${CMAKE_INSTALL_FULL_BINDIR} ${installed_grammars})
target_compile_definitions(pegvm PRIVATE PEGVM_GRAMMARS_OF_BUILD="pegvm-grammars"
  PEGVM_GRAMMARS_FROM_COMMAND="${grammars_from_command}" PEGVM_GRAMMARS_INSTALLED="${installed_grammars}")

include(manual.cmake)
