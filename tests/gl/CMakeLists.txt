find_library(RASTR_LIBRARY_OSMesa OSMesa REQUIRED)

file(GLOB mesa_sources CONFIGURE_DEPENDS mesa/*.cpp)
add_library(rastr_mesa STATIC ${mesa_sources} agreement.cpp)
target_link_libraries(rastr_mesa PUBLIC rastr_test_support ${RASTR_LIBRARY_OSMesa})
reuse_test_headers(rastr_mesa)
join_files(rastr_mesa)

file(GLOB random_sources CONFIGURE_DEPENDS random/*.cpp)
target_sources(gl_test PRIVATE ${random_sources})
target_link_libraries(gl_test PRIVATE rastr_mesa)
