# A project on a machine that has pegvm, and not the development packages of its libraries.
cmake_minimum_required(VERSION 3.21)
project(shared_consumer LANGUAGES C)

foreach(package Boost ICU asmjit)
  set(CMAKE_DISABLE_FIND_PACKAGE_${package} ON)
endforeach()

find_package(pegvm QUIET COMPONENTS compiler)
if(pegvm_FOUND)
  message(FATAL_ERROR "pegvm::compiler was found without what it needs")
endif()
find_package(pegvm REQUIRED COMPONENTS shared vm_shared)
find_package(pegvm 0.1 REQUIRED)
find_package(pegvm 0.2 REQUIRED)

add_executable(plain ../plain.c)
target_link_libraries(plain PRIVATE pegvm::shared)
