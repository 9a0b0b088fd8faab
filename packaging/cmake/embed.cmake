# Makes each .html, .css and .js file under src/ a string literal that C++ can include:
#   constexpr std::string_view page =
#   #include "golden/report/page.html.inc"
#       ;
# It is done while configuring, so that clang-tidy finds them before anything is built.

file(GLOB_RECURSE embedded_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src
  src/*.html src/*.css src/*.js)
foreach(name IN LISTS embedded_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/${name})
  file(READ src/${name} content)
  file(CONFIGURE OUTPUT embedded/${name}.inc CONTENT "R\"embedded(@content@)embedded\"\n" @ONLY)
endforeach()
file(CONFIGURE OUTPUT embedded/platform/version.inc CONTENT "\"@PROJECT_VERSION@\"\n" @ONLY)
