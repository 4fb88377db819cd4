# Gives TARGET the project's language level, warnings and internal include path.
function(pegvm_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast -Wnon-virtual-dtor
    # Designated initialisers leave out defaulted members on purpose.
    -Wno-missing-field-initializers
    # GCC 12 reports overlaps in std::string concatenation that cannot happen (GCC bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    $<$<BOOL:${PEGVM_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

function(pegvm_configure_library target)
  pegvm_configure_target(${target})
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()

# Compiles TARGET's sources a folder at a time. The standard headers and their templates cost more than most files do
# themselves, and a folder is small enough that an edit still rebuilds in seconds.
function(pegvm_batch_sources target)
  if(NOT PEGVM_BATCH_SOURCES)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME batch)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${batch})
  endforeach()
endfunction()

# Parses the common standard headers, and any others that are named, once for all of TARGET.
function(pegvm_precompile_headers target)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <deque> <functional> <map> <memory> <mutex> <optional>
    <set> <span> <string> <variant> <vector> ${ARGN})
endfunction()

# Sets RESULT to the object files of the remaining targets, among which CMake would list their precompiled headers.
function(pegvm_objects_of result)
  list(TRANSFORM ARGN REPLACE "(.+)" "$<FILTER:$<TARGET_OBJECTS:\\1>,EXCLUDE,cmake_pch>" OUTPUT_VARIABLE objects)
  set(${result} ${objects} PARENT_SCOPE)
endfunction()

# Defines the static library pegvm_NAME from the sources below the current folder, without those that match the
# patterns after the name. Its objects also make up the shared libraries.
function(pegvm_add_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  foreach(pattern ${ARGN})
    file(GLOB_RECURSE others ${pattern})
    list(REMOVE_ITEM sources ${others})
  endforeach()
  add_library(pegvm_${name} STATIC ${sources})
  pegvm_configure_library(pegvm_${name})
  pegvm_batch_sources(pegvm_${name})
  set_target_properties(pegvm_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(pegvm_${name} PRIVATE -fno-semantic-interposition)
endfunction()

# Lets TARGET, a shared library or a module, hold the VM, and export only what the version script EXPORTS names.
function(pegvm_link_as_shared target exports)
  target_link_options(${target} PRIVATE LINKER:--version-script=${exports} LINKER:--gc-sections LINKER:--as-needed)
  set_target_properties(${target} PROPERTIES LINK_DEPENDS ${exports})
  if(PEGVM_HAS_ASMJIT)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/vm/native/x86/shared_stderr.cpp)
    target_link_options(${target} PRIVATE LINKER:--wrap=stderr)
  endif()
endfunction()
