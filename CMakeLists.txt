cmake_minimum_required(VERSION 3.21)
project(pegvm VERSION 0.1.0 DESCRIPTION "A parsing engine for grammars loaded at run time" LANGUAGES CXX)

include(GNUInstallDirs)
include(cmake/Targets.cmake)

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()
option(PEGVM_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)

add_subdirectory(vm)
add_subdirectory(compiler)

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
