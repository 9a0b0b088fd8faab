include(GNUInstallDirs)
set(share ${CMAKE_INSTALL_DATADIR})

install(TARGETS rastr)
install(DIRECTORY scenes DESTINATION ${share}/rastr)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs golden TYPE DOC)  # the gallery's pictures are the golden images
install(FILES packaging/desktop/rastr.xml DESTINATION ${share}/mime/packages)

# The program carries these libraries' code, so their notices go with it.
set(notices_missing "")
list(REMOVE_DUPLICATES used_packages)
foreach(package IN LISTS used_packages)
  get_filename_component(notice /usr/share/doc/${package}/copyright REALPATH)
  if(EXISTS ${notice})
    install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party RENAME ${package}.txt)
  else()
    list(APPEND notices_missing ${package})
  endif()
endforeach()
# Those of Draco and Highway refer to this text.
install(FILES /usr/share/common-licenses/Apache-2.0 DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party OPTIONAL)

install(CODE "
  set(program_file \"$<TARGET_FILE:rastr>\")
  set(emulator \"${CMAKE_CROSSCOMPILING_EMULATOR}\")
  set(bin \"${CMAKE_INSTALL_BINDIR}\")
  set(share \"${share}\")
  set(man \"${CMAKE_INSTALL_MANDIR}\")
  set(notices_missing \"${notices_missing}\")")
install(SCRIPT packaging/cmake/install_generated.cmake)
