# What the command does with a grammar besides running it. It is not installed.
find_package(fmt REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(pegvm_workbench STATIC ${sources})
pegvm_configure_target(pegvm_workbench)
target_link_libraries(pegvm_workbench PUBLIC pegvm_compiler PRIVATE fmt::fmt)
