# The importer programs, each built if its library is installed. They lie in libexec/rastr, in the build folder
# too, where rastr finds them from its own place. The target `importers` builds them all.

add_custom_target(importers)
option(RASTR_IMPORTERS "Build the importers whose libraries are installed" ON)
# Sanitizers can't run in the sandbox, and a cross build's system root lacks the libraries.
if(NOT RASTR_IMPORTERS OR RASTR_SANITIZE OR CMAKE_CROSSCOMPILING)
  return()
endif()

pkg_check_modules(RASTR_SECCOMP QUIET IMPORTED_TARGET libseccomp)
if(NOT RASTR_SECCOMP_FOUND)
  message(NOTICE "No importer is built, since libseccomp-dev is missing. `make demo` installs it.")
  return()
endif()

file(GLOB common_sources CONFIGURE_DEPENDS src/importers/common/*.cpp)
add_library(rastr_importer_common STATIC ${common_sources})
target_link_libraries(rastr_importer_common PUBLIC rastr_core PkgConfig::RASTR_SECCOMP)
join_files(rastr_importer_common)

# Builds src/importers/NAME, linked to the further arguments.
function(add_importer name)
  set(target rastr-import-${name})
  file(GLOB files CONFIGURE_DEPENDS src/importers/${name}/*.cpp)
  add_executable(${target} ${files})
  target_link_libraries(${target} PRIVATE rastr_importer_common ${ARGN})
  target_link_options(${target} PRIVATE -Wl,--gc-sections -Wl,--as-needed)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/rastr)
  target_compile_options(${target} PRIVATE ${cold_options})  # the time goes into the library
  join_files(${target})
  add_dependencies(importers ${target})
  install(TARGETS ${target} DESTINATION libexec/rastr COMPONENT importers)
endfunction()

find_path(RASTR_ASSIMP_HEADERS assimp/Importer.hpp)
find_library(RASTR_ASSIMP_LIBRARY assimp)
if(RASTR_ASSIMP_HEADERS AND RASTR_ASSIMP_LIBRARY)
  add_importer(assimp ${RASTR_ASSIMP_LIBRARY})
  list(APPEND importer_packages libassimp-dev)
  target_include_directories(rastr-import-assimp SYSTEM PRIVATE ${RASTR_ASSIMP_HEADERS})
else()
  message(NOTICE "FBX, COLLADA and the like will not be read, since libassimp-dev is missing.")
endif()

# OpenCASCADE's CMake package wants all of its modules and their dependencies installed, so the few libraries in
# use are found by name. Version 7.8 renamed those for STEP and IGES.
find_path(RASTR_OCCT_HEADERS STEPCAFControl_Reader.hxx PATH_SUFFIXES opencascade)
find_library(RASTR_OCCT_TKDESTEP TKDESTEP)
set(toolkits TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKTopAlgo TKMesh TKCDF TKLCAF TKXCAF TKXSBase)
if(RASTR_OCCT_TKDESTEP)
  list(APPEND toolkits TKDESTEP TKDEIGES)
else()
  list(APPEND toolkits TKSTEP TKXDESTEP TKIGES TKXDEIGES)
endif()
set(occt_libraries "")
foreach(toolkit IN LISTS toolkits)
  find_library(RASTR_OCCT_${toolkit} ${toolkit})
  list(APPEND occt_libraries ${RASTR_OCCT_${toolkit}})
endforeach()
if(RASTR_OCCT_HEADERS AND NOT occt_libraries MATCHES NOTFOUND)
  add_importer(occt ${occt_libraries})
  list(APPEND importer_packages libocct-data-exchange-dev)
  target_include_directories(rastr-import-occt SYSTEM PRIVATE ${RASTR_OCCT_HEADERS})
else()
  message(NOTICE "STEP, IGES and BREP will not be read, since libocct-data-exchange-dev is missing.")
endif()
