find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

# The jobs that lead from a card to a results file, or from one results file to another.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(decayscan_scan_jobs ${sources})
add_library(decayscan::scan_jobs ALIAS decayscan_scan_jobs)
# The name under which version 0.1 had the jobs and their files together.
add_library(decayscan::scan_io ALIAS decayscan_scan_jobs)
target_compile_definitions(decayscan_scan_jobs PRIVATE DECAYSCAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(decayscan_scan_jobs PUBLIC decayscan::scan_files PRIVATE TBB::tbb fmt::fmt)
decayscan_precompile(decayscan_scan_jobs <fmt/format.h>)
