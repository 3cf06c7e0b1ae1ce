find_package(fmt REQUIRED)
find_package(tomlplusplus 3 REQUIRED)

# Text formats: all that a program needs to get widths from a model file and an SLHA file.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(decayscan_io ${sources})
add_library(decayscan::io ALIAS decayscan_io)
target_include_directories(decayscan_io PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(decayscan_io PUBLIC decayscan::core PRIVATE fmt::fmt tomlplusplus::tomlplusplus)
include(models.cmake)
decayscan_precompile(decayscan_io <fmt/format.h>)
