# Finds every library, and names all that are missing at once. Archives are preferred to shared libraries,
# because loading those takes longer than drawing a thumbnail.

add_library(rastr_dependencies INTERFACE)
set(used_packages "")
set(missing_packages "")

find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
  message(FATAL_ERROR "This package is missing: pkgconf\nOn Debian, `make setup` installs all that is needed.")
endif()

function(need_header header package)
  set(used_packages ${used_packages} ${package} PARENT_SCOPE)
  string(MAKE_C_IDENTIFIER "RASTR_HEADER_${header}" found)
  find_path(${found} ${header})
  if(${found})
    target_include_directories(rastr_dependencies SYSTEM INTERFACE ${${found}})
  else()
    set(missing_packages ${missing_packages} ${package} PARENT_SCOPE)
  endif()
endfunction()

# Links the archive of library `name`, or else its shared form. Sets `linked` to the file. Further arguments are
# folders to look in.
function(link_library name)
  find_library(RASTR_LIBRARY_${name} NAMES lib${name}.a ${name} HINTS ${ARGN} ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  if(RASTR_LIBRARY_${name})
    target_link_libraries(rastr_dependencies INTERFACE ${RASTR_LIBRARY_${name}})
  endif()
  set(linked ${RASTR_LIBRARY_${name}} PARENT_SCOPE)
endfunction()

# Links what pkg-config lists for `module`. An archive also needs the module's private dependencies.
function(need_library module package)
  set(used_packages ${used_packages} ${package} PARENT_SCOPE)
  pkg_check_modules(RASTR_PC_${module} QUIET ${module})
  set(names ${RASTR_PC_${module}_STATIC_LIBRARIES})
  # The C library's own parts are linked as the C library is.
  list(FILTER names EXCLUDE REGEX "^(c|dl|m|pthread|rt)$")
  set(linked "")
  foreach(name IN LISTS names)
    link_library(${name} ${RASTR_PC_${module}_STATIC_LIBRARY_DIRS})
    if(NOT linked OR (name IN_LIST RASTR_PC_${module}_LIBRARIES AND NOT linked MATCHES "\\.a$"))
      break()  # a shared library brings its own dependencies
    endif()
  endforeach()
  if(NOT linked)
    set(missing_packages ${missing_packages} ${package} PARENT_SCOPE)
  endif()
endfunction()

# For a library that is opened on first need: sets `result` to the name to open.
function(need_library_on_demand name package result)
  find_library(RASTR_SHARED_${name} ${name} HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  if(RASTR_SHARED_${name})
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${RASTR_SHARED_${name}} OUTPUT_VARIABLE headers)
  endif()
  if(headers MATCHES "SONAME +([^\n]+)")
    set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
  else()
    set(missing_packages ${missing_packages} ${package} PARENT_SCOPE)
  endif()
endfunction()

need_header(CLI/CLI.hpp libcli11-dev)
need_header(nlohmann/json.hpp nlohmann-json3-dev)
need_header(tiny_obj_loader.h libtinyobjloader-dev)
need_header(stb/stb_image.h libstb-dev)
need_header(hwy/highway.h libhwy-dev)
need_header(glm/vec3.hpp libglm-dev)
need_header(fast_float/fast_float.h libfast-float-dev)
need_library(libjpeg libjpeg-dev)
need_library(libwebpmux libwebp-dev)
need_library(libwebpdemux libwebp-dev)
need_library(libwebp libwebp-dev)
need_library(draco libdraco-dev)
need_library(expat libexpat1-dev)
need_library(libdeflate libdeflate-dev)
need_library(zlib zlib1g-dev)
need_library(libzstd libzstd-dev)
need_header(avif/avif.h libavif-dev)
need_library_on_demand(avif libavif-dev avif_soname)
need_library(freetype2 libfreetype-dev)
list(APPEND used_packages libpng-dev libbrotli-dev)  # FreeType's archive links them
find_file(RASTR_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts TTF
  NO_CMAKE_FIND_ROOT_PATH)
list(APPEND used_packages fonts-dejavu-core)
if(NOT RASTR_FONT)
  list(APPEND missing_packages fonts-dejavu-core)
endif()
if(RASTR_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL Debug)
  need_library(libhwy libhwy-dev)  # for its asserts
endif()

target_compile_options(rastr_dependencies INTERFACE -fopenmp)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  link_library(gomp)  # part of the compiler
  list(APPEND used_packages libgomp1)
else()
  target_link_options(rastr_dependencies INTERFACE -fopenmp)
endif()
find_package(Threads REQUIRED)
target_link_libraries(rastr_dependencies INTERFACE Threads::Threads ${CMAKE_DL_LIBS})

# The static program has all of the C library, and any other has its start-up code.
list(APPEND used_packages libc6 libstdc++6 libgcc-s1)

if(missing_packages)
  list(REMOVE_DUPLICATES missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "These packages are missing: ${missing_packages}\n"
                      "On Debian, `make setup` installs them.")
endif()
