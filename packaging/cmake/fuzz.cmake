# Settings for `make fuzz`: the sanitizer build, by clang. tests/fuzz/CMakeLists.txt adds libFuzzer's coverage.
include(${CMAKE_CURRENT_LIST_DIR}/sanitize.cmake)
set(RASTR_FUZZ ON CACHE BOOL "" FORCE)
set(CMAKE_CXX_COMPILER clang++ CACHE STRING "")
set(CMAKE_CXX_FLAGS_DEBUG "-O0 -g1 -D_GLIBCXX_ASSERTIONS" CACHE STRING "" FORCE)
