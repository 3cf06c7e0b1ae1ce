find_package(CLI11 2 REQUIRED)
find_package(fmt REQUIRED)

# A library of its own, so that tests can give it any result.
add_library(decayscan_width_table width_table.cpp)
target_include_directories(decayscan_width_table INTERFACE .)
target_link_libraries(decayscan_width_table PUBLIC decayscan::io PRIVATE fmt::fmt)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/width_table[.]cpp$")
add_executable(decayscan ${sources})
set_target_properties(decayscan PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(decayscan PRIVATE DECAYSCAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(decayscan PRIVATE decayscan::scan_jobs decayscan_width_table CLI11::CLI11 fmt::fmt)
# Argument parsing takes no time to run, and most of this program's time to compile.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
decayscan_precompile(decayscan <fmt/format.h>)
