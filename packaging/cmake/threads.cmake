# Settings for `make check-threads`. It takes clang, whose OpenMP library tells ThreadSanitizer of its barriers.
set(CMAKE_CXX_COMPILER clang++ CACHE STRING "")
set(RASTR_TESTS ON CACHE BOOL "" FORCE)
set(RASTR_SANITIZE thread CACHE STRING "" FORCE)
# ThreadSanitizer sees no access of over 16 bytes, and so little of what the wide kernels do.
set(RASTR_BASELINE_ONLY ON CACHE BOOL "" FORCE)
set(CMAKE_BUILD_TYPE Debug CACHE STRING "" FORCE)
set(CMAKE_CXX_FLAGS_DEBUG "-O0 -g1" CACHE STRING "" FORCE)
