# Compiles and runs the README's C++ example.
set(readme ${PROJECT_SOURCE_DIR}/README.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${readme})
file(READ ${readme} text)
string(REGEX MATCH "```cpp\n([^`]*)```" example "${text}")
file(GENERATE OUTPUT readme_example.cpp CONTENT "${CMAKE_MATCH_1}")

add_executable(readme_example ${CMAKE_CURRENT_BINARY_DIR}/readme_example.cpp)
target_link_libraries(readme_example PRIVATE pegvm::compiler)
add_test(NAME "the README's example prints its value" COMMAND readme_example WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties("the README's example prints its value" PROPERTIES PASS_REGULAR_EXPRESSION "^5\n$")
