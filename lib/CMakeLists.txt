find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(decayscan_core ${sources})
add_library(decayscan::core ALIAS decayscan_core)
target_include_directories(decayscan_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(decayscan_core PUBLIC decayscan::kernels
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> TBB::tbb fmt::fmt)
decayscan_precompile(decayscan_core <boost/container/small_vector.hpp> <boost/multiprecision/cpp_bin_float.hpp>
  <boost/rational.hpp> <fmt/format.h> <tbb/concurrent_unordered_map.h> <tbb/parallel_for.h>)
