find_package(benchmark REQUIRED)
find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS json)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(pegtl REQUIRED)
# tools/dev installs here the peers that Debian lacks, or has in older versions.
set(conda_peers ${PROJECT_SOURCE_DIR}/build/peers)
file(GLOB conda_packages ${conda_peers}/lib/python3.??/site-packages)
unset(simdjson_DIR CACHE)
find_package(simdjson REQUIRED HINTS ${conda_peers})
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lua REQUIRED IMPORTED_TARGET lua5.4)
pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)

# tree-sitter's C runtime and parsers come from the npm packages in peers/.
enable_language(C)
set(peers ${CMAKE_CURRENT_SOURCE_DIR}/peers/node_modules)
set(runtime ${peers}/tree-sitter/vendor/tree-sitter/lib)
file(GLOB parsers ${peers}/tree-sitter-*/src/*.c ${peers}/@tree-sitter-grammars/*/src/*.c)
add_library(tree_sitter STATIC EXCLUDE_FROM_ALL ${runtime}/src/lib.c ${parsers})
target_include_directories(tree_sitter SYSTEM PUBLIC ${runtime}/include PRIVATE ${runtime}/src)

# Debian's node-llhttp has only sources.
find_path(llhttp_sources llhttp.c PATHS /usr/share/llhttp REQUIRED)
find_path(llhttp_headers llhttp.h PATHS /usr/share/include/llhttp REQUIRED)
add_library(llhttp STATIC EXCLUDE_FROM_ALL ${llhttp_sources}/llhttp.c ${llhttp_sources}/api.c ${llhttp_sources}/http.c)
target_include_directories(llhttp SYSTEM PUBLIC ${llhttp_headers})
# Its vector code is used only where the compiler may assume SSE 4.2.
target_compile_options(llhttp PRIVATE -O3 -march=native)

file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp ${PROJECT_SOURCE_DIR}/tests/corpus/*.cpp)
list(FILTER sources EXCLUDE REGEX /bench/programs/)
add_executable(boost_reprint EXCLUDE_FROM_ALL programs/boost_reprint.cpp)
pegvm_configure_target(boost_reprint)
target_link_libraries(boost_reprint PRIVATE Boost::json)

add_executable(vm_only EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/run_precompiled.cpp)
pegvm_configure_target(vm_only)
target_link_libraries(vm_only PRIVATE pegvm_vm)
target_link_options(vm_only PRIVATE -s)

# The crates are Debian's. Cargo writes its lock file beside the manifest, so it builds a copy.
set(pest ${CMAKE_CURRENT_BINARY_DIR}/pest)
set(pest_peer ${pest}/peer/target/release/pest_peer)
add_custom_command(OUTPUT ${pest_peer}
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/pest ${pest}
  COMMAND ${PROJECT_SOURCE_DIR}/tools/cargo_offline.sh build --quiet --release --manifest-path ${pest}/peer/Cargo.toml
  DEPENDS pest/json.pest pest/toml.pest pest/peer/Cargo.toml pest/peer/src/main.rs)
add_custom_target(pest_peer DEPENDS ${pest_peer})

add_executable(pegvm_bench EXCLUDE_FROM_ALL ${sources})
pegvm_configure_target(pegvm_bench)
pegvm_batch_sources(pegvm_bench)
add_dependencies(pegvm_bench pegvm boost_reprint pest_peer vm_only pegvm_python pegvm_test_views)
target_include_directories(pegvm_bench PRIVATE ${PROJECT_BINARY_DIR}/tests/views)
target_link_libraries(pegvm_bench PRIVATE
  pegvm_compiler pegvm_scan benchmark::benchmark Boost::json CLI11::CLI11 fmt::fmt llhttp PkgConfig::pcre2
  PkgConfig::lua simdjson::simdjson taocpp::pegtl tomlplusplus::tomlplusplus tree_sitter)
target_compile_definitions(pegvm_bench PRIVATE
  PEGVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PEGVM_COMMAND="$<TARGET_FILE:pegvm>" PEGVM_PEST_PEER="${pest_peer}"
  PEGVM_BOOST_REPRINT="$<TARGET_FILE:boost_reprint>" PEGVM_VM_ONLY="$<TARGET_FILE:vm_only>"
  PEGVM_PYTHON="${Python3_EXECUTABLE}" PEGVM_PYTHON_PATH="${PROJECT_BINARY_DIR}/python"
  PEGVM_CONDA_PEERS="${conda_peers}"
  PEGVM_CONDA_PACKAGES="${conda_packages}")
# The peers that live in headers are compiled here, and deserve the compiler's best.
target_compile_options(pegvm_bench PRIVATE -O3)
