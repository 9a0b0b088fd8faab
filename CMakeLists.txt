cmake_minimum_required(VERSION 3.22)
project(rastr VERSION 1.1.0 DESCRIPTION "A batch renderer that needs no GPU" LANGUAGES CXX)

option(RASTR_TESTS "Build the tests and benchmarks" OFF)
option(RASTR_WERROR "Treat compiler warnings as errors" OFF)
option(RASTR_BASELINE_ONLY "Leave out the AVX2 and AVX-512 kernels" OFF)
set(RASTR_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# A fused multiply-add rounds once where a multiply and an add round twice, and not every CPU has one.
add_compile_options(-ffp-contract=off -fno-math-errno -ffunction-sections -fdata-sections)
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${RASTR_WERROR}>:-Werror>)
if(RASTR_SANITIZE)
  add_compile_options(-fsanitize=${RASTR_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${RASTR_SANITIZE})
endif()

include(packaging/cmake/dependencies.cmake)
include(packaging/cmake/unity.cmake)
include(packaging/cmake/precompile.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/cli/main\\.cpp$|/src/importers/(common|occt|assimp)/[^/]+$")
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "\\.simd\\.cpp$")
list(FILTER sources EXCLUDE REGEX "\\.simd\\.cpp$")

# Cold code takes next to none of a run's time, so it gets -Os, which compiles sooner. A file that calls
# parallel_ranges loops over pixels or triangles, and is hot wherever it lies.
set(cold_options $<$<CONFIG:Release>:-Os>)
set(hot_sources "")
set(cold_sources "")
foreach(source IN LISTS sources)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/src ${source})
  file(STRINGS ${source} loops REGEX "parallel_ranges\\(")
  if(name MATCHES "^(batch|cli|diff|git|golden|scene_file)/"
     AND NOT name MATCHES "^(golden/(compare|similarity)|scene_file/json/)" AND NOT loops)
    list(APPEND cold_sources ${source})
  else()
    list(APPEND hot_sources ${source})
  endif()
endforeach()

add_library(rastr_hot OBJECT ${hot_sources})
add_library(rastr_cold OBJECT ${cold_sources})
target_compile_options(rastr_cold PRIVATE ${cold_options})
target_compile_definitions(rastr_hot PRIVATE RASTR_AVIF_LIBRARY="${avif_soname}" RASTR_FONT_FILE="${RASTR_FONT}")
target_include_directories(rastr_hot SYSTEM PRIVATE ${RASTR_PC_freetype2_INCLUDE_DIRS})
foreach(part rastr_hot rastr_cold)
  target_include_directories(${part} PRIVATE src ${PROJECT_BINARY_DIR}/embedded)
  target_link_libraries(${part} PRIVATE rastr_dependencies)
  # These passes lengthen the build, and save next to no instructions here.
  target_compile_options(${part} PRIVATE
    "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fno-devirtualize;-fno-ipa-icf;-fno-lifetime-dse>")
endforeach()
join_files(rastr_hot IN_GROUPS)
join_files(rastr_cold)
precompile_library_headers()

add_library(rastr_core STATIC $<TARGET_OBJECTS:rastr_hot> $<TARGET_OBJECTS:rastr_cold>)
target_include_directories(rastr_core PUBLIC src)
target_link_libraries(rastr_core PUBLIC rastr_dependencies)
include(packaging/cmake/embed.cmake)

# A *.simd.cpp file is compiled once for each instruction set, into that set's namespace. Highway marks its
# functions with the target, so no -m flag lets wide instructions into code that the sets share.
set(simd_targets BASELINE)
if(RASTR_BASELINE_ONLY)
  target_compile_definitions(rastr_hot PRIVATE RASTR_BASELINE_ONLY)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND simd_targets AVX2 AVX3)
endif()
foreach(target IN LISTS simd_targets)
  add_library(rastr_kernels_${target} OBJECT ${kernel_sources})
  target_include_directories(rastr_kernels_${target} PRIVATE src)
  target_link_libraries(rastr_kernels_${target} PRIVATE rastr_dependencies)
  # Highway's own assertions, which a Debug build would get, need its shared library.
  target_compile_definitions(rastr_kernels_${target} PRIVATE
    HWY_COMPILE_ONLY_STATIC HWY_IS_DEBUG_BUILD=0 RASTR_SIMD_${target})
  if(NOT target STREQUAL BASELINE)
    target_compile_definitions(rastr_kernels_${target} PRIVATE HWY_BASELINE_TARGETS=HWY_${target})
    target_compile_options(rastr_kernels_${target} PRIVATE $<$<CONFIG:Release>:-O3 -fno-tree-vectorize>)
    # g++ copies a struct of vectors in 16-byte pieces, and a wide load then waits for those stores.
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
      target_compile_options(rastr_kernels_${target} PRIVATE
        $<$<CONFIG:Release>:-mmove-max=512 -mstore-max=512 --param=sra-max-scalarization-size-Ospeed=4096>)
    endif()
  elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64")
    # Highway marks NEON code +crypto, and g++ leaves that off implicit constructors, which then can't inline it.
    # No kernel uses those instructions.
    target_compile_options(rastr_kernels_${target} PRIVATE -march=armv8-a+crypto)
  endif()
  join_files(rastr_kernels_${target})
  precompile_kernel_headers(${target})
  target_sources(rastr_core PRIVATE $<TARGET_OBJECTS:rastr_kernels_${target}>)
endforeach()

# The linker keeps the first copy of a template that it meets, which must not be the cold code's.
function(link_hot_code_first program)
  target_link_libraries(${program} PRIVATE rastr_hot rastr_core)
endfunction()

add_executable(rastr src/cli/main.cpp)
link_hot_code_first(rastr)
target_link_options(rastr PRIVATE -Wl,--gc-sections -Wl,--as-needed)
if(NOT RASTR_SANITIZE)
  target_link_options(rastr PRIVATE -static-libstdc++ -static-libgcc)
endif()

# The tarballs' program, static/rastr: a second link of the same library, with the C library too. Nothing in it calls
# dlopen (see platform/shared_library.h), so glibc's is left out, along with the linker's warning about it. The map
# tells `make check-packages` whose notices must go with it.
add_executable(rastr_static EXCLUDE_FROM_ALL src/cli/main.cpp)
link_hot_code_first(rastr_static)
target_link_options(rastr_static PRIVATE -static-pie -Wl,--gc-sections -Wl,--wrap=dlopen,--defsym=__wrap_dlopen=abort
  -Wl,-Map=static/rastr.map)
set_target_properties(rastr_static PROPERTIES OUTPUT_NAME rastr RUNTIME_OUTPUT_DIRECTORY static EXPORT_COMPILE_COMMANDS OFF)

include(packaging/cmake/importers.cmake)
include(packaging/cmake/install.cmake)

if(RASTR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
