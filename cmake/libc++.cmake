# Lets a build with libc++ use a Boost and a fmt that were compiled for libstdc++, by taking only their headers. Name
# this file in CMAKE_PROJECT_pegvm_INCLUDE.
find_package(Boost 1.81 CONFIG REQUIRED)
file(CONFIGURE OUTPUT boost_json.cpp CONTENT "#include <boost/json/src.hpp>\n")
add_library(pegvm_boost_json STATIC ${PROJECT_BINARY_DIR}/boost_json.cpp)
target_link_libraries(pegvm_boost_json PUBLIC Boost::headers)
set_target_properties(pegvm_boost_json PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_STANDARD 20)

# Boost's own files leave a target of this name as it is.
add_library(Boost::json INTERFACE IMPORTED GLOBAL)
target_link_libraries(Boost::json INTERFACE pegvm_boost_json)

add_compile_definitions(FMT_HEADER_ONLY)
