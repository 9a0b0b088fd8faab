# Settings for the compile commands that clang-tidy reads. Nothing is built with them.
set(RASTR_TESTS ON CACHE BOOL "" FORCE)
set(CMAKE_BUILD_TYPE Debug CACHE STRING "" FORCE)
set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON CACHE BOOL "" FORCE)
set(RASTR_UNITY OFF CACHE BOOL "" FORCE)
