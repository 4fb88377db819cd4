# Debian's Python, unless another is named. The first on the path may lack Debian's packages.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_path(PEGVM_PYBIND11_INCLUDE_DIR pybind11/pybind11.h REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/pegvm)
file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
Python3_add_library(pegvm_python MODULE WITH_SOABI ${sources})
pegvm_configure_target(pegvm_python)
pegvm_batch_sources(pegvm_python)
target_include_directories(pegvm_python SYSTEM PRIVATE ${PEGVM_PYBIND11_INCLUDE_DIR})
target_compile_definitions(pegvm_python PRIVATE PEGVM_VERSION="${PROJECT_VERSION}")
target_link_libraries(pegvm_python PRIVATE pegvm_compiler pegvm_scan)
pegvm_link_as_shared(pegvm_python ${CMAKE_CURRENT_SOURCE_DIR}/binding/exports.map)
set_target_properties(pegvm_python PROPERTIES OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden)

# Links make this folder of the build a whole package, for the tests and the benchmarks.
file(GLOB modules CONFIGURE_DEPENDS pegvm/*.py pegvm/*.pyi pegvm/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(path ${modules} ${PROJECT_SOURCE_DIR}/grammars)
  cmake_path(GET path FILENAME name)
  file(CREATE_LINK ${path} ${package}/${name} SYMBOLIC)
endforeach()

# What setup.py adds to the Python files.
set(part DESTINATION pegvm COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS pegvm_python LIBRARY ${part})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/grammars ${part} REGEX "/(samples|schema)$|\\.corpus$" EXCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/copyright ${part})

if(PROJECT_IS_TOP_LEVEL)
  # pip keeps pybind11's licence beside the package that has its headers. Debian keeps it with the other notices.
  set(metadata ${PEGVM_PYBIND11_INCLUDE_DIR}/../../pybind11-*.dist-info)
  file(GLOB licence ${metadata}/LICENSE ${metadata}/licenses/LICENSE)
  pegvm_add_notice(pybind11 pybind11-dev FILES ${licence})
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/copyright "${notices}")
endif()

if(BUILD_TESTING AND PEGVM_BUILD_COMMAND)
  file(GLOB tests CONFIGURE_DEPENDS tests/test_*.py)
  foreach(test ${tests})
    cmake_path(GET test STEM name)
    add_test(NAME "python: ${name}"
      COMMAND Python3::Interpreter -X dev -m pytest --quiet -p no:cacheprovider ${test})
    set_tests_properties("python: ${name}" PROPERTIES
      ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};PEGVM_BUILD_DIR=${PROJECT_BINARY_DIR}")
  endforeach()
endif()
