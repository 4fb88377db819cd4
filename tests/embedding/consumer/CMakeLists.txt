# A project of a user's, built outside the checkout by consume.sh.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(PEGVM_GIT_URL)
  include(FetchContent)
  set(PEGVM_BUILD_COMPILER OFF)
  FetchContent_Declare(pegvm GIT_REPOSITORY ${PEGVM_GIT_URL} GIT_TAG ${PEGVM_GIT_TAG})
  FetchContent_MakeAvailable(pegvm)
else()
  # A request for the first release accepts the later ones.
  find_package(pegvm 0.1 REQUIRED)
  foreach(library compiler shared)
    add_executable(readme_${library} readme_example.cpp)
    target_link_libraries(readme_${library} PRIVATE pegvm::${library})
  endforeach()
endif()

add_executable(run_precompiled run_precompiled.cpp)
target_link_libraries(run_precompiled PRIVATE pegvm::vm)
