# What `cmake --install` installs, in the components program, development and python.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/decayscan)
set(data_dir ${CMAKE_INSTALL_DATADIR}/decayscan)
# CMAKE_INSTALL_DOCDIR may bear the name of an enclosing project.
set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/decayscan)

# The libraries for widths. Those for scans serve the program alone, so that the package needs neither MPI nor HDF5.
set_target_properties(decayscan_kernels PROPERTIES EXPORT_NAME kernels)
set_target_properties(decayscan_core PROPERTIES EXPORT_NAME core)
set_target_properties(decayscan_io PROPERTIES EXPORT_NAME io)
install(TARGETS decayscan_kernels decayscan_core decayscan_io EXPORT decayscan
  ARCHIVE COMPONENT development INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY kernels/include/ lib/include/ io/include/ TYPE INCLUDE COMPONENT development
  FILES_MATCHING PATTERN *.hpp)
install(EXPORT decayscan NAMESPACE decayscan:: FILE decayscanTargets.cmake
  DESTINATION ${config_dir} COMPONENT development)

# Imported targets and their versions are known only in the folders that look for them.
find_package(Boost REQUIRED QUIET)
find_package(fmt REQUIRED QUIET)
find_package(tomlplusplus REQUIRED QUIET)
find_package(TBB REQUIRED QUIET)
get_target_property(uses_highway decayscan_kernels DECAYSCAN_USES_HIGHWAY)
if(DECAYSCAN_HAS_FLOAT128 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=include
    OUTPUT_VARIABLE quadmath_include_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
configure_file(cmake/decayscanConfig.cmake.in package/decayscanConfig.cmake @ONLY)
# A program that was written for an earlier version builds with this one.
write_basic_package_version_file(package/decayscanConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/decayscanConfig.cmake
  ${PROJECT_BINARY_DIR}/package/decayscanConfigVersion.cmake DESTINATION ${config_dir} COMPONENT development)
install(FILES LICENSE DESTINATION ${config_dir} COMPONENT development)

if(NOT DECAYSCAN_BUILD_PROGRAM)
  return()
endif()

# Libraries from modules, Spack or conda are then found without LD_LIBRARY_PATH, as they are in the build folder.
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set_target_properties(decayscan PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
install(TARGETS decayscan RUNTIME COMPONENT program)
install(DIRECTORY models examples slurm DESTINATION ${data_dir} USE_SOURCE_PERMISSIONS COMPONENT program
  REGEX "/(build[^/]*|[^/]*[.]h5[^/]*|slurm-[^/]*[.]out)$" EXCLUDE)
install(DIRECTORY docs DESTINATION ${doc_dir} COMPONENT program)
install(FILES README.md LICENSE CITATION.cff DESTINATION ${doc_dir} COMPONENT program)

set(DECAYSCAN_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "The Python package's folder, below the prefix")
install(DIRECTORY io/python/decayscan DESTINATION ${DECAYSCAN_INSTALL_PYTHONDIR} COMPONENT python
  FILES_MATCHING PATTERN *.py PATTERN py.typed PATTERN __pycache__ EXCLUDE)
cmake_path(ABSOLUTE_PATH DECAYSCAN_INSTALL_PYTHONDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE python_dir)
cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_BINDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE bin_dir)
decayscan_plot_command(${PROJECT_BINARY_DIR}/package/decayscan-plot ${bin_dir} ${python_dir})
install(PROGRAMS ${PROJECT_BINARY_DIR}/package/decayscan-plot TYPE BIN COMPONENT python)
install(FILES LICENSE DESTINATION ${DECAYSCAN_INSTALL_PYTHONDIR}/decayscan COMPONENT python)
