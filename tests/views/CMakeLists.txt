# The tests compile views that the command has just written.
set(headers)
foreach(grammar shapes.json flat.ohm bare.parsuna tagged.pest ../../grammars/lua.json)
  cmake_path(GET grammar STEM name)
  add_custom_command(OUTPUT ${name}_views.hpp
    COMMAND pegvm types ${CMAKE_CURRENT_SOURCE_DIR}/${grammar} --namespace ${name} > ${name}_views.hpp
    DEPENDS pegvm ${grammar})
  list(APPEND headers ${CMAKE_CURRENT_BINARY_DIR}/${name}_views.hpp)
endforeach()
add_custom_command(OUTPUT shaped_views.hpp
  COMMAND pegvm types ${PROJECT_SOURCE_DIR}/grammars/lua.json --namespace shaped
          --keep Local,Variable,Binary,Name,Number --collapse > shaped_views.hpp
  DEPENDS pegvm ../../grammars/lua.json)
list(APPEND headers ${CMAKE_CURRENT_BINARY_DIR}/shaped_views.hpp)
# The benchmarks read these too.
add_custom_command(OUTPUT log_views.hpp
  COMMAND pegvm types ${PROJECT_SOURCE_DIR}/bench/messages/log.pest --namespace log_views > log_views.hpp
  DEPENDS pegvm ../../bench/messages/log.pest)
list(APPEND headers ${CMAKE_CURRENT_BINARY_DIR}/log_views.hpp)
add_custom_target(pegvm_test_views DEPENDS ${headers})
add_dependencies(pegvm_tests pegvm_test_views)
target_include_directories(pegvm_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
