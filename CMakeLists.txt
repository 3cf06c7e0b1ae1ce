cmake_minimum_required(VERSION 3.20)
project(decayscan VERSION 0.1.0 LANGUAGES C CXX)

option(DECAYSCAN_BUILD_PROGRAM "Build the program and its scans, which need MPI and HDF5" ON)
option(DECAYSCAN_BUILD_TESTS "Build the tests" ON)
option(DECAYSCAN_BUILD_BENCHMARKS "Build the benchmarks, which need Google Benchmark" OFF)
option(DECAYSCAN_BUILD_SLOW_TESTS "Build the comparison with 60 digits, which takes minutes to compile" OFF)
option(DECAYSCAN_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# Contraction to fused multiply-adds would make the last digits depend on the compiler's choices.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno $<$<BOOL:${DECAYSCAN_WERROR}>:-Werror>)

# Most of the time to compile a file would go into Boost.Multiprecision and the standard library.
function(decayscan_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <filesystem> <functional> <map> <memory> <optional> <set>
    <span> <string> <vector> ${PROJECT_SOURCE_DIR}/kernels/include/decayscan/kernels/real.hpp ${ARGN})
endfunction()

add_subdirectory(kernels)
add_subdirectory(lib)
add_subdirectory(io)
if(DECAYSCAN_BUILD_PROGRAM)
  add_subdirectory(lib/scan)
  add_subdirectory(io/scan)
  add_subdirectory(apps)
  include(cmake/plot_command.cmake)
endif()

if(DECAYSCAN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
