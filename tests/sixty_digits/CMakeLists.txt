# The numerical templates once more, for a 60-digit type. They take minutes to compile, so they are not in a plain build.
file(GLOB sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/kernels/src/*.cpp ${PROJECT_SOURCE_DIR}/kernels/src/*/*.cpp
  ${PROJECT_SOURCE_DIR}/lib/src/decay/*.cpp ${PROJECT_SOURCE_DIR}/lib/src/theory/*.cpp ${PROJECT_SOURCE_DIR}/lib/src/evaluation.cpp)
list(FILTER sources EXCLUDE REGEX "/(matrix|triangle_batch|triangle_sum|batched_triangles).cpp$")

find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
add_library(sixty_digits STATIC ${sources})
set_target_properties(sixty_digits PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_definitions(sixty_digits PUBLIC DECAYSCAN_REFERENCE_REAL)
target_compile_options(sixty_digits PRIVATE -Og -Wno-unused-function)
target_include_directories(sixty_digits PUBLIC ${PROJECT_SOURCE_DIR}/lib/src PRIVATE ${PROJECT_SOURCE_DIR}/kernels/src)
target_link_libraries(sixty_digits PUBLIC decayscan::core TBB::tbb fmt::fmt)

add_executable(test_sixty_digits light_neutrinos.cpp)
target_link_libraries(test_sixty_digits PRIVATE test_main sixty_digits decayscan::io)
target_compile_options(test_sixty_digits PRIVATE -O0)
add_test(NAME sixty_digits COMMAND test_sixty_digits)
