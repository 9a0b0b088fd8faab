# Settings for the sanitizer build of `make test`: cmake -C packaging/cmake/sanitize.cmake
set(RASTR_TESTS ON CACHE BOOL "" FORCE)
set(RASTR_SANITIZE address,undefined,float-cast-overflow CACHE STRING "" FORCE)
# Unoptimised, so that no bad access is optimised away and the build is quick. Asserts stay on.
set(CMAKE_BUILD_TYPE Debug CACHE STRING "" FORCE)
set(CMAKE_CXX_FLAGS_DEBUG "-O0 -g1" CACHE STRING "" FORCE)
