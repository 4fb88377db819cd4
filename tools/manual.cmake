# The command writes its own man page and completion script, so it must be able to run here.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET pegvm POST_BUILD
    COMMAND pegvm manual --as man > pegvm.1
    COMMAND pegvm manual --as bash > pegvm.bash)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pegvm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pegvm.bash RENAME pegvm
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
