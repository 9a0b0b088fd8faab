# Much of a file's compile time goes into the same headers and templates, so files are compiled in large groups.
option(RASTR_UNITY "Compile files in large groups" ON)

# A compiler cache does better with small files.
if(RASTR_UNITY AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(files_are_joined ON)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    # g++ starts to collect its garbage at twice this many kilobytes, which most groups then never reach.
    add_compile_options(--param=ggc-min-heapsize=400000)
    # Unoptimised code would otherwise get a function for each type that is moved or forwarded.
    add_compile_options(-ffold-simple-inlines)
  endif()
endif()

# Sets `group` for a hot file of src/. Larger groups would take a compiler over 1.5 GB, and leave cores idle.
function(find_group source)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/src ${source})
  # These libraries bring macros or their own code, or have templates that their users can share.
  file(STRINGS ${source} library REGEX "^#(include <(nlohmann|draco|jpeglib)|define .*IMPLEMENTATION)")
  if(library)
    set(group libraries PARENT_SCOPE)
  elseif(name MATCHES "^(math|platform|image|mesh|texture|shape)/")
    set(group foundations PARENT_SCOPE)
  elseif(name MATCHES "^formats/")
    set(group formats PARENT_SCOPE)
  else()
    set(group rendering PARENT_SCOPE)
  endif()
endfunction()

# Compiles the target's files as one or, with IN_GROUPS, in the groups above.
function(join_files target)
  if(NOT files_are_joined)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # g++ takes a file that is included for a header, and then warns of its private types.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  if(IN_GROUPS IN_LIST ARGN)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(files ${target} SOURCES)
    foreach(source IN LISTS files)
      find_group(${source})
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endif()
endfunction()
