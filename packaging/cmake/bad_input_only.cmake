# Keeps a sanitizer build short. The tests of bad input stop short of the command line, so that is left out. And
# most of a file's time goes into instrumenting the same templates, so each folder is compiled as one file.
foreach(source IN LISTS sources kernel_sources support_sources)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
  get_filename_component(folder ${name} DIRECTORY)
  string(MAKE_C_IDENTIFIER ${folder} group)
  if(name MATCHES "^src/(cli|batch|catalog|golden|picture)/|^tests/support/(run_program|workshop|loaded_model|drawing)")
    set(property HEADER_FILE_ONLY ON)
  elseif(name MATCHES "/(tiny|stb_)[a-z]+\\.cpp$")  # a header-only library's implementation
    set(property SKIP_UNITY_BUILD_INCLUSION ON)
  elseif(name MATCHES "\\.simd\\.cpp$")
    set(property UNITY_GROUP kernels)
  else()
    set(property UNITY_GROUP ${group})
  endif()
  set_source_files_properties(${source} DIRECTORY ${PROJECT_SOURCE_DIR} . PROPERTIES ${property})
endforeach()

list(TRANSFORM simd_targets PREPEND rastr_kernels_ OUTPUT_VARIABLE kernel_targets)
set_target_properties(rastr_core rastr_test_support ${kernel_targets} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
# Optimising these with sanitizers takes clang ten minutes, and the wide kernels twenty seconds.
target_compile_options(rastr_kernels_BASELINE PRIVATE -O0)
