set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI 3.0 REQUIRED COMPONENTS CXX)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

# Which points a scan has, how one is computed, and who computes it. It knows no file of a scan.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(decayscan_scan ${sources})
add_library(decayscan::scan ALIAS decayscan_scan)
target_include_directories(decayscan_scan PUBLIC include)
target_link_libraries(decayscan_scan PUBLIC decayscan::io PRIVATE MPI::MPI_CXX TBB::tbb Threads::Threads fmt::fmt)
