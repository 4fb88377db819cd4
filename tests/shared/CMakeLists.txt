# Extra tests on cases and public data that are not part of the project.
set(PEGVM_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "A folder with cases/ and data/ for extra tests")
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Runs Python with the remaining arguments, or reports a skipped test if the path NEEDED is absent by then.
function(pegvm_add_shared_test name needed)
  add_test(NAME "shared: ${name}"
    COMMAND sh -c [[test -e "$0" && exec "$@" || echo "skipped: $0 is absent" && exit 77]]
      ${needed} ${Python3_EXECUTABLE} ${ARGN})
  set_tests_properties("shared: ${name}" PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

foreach(name core robust dialect ohm structure parsuna)
  set(cases ${PEGVM_SHARED_DIR}/cases/${name}.json)
  pegvm_add_shared_test("${name} cases" ${cases} ${PEGVM_SHARED_DIR}/cases/run $<TARGET_FILE:pegvm> ${cases})
  set_tests_properties("shared: ${name} cases" PROPERTIES LABELS caps_address_space)
endforeach()

set(files ${PEGVM_SHARED_DIR}/data/json/conformance)
pegvm_add_shared_test("verdicts of the parsuna grammar" ${files}
  ${CMAKE_CURRENT_SOURCE_DIR}/json_files.py $<TARGET_FILE:pegvm> ${PROJECT_SOURCE_DIR}/grammars/json.parsuna ${files})

foreach(folder json json/conformance)
  set(files ${PEGVM_SHARED_DIR}/data/${folder})
  pegvm_add_shared_test("files in ${folder}" ${files}
    ${CMAKE_CURRENT_SOURCE_DIR}/json_files.py $<TARGET_FILE:pegvm> ${PROJECT_SOURCE_DIR}/grammars/json.json ${files})
endforeach()
