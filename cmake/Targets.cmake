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

# Defines the static library pegvm_NAME from every source below the current folder. Its objects also make up the
# shared libraries.
function(pegvm_add_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(pegvm_${name} STATIC ${sources})
  pegvm_configure_library(pegvm_${name})
  set_target_properties(pegvm_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(pegvm_${name} PRIVATE -fno-semantic-interposition)
endfunction()
