file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)
add_executable(rastr_bench ${bench_sources})
target_link_libraries(rastr_bench PRIVATE rastr_mesa rastr_test_support)
target_compile_definitions(rastr_bench PRIVATE
  RASTR_BENCH_FOLDER="${PROJECT_BINARY_DIR}/bench"
  RASTR_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
set_target_properties(rastr_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(rastr_bench rastr)
reuse_test_headers(rastr_bench)
# The test programs are unoptimised, but this file holds a peer: stb's PNG writer.
set_source_files_properties(png.cpp PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
