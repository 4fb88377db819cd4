find_package(benchmark REQUIRED)
find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS json)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(pegtl REQUIRED)
find_package(simdjson REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lua REQUIRED IMPORTED_TARGET lua5.4)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/tests/corpus/*.cpp)
add_executable(pegvm_bench EXCLUDE_FROM_ALL ${sources})
pegvm_configure_target(pegvm_bench)
add_dependencies(pegvm_bench pegvm)
target_link_libraries(pegvm_bench PRIVATE
  pegvm::compiler benchmark::benchmark Boost::json CLI11::CLI11 fmt::fmt PkgConfig::lua simdjson::simdjson taocpp::pegtl)
target_compile_definitions(pegvm_bench PRIVATE
  PEGVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PEGVM_COMMAND="$<TARGET_FILE:pegvm>")
# The peers that live in headers are compiled here, and deserve the compiler's best.
target_compile_options(pegvm_bench PRIVATE -O3)
