# What the command does with a grammar besides running it. It is not installed.
find_package(fmt REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(pegvm_workbench STATIC ${sources})
pegvm_configure_target(pegvm_workbench)
pegvm_batch_sources(pegvm_workbench)
pegvm_precompile_headers(pegvm_workbench <fmt/format.h> support/written.hpp)
# No parse runs this code, so a quicker build is worth more.
target_compile_options(pegvm_workbench PRIVATE $<IF:$<CONFIG:Debug>,-O0,-Og>)
target_link_libraries(pegvm_workbench PUBLIC pegvm_compiler PRIVATE fmt::fmt)
