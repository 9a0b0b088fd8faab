# Keeps a sanitizer build short. The tests of bad input stop short of the command line, so that is left out.
foreach(source IN LISTS sources support_sources)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
  if(name MATCHES "^src/(cli|batch|catalog|diff|git|picture|shape)/|^tests/support/(run_program|workshop|loaded_model|drawing)")
    set_source_files_properties(${source} DIRECTORY ${PROJECT_SOURCE_DIR} . PROPERTIES HEADER_FILE_ONLY ON)
  endif()
endforeach()

# Optimising these with sanitizers takes clang ten minutes, and the wide kernels twenty seconds.
target_compile_options(rastr_kernels_BASELINE PRIVATE -O0)
