include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pegvm)

function(pegvm_install_targets part)
  install(TARGETS ${ARGN} EXPORT pegvm-${part}-targets)
  install(EXPORT pegvm-${part}-targets NAMESPACE pegvm:: DESTINATION ${package_folder})
endfunction()

# `pc_private` is what static linking adds.
function(pegvm_install_pkg_config pc_name pc_library pc_private)
  # The file finds its prefix from its own place, so that an installation can be moved, if it lies in there.
  if(IS_ABSOLUTE ${CMAKE_INSTALL_LIBDIR})
    set(pc_prefix ${CMAKE_INSTALL_PREFIX})
  else()
    file(RELATIVE_PATH to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
    string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${to_prefix}")
  endif()
  # An absolute folder replaces the prefix.
  cmake_path(APPEND pc_libdir "\${prefix}" ${CMAKE_INSTALL_LIBDIR})
  cmake_path(APPEND pc_includedir "\${prefix}" ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(cmake/pegvm.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

set(vm_needs "")
if(PEGVM_HAS_ASMJIT)
  set(vm_needs "-lasmjit -lrt")
endif()
pegvm_install_targets(vm pegvm_vm pegvm_vm_public pegvm_vm_shared)
pegvm_install_pkg_config(pegvm-vm pegvm_vm "${vm_needs}")
if(PEGVM_BUILD_COMPILER)
  pegvm_install_targets(compiler pegvm_compiler pegvm_compiler_public pegvm_scan pegvm_scan_public pegvm_shared)
  install(TARGETS pegvm_archive)
  pegvm_install_pkg_config(pegvm pegvm "-Wl,--undefined=pegvm_recompile -lboost_json -licuuc -licudata ${vm_needs} -ldl")
endif()

configure_file(cmake/pegvm-config.cmake.in pegvm-config.cmake @ONLY)
write_basic_package_version_file(pegvm-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/pegvm-config.cmake ${PROJECT_BINARY_DIR}/pegvm-config-version.cmake
  DESTINATION ${package_folder})

install(DIRECTORY include/pegvm TYPE INCLUDE)
install(DIRECTORY grammars DESTINATION ${CMAKE_INSTALL_DATADIR}/pegvm PATTERN schema EXCLUDE)
install(DIRECTORY grammars/schema DESTINATION ${CMAKE_INSTALL_DATADIR}/pegvm)
if(PEGVM_BUILD_COMMAND)
  install(TARGETS pegvm)
endif()
