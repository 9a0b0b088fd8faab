cmake_minimum_required(VERSION 3.22)
project(rastr VERSION 1.1.0 DESCRIPTION "A batch renderer that needs no GPU" LANGUAGES CXX)

option(RASTR_TESTS "Build the tests and benchmarks" OFF)
option(RASTR_WERROR "Treat compiler warnings as errors" OFF)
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
include(packaging/cmake/precompile.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/cli/main\\.cpp$|/src/importers/(common|occt|assimp)/[^/]+$")
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "\\.simd\\.cpp$")
list(FILTER sources EXCLUDE REGEX "\\.simd\\.cpp$")

add_library(rastr_core STATIC ${sources})
target_include_directories(rastr_core PUBLIC src)
target_link_libraries(rastr_core PUBLIC rastr_dependencies)
target_precompile_headers(rastr_core PRIVATE ${common_headers})
include(packaging/cmake/embed.cmake)

# A *.simd.cpp file is compiled once for each instruction set, into that set's namespace. Highway marks its
# functions with the target, so no -m flag lets wide instructions into code that the sets share.
set(simd_targets BASELINE)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND simd_targets AVX2 AVX3)
endif()
foreach(target IN LISTS simd_targets)
  add_library(rastr_kernels_${target} OBJECT ${kernel_sources})
  target_include_directories(rastr_kernels_${target} PRIVATE src)
  target_link_libraries(rastr_kernels_${target} PRIVATE rastr_dependencies)
  target_compile_definitions(rastr_kernels_${target} PRIVATE HWY_COMPILE_ONLY_STATIC RASTR_SIMD_${target})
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
  precompile_kernel_headers(${target})
  target_sources(rastr_core PRIVATE $<TARGET_OBJECTS:rastr_kernels_${target}>)
endforeach()

add_executable(rastr src/cli/main.cpp)
target_link_libraries(rastr PRIVATE rastr_core)
target_link_options(rastr PRIVATE -Wl,--gc-sections -Wl,--as-needed)
if(NOT RASTR_SANITIZE)
  target_link_options(rastr PRIVATE -static-libstdc++ -static-libgcc)
endif()

# The tarballs' program, static/rastr: a second link of the same library, with the C library too. Nothing in it calls
# dlopen (see platform/shared_library.h), so glibc's is left out, along with the linker's warning about it. The map
# tells `make check-packages` whose notices must go with it.
add_executable(rastr_static EXCLUDE_FROM_ALL src/cli/main.cpp)
target_link_libraries(rastr_static PRIVATE rastr_core)
target_link_options(rastr_static PRIVATE -static-pie -Wl,--gc-sections -Wl,--wrap=dlopen,--defsym=__wrap_dlopen=abort
  -Wl,-Map=static/rastr.map)
set_target_properties(rastr_static PROPERTIES OUTPUT_NAME rastr RUNTIME_OUTPUT_DIRECTORY static EXPORT_COMPILE_COMMANDS OFF)

include(packaging/cmake/importers.cmake)
include(packaging/cmake/install.cmake)

if(RASTR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
