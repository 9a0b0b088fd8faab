# Most of a small file's compile time goes into the same library headers, so those are compiled once.
# A compiler cache does better without that: it can't share what was built on a precompiled header.
if(CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

set(common_headers
  <algorithm> <array> <cmath> <functional> <map> <memory> <mutex> <optional> <set> <span> <stdexcept> <string>
  <string_view> <unordered_map> <vector> ${PROJECT_SOURCE_DIR}/src/math/vectors.h)

# Gives a test target the headers that rastr_test_support has compiled.
function(reuse_test_headers target)
  if(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    target_precompile_headers(${target} REUSE_FROM rastr_test_support)
  endif()
endfunction()

# Precompiling pays only from three files on, and a unity build makes fewer of the cold code and of the kernels.
function(precompile_library_headers)
  target_precompile_headers(rastr_hot PRIVATE ${common_headers})
  if(NOT files_are_joined)
    target_precompile_headers(rastr_cold PRIVATE ${common_headers})
  endif()
endfunction()

function(precompile_kernel_headers simd_target)
  if(files_are_joined)
    return()
  endif()
  target_precompile_headers(rastr_kernels_${simd_target} PRIVATE ${common_headers} <hwy/highway.h>)
  # g++ forgets a precompiled header's pragmas, and Highway's silence false alarms in the AVX-512 intrinsics.
  # The other builds of the same source keep these warnings.
  if(simd_target STREQUAL AVX3 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(rastr_kernels_AVX3 PRIVATE -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
endfunction()
