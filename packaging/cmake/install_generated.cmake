# Runs at install time, when the program exists and the prefix is known. install.cmake sets its variables.

# Gives `full` the place to write an installed file, and lists the file in install_manifest.txt.
macro(new_installed_file path)
  get_filename_component(full ${path} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES ${full})
  set(full "$ENV{DESTDIR}${full}")
  message(STATUS "Installing: ${full}")
  file(WRITE ${full} "")
  file(CHMOD ${full} PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
endmacro()

macro(install_output_of_rastr path)
  new_installed_file(${path})
  execute_process(COMMAND ${emulator} ${program_file} ${ARGN} OUTPUT_FILE ${full} COMMAND_ERROR_IS_FATAL ANY)
endmacro()

# Debian's zsh looks for packages' completions in a folder of its own.
set(zsh_folder site-functions)
if(CMAKE_INSTALL_PREFIX STREQUAL /usr AND EXISTS /etc/debian_version)
  set(zsh_folder vendor-completions)
endif()

install_output_of_rastr(${share}/bash-completion/completions/rastr completion bash)
install_output_of_rastr(${share}/zsh/${zsh_folder}/_rastr completion zsh)
install_output_of_rastr(${share}/rastr/scene.schema.json schema)
install_output_of_rastr(${man}/man1/rastr.1 manual)

# The pages link to the example scenes.
get_filename_component(documents ${doc} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
get_filename_component(scenes ${share}/rastr/scenes ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH scenes ${documents} ${scenes})
file(CREATE_LINK ${scenes} $ENV{DESTDIR}${documents}/scenes SYMBOLIC)
list(APPEND CMAKE_INSTALL_MANIFEST_FILES ${documents}/scenes)

# File managers run thumbnailers in a sandbox, whose PATH may lack the prefix.
get_filename_component(program ${bin}/rastr ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
new_installed_file(${share}/thumbnailers/rastr.thumbnailer)
configure_file(${CMAKE_CURRENT_LIST_DIR}/../desktop/rastr.thumbnailer.in ${full} @ONLY)
if(NOT program MATCHES "^/usr/")
  message(NOTICE "GNOME Files will show no thumbnails from ${program}: its sandbox starts only programs under /usr.")
endif()

# With DESTDIR, the package manager does this.
find_program(update_mime_database update-mime-database)
if(update_mime_database AND NOT "$ENV{DESTDIR}" MATCHES .)
  get_filename_component(mime ${share}/mime ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  execute_process(COMMAND ${update_mime_database} ${mime})
endif()

if(notices_missing)
  list(JOIN notices_missing " " notices_missing)
  message(WARNING "Found no licence notice for: ${notices_missing}. Add them before you pass the program on.")
endif()
