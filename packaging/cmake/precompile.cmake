# Most of a small file's compile time goes into the same library headers, so those are compiled once.
# A compiler cache does better without that: it can't share what was built on a precompiled header.
if(CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

set(common_headers
  <algorithm> <array> <cmath> <functional> <map> <memory> <mutex> <optional> <span> <stdexcept> <string>
  <string_view> <unordered_map> <vector> ${PROJECT_SOURCE_DIR}/src/math/vectors.h)

# Gives a test target the headers that rastr_test_support has compiled.
function(reuse_test_headers target)
  if(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    target_precompile_headers(${target} REUSE_FROM rastr_test_support)
  endif()
endfunction()
