# Settings for the sanitizer build of `make test`: cmake -C packaging/cmake/sanitize.cmake
set(RASTR_TESTS ON CACHE BOOL "" FORCE)
set(RASTR_BAD_INPUT_ONLY ON CACHE BOOL "Compile only what the robustness test and the fuzzers link" FORCE)
# The checks of `undefined`, less those on every use of a pointer, which would add half to the build.
set(checks address bool bounds builtin enum float-cast-overflow integer-divide-by-zero nonnull-attribute return shift
           signed-integer-overflow unreachable)
list(JOIN checks "," checks)
set(RASTR_SANITIZE ${checks} CACHE STRING "" FORCE)
# Unoptimised, so that no bad access is optimised away and the build is quick. Asserts stay on, the library's too.
set(CMAKE_BUILD_TYPE Debug CACHE STRING "" FORCE)
set(CMAKE_CXX_FLAGS_DEBUG "-O0 -g1 -D_GLIBCXX_ASSERTIONS --param=asan-instrumentation-with-call-threshold=0"
    CACHE STRING "" FORCE)
