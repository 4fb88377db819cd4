# Extra tests on cases and public data that are not part of the project.
set(PEGVM_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "A folder with cases/ and data/ for extra tests")
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Runs Python with the remaining arguments, or reports a skipped test if the path NEEDED is absent by then.
function(pegvm_add_shared_test name needed)
  add_test(NAME "shared: ${name}"
    COMMAND sh -c [[test -e "$0" && exec "$@" || echo "skipped: $0 is absent" && exit 77]]
      ${needed} ${Python3_EXECUTABLE} ${ARGN})
  set_tests_properties("shared: ${name}" PROPERTIES SKIP_RETURN_CODE 77 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

foreach(engine interpreter native)
  set(pegvm ${CMAKE_CURRENT_BINARY_DIR}/pegvm-${engine})
  file(GENERATE OUTPUT ${pegvm}
    CONTENT "#!/bin/sh\nverb=$1\nshift\nexec '$<TARGET_FILE:pegvm>' \"$verb\" --engine ${engine} \"$@\"\n"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)

  foreach(name core robust dialect ohm structure parsuna faults shape state pest select streams faults-2)
    set(cases ${PEGVM_SHARED_DIR}/cases/${name}.json)
    pegvm_add_shared_test("${name} cases, ${engine}" ${cases} ${PEGVM_SHARED_DIR}/cases/run ${pegvm} ${cases})
    set_tests_properties("shared: ${name} cases, ${engine}" PROPERTIES LABELS caps_address_space)
  endforeach()

  set(cases ${PEGVM_SHARED_DIR}/data/peglib/cases.json)
  pegvm_add_shared_test("cpp-peglib cases, ${engine}" ${cases} ${PEGVM_SHARED_DIR}/cases/run ${pegvm} ${cases})
  set_tests_properties("shared: cpp-peglib cases, ${engine}" PROPERTIES LABELS caps_address_space)

  set(files ${PEGVM_SHARED_DIR}/data/json/conformance)
  pegvm_add_shared_test("verdicts of the parsuna grammar, ${engine}" ${files}
    ${CMAKE_CURRENT_SOURCE_DIR}/json_files.py ${pegvm} ${PROJECT_SOURCE_DIR}/grammars/json.parsuna ${files})

  set(files ${PEGVM_SHARED_DIR}/data/toml)
  pegvm_add_shared_test("files in toml, ${engine}" ${files}
    ${CMAKE_CURRENT_SOURCE_DIR}/toml_files.py ${pegvm} ${PROJECT_SOURCE_DIR}/grammars/toml.json ${files})

  foreach(folder json json/conformance)
    set(files ${PEGVM_SHARED_DIR}/data/${folder})
    pegvm_add_shared_test("files in ${folder}, ${engine}" ${files}
      ${CMAKE_CURRENT_SOURCE_DIR}/json_files.py ${pegvm} ${PROJECT_SOURCE_DIR}/grammars/json.json ${files})
  endforeach()
endforeach()
