# The shared libraries, and the names by which users link. Each shared library is whole in itself, so that neither
# need export the internals that the static ones share.
function(pegvm_add_shared_library target file_name)
  pegvm_objects_of(objects ${ARGN})
  add_library(${target} SHARED ${objects} $<$<BOOL:${PEGVM_HAS_ASMJIT}>:${PROJECT_SOURCE_DIR}/vm/native/x86/shared_stderr.cpp>)
  pegvm_configure_library(${target})
  target_link_libraries(${target} PRIVATE ${ARGN})
  target_link_options(${target} PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map LINKER:--gc-sections LINKER:--as-needed
    $<$<BOOL:${PEGVM_HAS_ASMJIT}>:LINKER:--wrap=stderr>)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name} VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX LINK_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/exports.map)
endfunction()

pegvm_add_shared_library(pegvm_vm_shared pegvm_vm pegvm_vm)
if(PEGVM_BUILD_COMPILER)
  pegvm_add_shared_library(pegvm_shared pegvm pegvm_vm pegvm_compiler pegvm_scan)
  # libpegvm.a, so that pkg-config's -lpegvm serves a static link too.
  pegvm_objects_of(all_objects pegvm_vm pegvm_compiler pegvm_scan)
  add_library(pegvm_archive STATIC ${all_objects})
  set_target_properties(pegvm_archive PROPERTIES OUTPUT_NAME pegvm LINKER_LANGUAGE CXX)
endif()

set(PEGVM_LIBRARIES vm)
if(PEGVM_BUILD_COMPILER)
  list(APPEND PEGVM_LIBRARIES compiler scan)
endif()
foreach(name ${PEGVM_LIBRARIES})
  add_library(pegvm_${name}_public INTERFACE)
  add_library(pegvm::${name} ALIAS pegvm_${name}_public)
  set_target_properties(pegvm_${name}_public PROPERTIES EXPORT_NAME ${name})
  set_target_properties(pegvm_${name} PROPERTIES EXPORT_NAME ${name}_static)
  if(NOT BUILD_SHARED_LIBS)
    target_link_libraries(pegvm_${name}_public INTERFACE pegvm_${name})
  elseif(name STREQUAL vm)
    target_link_libraries(pegvm_${name}_public INTERFACE pegvm_vm_shared)
  else()
    target_link_libraries(pegvm_${name}_public INTERFACE pegvm_shared)
  endif()
endforeach()

add_library(pegvm::vm_shared ALIAS pegvm_vm_shared)
set_target_properties(pegvm_vm_shared PROPERTIES EXPORT_NAME vm_shared)
if(PEGVM_BUILD_COMPILER)
  add_library(pegvm::shared ALIAS pegvm_shared)
  set_target_properties(pegvm_shared PROPERTIES EXPORT_NAME shared)
endif()
