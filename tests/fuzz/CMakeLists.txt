# `make fuzz` builds these, with the settings of packaging/cmake/fuzz.cmake.
add_executable(fuzz EXCLUDE_FROM_ALL targets.cpp)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
add_executable(fuzz_seeds EXCLUDE_FROM_ALL write_seeds.cpp)
foreach(program fuzz fuzz_seeds)
  target_link_libraries(${program} PRIVATE rastr_test_support)
  reuse_test_headers(${program})
endforeach()
add_custom_target(fuzzers DEPENDS fuzz fuzz_seeds)

if(NOT RASTR_FUZZ)
  return()
endif()

# Coverage guides libFuzzer through the readers and the planner. The kernels are quicker without it.
target_compile_options(rastr_hot PRIVATE -fsanitize=fuzzer-no-link)
target_compile_options(rastr_cold PRIVATE -fsanitize=fuzzer-no-link)
# The image decoders' loops are too slow to fuzz unoptimised. This is the file that unity.cmake joins them into.
set_source_files_properties(${PROJECT_BINARY_DIR}/CMakeFiles/rastr_hot.dir/Unity/unity_foundations_cxx.cxx
  TARGET_DIRECTORY rastr_hot PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
# For an empty chunk, stb_image gives memcpy a null pointer and a size of 0.
set_source_files_properties(${PROJECT_SOURCE_DIR}/src/image/codecs/stb_read.cpp TARGET_DIRECTORY rastr_hot
  PROPERTIES COMPILE_OPTIONS "-O1;-fno-sanitize=nonnull-attribute" SKIP_PRECOMPILE_HEADERS ON)
# Unoptimised, Highway's inlined operations make these slow to compile and to run.
foreach(kernels rastr_kernels_AVX2 rastr_kernels_AVX3)
  if(TARGET ${kernels})
    target_compile_options(${kernels} PRIVATE -O1)
  endif()
endforeach()
