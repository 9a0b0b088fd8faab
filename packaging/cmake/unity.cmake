# Most of a file's compile time goes into the same templates, so each folder is compiled as one file.
option(RASTR_UNITY "Compile each folder as one file" ON)

function(join_folders_of target)
  get_target_property(files ${target} SOURCES)
  list(FILTER files INCLUDE REGEX "^/.*\\.cpp$")
  foreach(source IN LISTS files)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
    get_filename_component(folder ${name} DIRECTORY)
    string(MAKE_C_IDENTIFIER ${folder} group)
    # These libraries are slow to compile, or bring macros and their own code with them.
    file(STRINGS ${source} library REGEX "^#(include <(CLI/|nlohmann|draco|jpeglib)|define .*IMPLEMENTATION)")
    if(library)
      set(property SKIP_UNITY_BUILD_INCLUSION ON)
    else()
      set(property UNITY_GROUP ${group})
    endif()
    set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES ${property})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # g++ takes a file that is included for a header, and then warns of its private types.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

function(join_folders)
  list(TRANSFORM simd_targets PREPEND rastr_kernels_ OUTPUT_VARIABLE kernel_targets)
  foreach(target rastr_core ${kernel_targets} rastr_test_support rastr_mesa)
    if(TARGET ${target})
      join_folders_of(${target})
    endif()
  endforeach()
endfunction()

# A compiler cache does better with small files.
if(RASTR_UNITY AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  cmake_language(DEFER CALL join_folders)
endif()
