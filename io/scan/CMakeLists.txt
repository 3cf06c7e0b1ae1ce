find_package(HDF5 1.10.3 REQUIRED COMPONENTS C)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
find_package(tomlplusplus 3 REQUIRED)

# Scan cards, the journal, results files, and the jobs that lead from the one to the other.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(decayscan_scan_io ${sources})
add_library(decayscan::scan_io ALIAS decayscan_scan_io)
target_include_directories(decayscan_scan_io PUBLIC include)
target_compile_definitions(decayscan_scan_io PRIVATE DECAYSCAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(decayscan_scan_io
  PUBLIC decayscan::io decayscan::scan
  PRIVATE HDF5::HDF5 ZLIB::ZLIB TBB::tbb Threads::Threads fmt::fmt tomlplusplus::tomlplusplus)
if(HDF5_IS_PARALLEL)
  # Its header includes mpi.h, although we call none of its parallel functions.
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(decayscan_scan_io PRIVATE MPI::MPI_C)
  target_compile_definitions(decayscan_scan_io PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
decayscan_precompile(decayscan_scan_io <fmt/format.h>)
