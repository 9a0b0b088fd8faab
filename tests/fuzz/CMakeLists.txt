# `make fuzz` builds these, with the settings of packaging/cmake/fuzz.cmake.
add_executable(fuzz_seeds EXCLUDE_FROM_ALL write_seeds.cpp)
target_link_libraries(fuzz_seeds PRIVATE rastr_test_support)
add_custom_target(fuzzers DEPENDS fuzz_seeds)

foreach(format scene obj stl ply off gltf 3mf amf wrl x3d zip gz)
  add_executable(fuzz_${format} EXCLUDE_FROM_ALL fuzz_target.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE RASTR_FUZZ_FORMAT="${format}")
  target_link_libraries(fuzz_${format} PRIVATE rastr_test_support)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${format})
endforeach()

foreach(format png ktx2 dds tiff exr radiance avif pnm frames)
  add_executable(fuzz_${format} EXCLUDE_FROM_ALL image_fuzz_target.cpp)
  target_link_libraries(fuzz_${format} PRIVATE rastr_test_support)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${format})
endforeach()

add_executable(fuzz_font EXCLUDE_FROM_ALL font_fuzz_target.cpp)
target_link_libraries(fuzz_font PRIVATE rastr_test_support)
target_link_options(fuzz_font PRIVATE -fsanitize=fuzzer)
add_dependencies(fuzzers fuzz_font)
