# It links none of the tests' unoptimised code: the linker would take their copies of inline functions, such as
# GLM's, for the library's too.
file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp inputs/*.cpp ../gl/mesa/*.cpp)
add_executable(rastr_bench EXCLUDE_FROM_ALL ${bench_sources}
  ../gl/agreement.cpp ../support/gltf_builder.cpp ../support/paths.cpp)
target_include_directories(rastr_bench PRIVATE ..)
find_library(RASTR_LIBRARY_png png REQUIRED)  # libpng-dev comes with libfreetype-dev
link_hot_code_first(rastr_bench)
target_link_libraries(rastr_bench PRIVATE ${RASTR_LIBRARY_OSMesa} ${RASTR_LIBRARY_png})
target_compile_definitions(rastr_bench PRIVATE ${test_paths}
  RASTR_BENCH_FOLDER="${PROJECT_BINARY_DIR}/bench"
  RASTR_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_options(rastr_bench PRIVATE -Wl,--wrap=GOMP_parallel)  # for serial_share.cpp
target_precompile_headers(rastr_bench PRIVATE ${common_headers})
set_target_properties(rastr_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(rastr_bench rastr)
