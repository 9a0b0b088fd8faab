find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# Each test program links nearly all of the library. gold does that sooner, where binutils has it.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold RASTR_HAS_GOLD)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(rastr_test_support STATIC ${support_sources})
target_include_directories(rastr_test_support PUBLIC .)
target_link_libraries(rastr_test_support PUBLIC rastr_core GTest::gmock GTest::gtest_main rapidcheck)
set(test_paths RASTR_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RASTR_PROGRAM="$<TARGET_FILE:rastr>")
# For one file only: GCC refuses a precompiled header that was made with macros which its user lacks.
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS ${test_paths})
# Tests spend their time in the library, and compile in half the time unoptimised.
target_compile_options(rastr_test_support PUBLIC -O0)
target_precompile_headers(rastr_test_support PRIVATE ${common_headers} <random> <gmock/gmock.h> <gtest/gtest.h>)
join_files(rastr_test_support)

# One program for each folder that holds *_test.cpp files: tests/formats/gltf gives formats_gltf_test.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
if(NOT TARGET rastr-import-occt OR NOT TARGET rastr-import-assimp)
  list(FILTER test_sources EXCLUDE REGEX "^importers/")
endif()
foreach(source IN LISTS test_sources)
  get_filename_component(folder ${source} DIRECTORY)
  string(REPLACE "/" "_" program "${folder}_test")
  if(NOT TARGET ${program})
    add_executable(${program})
    list(APPEND test_programs ${program})
    target_link_libraries(${program} PRIVATE rastr_test_support)
    target_link_options(${program} PRIVATE $<$<BOOL:${RASTR_HAS_GOLD}>:-fuse-ld=gold>)
    reuse_test_headers(${program})
    if(folder MATCHES "^(cli|compat)")
      add_dependencies(${program} rastr)
    endif()
    add_test(NAME ${folder} COMMAND ${program} --gtest_brief=1)
    # Threads that spin while they wait make small renders slow when tests run concurrently.
    set_tests_properties(${folder} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1;OMP_WAIT_POLICY=passive")
  endif()
  target_sources(${program} PRIVATE ${source})
endforeach()

add_subdirectory(gl)
add_subdirectory(bench)
add_subdirectory(fuzz)

# What `make check-threads` runs of the tests: those of the scheduler, the pipeline and the pager.
add_executable(threads_test EXCLUDE_FROM_ALL platform/parallel_test.cpp texture/paging_test.cpp)
target_link_libraries(threads_test PRIVATE rastr_test_support)
reuse_test_headers(threads_test)

foreach(program IN LISTS test_programs)
  join_files(${program})
endforeach()

# llvmpipe takes longer to optimise a shader than to draw these small pictures with it.
set_property(TEST gl APPEND PROPERTY ENVIRONMENT GALLIVM_PERF=nopt)

# The oracle for rastr's own meshopt decoders.
find_library(RASTR_MESHOPTIMIZER meshoptimizer REQUIRED)
target_link_libraries(formats_gltf_test PRIVATE ${RASTR_MESHOPTIMIZER})

if(TARGET importers_test)
  add_dependencies(importers_test rastr importers)
  target_link_libraries(importers_test PRIVATE rastr_importer_common)
endif()

if(RASTR_BAD_INPUT_ONLY)
  include(${PROJECT_SOURCE_DIR}/packaging/cmake/bad_input_only.cmake)
endif()
