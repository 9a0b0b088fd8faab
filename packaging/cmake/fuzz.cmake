# Settings for `make fuzz`: the sanitizer build, by clang, with libFuzzer's coverage and fast enough to fuzz.
include(${CMAKE_CURRENT_LIST_DIR}/sanitize.cmake)
set(CMAKE_CXX_COMPILER clang++ CACHE STRING "")
set(RASTR_SANITIZE address,undefined CACHE STRING "" FORCE)
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link" CACHE STRING "" FORCE)
